add_subdirectory(tessera)

option(TESSERA_BENCH "Build the benchmark's scene generator and peers" OFF)
if(TESSERA_BENCH)
    add_subdirectory(bench)
endif()
