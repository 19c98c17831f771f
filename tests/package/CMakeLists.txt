# Tessera as others get it. These tests build the library again, so only the `package` test preset runs them.
include(${PROJECT_SOURCE_DIR}/cmake/shell_tests.cmake)
tessera_shell_tests(abi fetched installed python ENVIRONMENT
    BUILD_DIR=${PROJECT_BINARY_DIR}
    CC=${CMAKE_C_COMPILER}
    LIBDIR=${CMAKE_INSTALL_LIBDIR}
    TESSERA=$<TARGET_FILE:tessera_command>
    HAS_MPI=$<TARGET_EXISTS:tessera_mpi>
    MPICC=${MPI_C_COMPILER}
    MPIEXEC=${MPIEXEC_EXECUTABLE}
    VERSION=${PROJECT_VERSION})
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS package TIMEOUT 900)
