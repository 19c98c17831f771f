include(${PROJECT_SOURCE_DIR}/cmake/shell_tests.cmake)
if(TARGET tessera_mpi)
    set(with_mpi MPI_LIBRARY=$<TARGET_FILE:tessera_mpi> MPICC=${MPI_C_COMPILER})
endif()
tessera_shell_tests(include_rule interface ENVIRONMENT
    BUILD_DIR=${PROJECT_BINARY_DIR}
    BINDIR=${CMAKE_INSTALL_BINDIR}
    CC=${CMAKE_C_COMPILER}
    CMAKE=${CMAKE_COMMAND}
    LIBRARY=$<TARGET_FILE:tessera>
    TESSERA=$<TARGET_FILE:tessera_command>
    ${with_mpi})
