# One search path serves both an installed command and the build folder. CMake would pad a separate one for the build
# with empty entries, which the loader takes for the current folder.
function(tessera_finds_its_libraries command)
    file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(${command} PROPERTIES
        BUILD_WITH_INSTALL_RPATH ON
        INSTALL_RPATH "$ORIGIN/${bin_to_lib};$ORIGIN/../lib")
endfunction()

add_subdirectory(tessera)
add_subdirectory(viewer)
if(TARGET tessera_mpi)
    add_subdirectory(mpi)
endif()

option(TESSERA_BENCH "Build the benchmark's scene generator and peers" OFF)
if(TESSERA_BENCH)
    add_subdirectory(bench)
endif()
