# Placement: planned for described machines, under restrictions on this one, and for real in a guest of four nodes.
add_library(numa_support STATIC child.c machines.c pages.c)
target_include_directories(numa_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(numa_support PUBLIC test_support tessera_static PkgConfig::CMOCKA ${tessera_dependencies})

foreach(name bad_topologies cgroups policies reports restrictions seats)
    tessera_test(${name})
    target_link_libraries(test_numa_${name} PRIVATE numa_support)
endforeach()

add_executable(test_numa_guest guest.c)
target_link_libraries(test_numa_guest PRIVATE numa_support)
set_target_properties(test_numa_guest PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_test(NAME numa/guest COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/boot_guest.sh
    $<TARGET_FILE:test_numa_guest> $<TARGET_FILE:tessera_command>)
set_tests_properties(numa/guest PROPERTIES TIMEOUT 1260 SKIP_RETURN_CODE 77 ENVIRONMENT SANITIZERS=${TESSERA_SANITIZE})
