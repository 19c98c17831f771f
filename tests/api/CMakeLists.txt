# Tests through the public API alone.
foreach(name allocation bands clip_planes coverage futures geometry good_guest known_hash meshes misuse one_picture points_and_lines samples shading)
    tessera_test(${name})
    target_link_libraries(test_api_${name} PRIVATE test_support)
endforeach()

target_sources(test_api_allocation PRIVATE ../support/faults.c)
foreach(function posix_memalign free mmap64 munmap pthread_create pthread_join)
    target_link_options(test_api_allocation PRIVATE LINKER:--wrap=${function})
endforeach()
