# An application outside the project. It fetches Tessera from TESSERA_URL, if given, or else finds an installed one.
cmake_minimum_required(VERSION 3.21)
project(Consumer VERSION 7.0 LANGUAGES C CXX)

if(TESSERA_URL)
    include(FetchContent)
    FetchContent_Declare(Tessera GIT_REPOSITORY ${TESSERA_URL} GIT_TAG main)
    FetchContent_MakeAvailable(Tessera)
else()
    find_package(Tessera 0.1 REQUIRED COMPONENTS ${TESSERA_COMPONENTS})
endif()

add_executable(from_c main.c)
target_link_libraries(from_c PRIVATE Tessera::tessera)
install(TARGETS from_c)

configure_file(main.c main.cpp COPYONLY)
add_executable(from_cxx main.cpp)
target_link_libraries(from_cxx PRIVATE Tessera::tessera)

if(TARGET Tessera::tessera_static)
    add_executable(from_static main.c)
    target_link_libraries(from_static PRIVATE Tessera::tessera_static)
endif()

if(TARGET Tessera::mpi)
    add_executable(with_mpi ${MPI_SOURCE})
    target_link_libraries(with_mpi PRIVATE Tessera::mpi m)
endif()
