# tessera-mpi. Only this folder of the command knows MPI.
add_executable(tessera_mpi_command cpus.c main.c node.c)
target_link_libraries(tessera_mpi_command PRIVATE tessera_command_parts tessera_mpi PkgConfig::TESSERA_HWLOC)
set_target_properties(tessera_mpi_command PROPERTIES OUTPUT_NAME tessera-mpi INSTALL_RPATH_USE_LINK_PATH ON)
tessera_finds_its_libraries(tessera_mpi_command)
