add_subdirectory(tessera)
add_subdirectory(viewer)

option(TESSERA_BENCH "Build the benchmark's scene generator and peers" OFF)
if(TESSERA_BENCH)
    add_subdirectory(bench)
endif()
