add_subdirectory(web)

# The controller, without a screen. Like the command, these link the shared library.
add_library(test_viewer_hands STATIC hands.c)
target_link_libraries(test_viewer_hands PUBLIC tessera_command_parts PkgConfig::CMOCKA)
foreach(name camera choices displays frames)
    add_executable(test_viewer_${name} ${name}.c)
    target_link_libraries(test_viewer_${name} PRIVATE test_viewer_hands)
    set_target_properties(test_viewer_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_test(NAME viewer/${name} COMMAND test_viewer_${name})
    set_tests_properties(viewer/${name} PROPERTIES TIMEOUT 600)
endforeach()

include(${PROJECT_SOURCE_DIR}/cmake/shell_tests.cmake)
set(environment TESSERA=$<TARGET_FILE:tessera_command> HAS_SDL2=${SDL2_FOUND})
tessera_shell_tests(usage ENVIRONMENT ${environment})

get_directory_property(without_a_display TESTS)
tessera_shell_tests(window ENVIRONMENT ${environment})
get_directory_property(on_a_display TESTS)
list(REMOVE_ITEM on_a_display ${without_a_display})
set_tests_properties(${on_a_display} PROPERTIES LABELS desktop)
