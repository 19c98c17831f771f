tessera_test(codecs)
tessera_test(traffic ${PROJECT_SOURCE_DIR}/tools/bench/tally.c)

# Ranks as threads of one process.
add_library(rank_support STATIC ../support/loopback.c)
target_include_directories(rank_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(rank_support PUBLIC test_support tessera_static PkgConfig::CMOCKA)

foreach(name collectives frames layers)
    tessera_test(${name})
    target_link_libraries(test_ranks_${name} PRIVATE rank_support)
endforeach()

tessera_test(bricks blocks.c parts.c)
tessera_test(brick_files blocks.c parts.c ../volumes/files.c ../io/files.c)
tessera_test(brick_pictures blocks.c parts.c)
foreach(name bricks brick_files brick_pictures)
    target_link_libraries(test_ranks_${name} PRIVATE rank_support volume_support)
endforeach()
tessera_inject_faults(test_ranks_bricks)

tessera_test(shares wholes.c)
tessera_test(share_files wholes.c ../io/files.c)
foreach(name shares share_files)
    target_link_libraries(test_ranks_${name} PRIVATE rank_support)
endforeach()
target_compile_definitions(test_ranks_share_files PRIVATE SEEDS="${PROJECT_SOURCE_DIR}/tests/models/seeds")
target_link_options(test_ranks_share_files PRIVATE LINKER:--wrap=pread64)
tessera_inject_faults(test_ranks_share_files)

tessera_test(cells parts.c)
target_link_libraries(test_ranks_cells PRIVATE rank_support)
