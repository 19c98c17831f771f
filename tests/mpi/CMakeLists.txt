# Under mpirun, on this machine. A launch takes longer than most checks, so each launch makes many.
if(NOT TARGET tessera_mpi)
    add_test(NAME mpi/all COMMAND ${CMAKE_COMMAND} -E echo "skipped: MPI was not found, or TESSERA_MPI is off")
    set_tests_properties(mpi/all PROPERTIES SKIP_REGULAR_EXPRESSION skipped LABELS mpi)
    return()
endif()

foreach(name driver pictures)
    add_executable(test_mpi_${name} ${name}.c)
    target_link_libraries(test_mpi_${name} PRIVATE tessera_command_parts tessera_mpi)
    set_target_properties(test_mpi_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
tessera_inject_faults(test_mpi_driver)
target_link_libraries(test_mpi_driver PRIVATE PkgConfig::CMOCKA)

tessera_test(node ${PROJECT_SOURCE_DIR}/tools/mpi/cpus.c)

include(${PROJECT_SOURCE_DIR}/cmake/shell_tests.cmake)
tessera_shell_tests(command faults library ENVIRONMENT
    MPIEXEC=${MPIEXEC_EXECUTABLE}
    TESSERA=$<TARGET_FILE:tessera_command>
    TESSERA_MPI=$<TARGET_FILE:tessera_mpi_command>
    DRIVER=$<TARGET_FILE:test_mpi_driver>
    PICTURES=$<TARGET_FILE:test_mpi_pictures>
    IN_SITU=$<TARGET_FILE:mpi_in_situ>
    COMPOSITING=$<TARGET_FILE:mpi_compositing>
    PNG_PIXEL=$<TARGET_FILE:png_pixel>
    FAULTY_FILTER=$<TARGET_FILE:faulty_filter>
    VERSION=${PROJECT_VERSION})
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS mpi)
