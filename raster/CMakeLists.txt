target_sources(tessera_objects PRIVATE application.c backends.c beam.c cell.c gpus.c sites.c task_info.c
    cpu/clip.c cpu/kernels.c cpu/panes.c cpu/renderer.c cpu/tile.c cpu/walk.c cpu/window.c)
tessera_kernels(
    EVERY_ISA cpu/blend.c cpu/cast.c cpu/cull.c cpu/lines.c cpu/mix.c cpu/points.c cpu/shade.c cpu/stack.c
    VECTOR_ISAS cpu/large_triangles.c cpu/small_triangles.c cpu/thin_triangles.c)
target_sources(tessera_kernels_scalar PRIVATE cpu/plain_triangles.c)

# These write only their worker's own tile, and would take most of ThreadSanitizer's time.
if(TESSERA_SANITIZE STREQUAL thread)
    set_source_files_properties(cpu/cast.c cpu/cull.c cpu/large_triangles.c cpu/lines.c cpu/points.c
        cpu/small_triangles.c cpu/stack.c cpu/thin_triangles.c
        TARGET_DIRECTORY tessera_kernels_scalar PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()

# Each driver's folder adds itself if its headers are found.
foreach(folder gpu gl vulkan filters)
    add_subdirectory(${folder})
endforeach()
