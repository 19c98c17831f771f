# libtessera_mpi. The library hides base/, so this one compiles its own copy of what it needs.
add_library(tessera_mpi SHARED transport.c ${PROJECT_SOURCE_DIR}/base/error.c)
target_include_directories(tessera_mpi PRIVATE ${PROJECT_SOURCE_DIR}
                                       PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
# Once installed, TesseraConfig.cmake adds the MPI of the application's language.
target_link_libraries(tessera_mpi PUBLIC tessera $<BUILD_INTERFACE:MPI::MPI_C>)
set_target_properties(tessera_mpi PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
add_library(Tessera::mpi ALIAS tessera_mpi)
