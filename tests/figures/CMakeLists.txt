tessera_test(ticks)
tessera_test(relief ../../raster/filters/ambient_occlusion.c ../../raster/filters/eye_dome.c
    ../../raster/filters/relief.c)
target_link_libraries(test_figures_relief PRIVATE test_support)
tessera_test(y4m)

foreach(name color_bar writer)
    tessera_test(${name} ../support/faults.c)
    foreach(function posix_memalign free mmap64 munmap pthread_create pthread_join)
        target_link_options(test_figures_${name} PRIVATE LINKER:--wrap=${function})
    endforeach()
endforeach()
target_sources(test_figures_writer PRIVATE ../io/files.c)
