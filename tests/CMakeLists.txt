pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# tessera_test(NAME [SOURCE...]) makes a cmocka program of NAME.c in the calling folder. It links the static library, so
# it may call what the shared one hides.
function(tessera_test name)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
    set(target test_${folder}_${name})
    add_executable(${target} ${name}.c ${ARGN})
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
    target_link_libraries(${target} PRIVATE tessera_static PkgConfig::CMOCKA ${tessera_dependencies})
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_test(NAME ${folder}/${name} COMMAND ${target})
    set_tests_properties(${folder}/${name} PROPERTIES TIMEOUT 600)
endfunction()

# tessera_inject_faults(TARGET) sends a test's allocations and threads through support/faults.c.
function(tessera_inject_faults target)
    target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests/support/faults.c)
    foreach(function posix_memalign free mmap64 munmap pthread_create pthread_join)
        target_link_options(${target} PRIVATE LINKER:--wrap=${function})
    endforeach()
endfunction()

# tessera_loads_drivers(TARGET) tells the sanitizers what to overlook in graphics drivers.
function(tessera_loads_drivers target)
    if(TESSERA_SANITIZE)
        target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests/mesa_hooks.c)
    endif()
endfunction()

foreach(folder unit api scene embedding splits displays ranks volumes io vtk eqc models looks figures numa gpu gl vulkan command mpi viewer project fuzz)
    add_subdirectory(${folder})
endforeach()

# These load whichever drivers the machine has.
tessera_loads_drivers(tessera_command)
tessera_loads_drivers(test_gpu_conformance)
tessera_loads_drivers(test_numa_reports)

# What other_cpus/emulate.sh runs, so that the cross build can leave out the rest.
get_directory_property(unit_tests DIRECTORY unit BUILDSYSTEM_TARGETS)
add_custom_target(emulated_programs)
add_dependencies(emulated_programs tessera_command test_api_known_hash ${unit_tests})
