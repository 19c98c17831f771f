# Editing, refitting, picking, OpenGL's matrices and progress.
foreach(name allocation edits misuse opengl pick progress refit)
    tessera_test(${name} scenes.c)
    target_link_libraries(test_scene_${name} PRIVATE test_support)
endforeach()

target_sources(test_scene_allocation PRIVATE ../support/faults.c)
foreach(function posix_memalign free mmap64 munmap pthread_create pthread_join)
    target_link_options(test_scene_allocation PRIVATE LINKER:--wrap=${function})
endforeach()
