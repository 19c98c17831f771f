# Displays and stereo. Only `frames` reaches past the public API, for devices that need no driver.
add_library(display_support STATIC rooms.c)
target_include_directories(display_support PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(display_support PUBLIC test_support tessera_static PkgConfig::CMOCKA m)

tessera_test(walls)
tessera_test(stereo)
tessera_test(frames ../gpu/fake_driver.c)
tessera_test(misuse)
foreach(name walls stereo frames misuse)
    target_link_libraries(test_displays_${name} PRIVATE display_support)
endforeach()
tessera_inject_faults(test_displays_misuse)
