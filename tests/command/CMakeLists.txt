add_executable(png_pixel png_pixel.c)
target_link_libraries(png_pixel PRIVATE PNG::PNG)
add_executable(made_up_profile made_up_profile.c)
target_link_libraries(made_up_profile PRIVATE tessera_command_parts)
add_library(faulty_filter MODULE faulty_filter.c)
target_link_libraries(faulty_filter PRIVATE tessera)
set_target_properties(faulty_filter PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set_target_properties(png_pixel made_up_profile PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

include(${PROJECT_SOURCE_DIR}/cmake/shell_tests.cmake)
tessera_shell_tests(cameras configs devices displays failures fields films insight looks pictures profiler reports sequences topology
    usage volumes ENVIRONMENT
    TESSERA=$<TARGET_FILE:tessera_command>
    PNG_PIXEL=$<TARGET_FILE:png_pixel>
    MADE_UP_PROFILE=$<TARGET_FILE:made_up_profile>
    FAULTY_FILTER=$<TARGET_FILE:faulty_filter>
    SANITIZERS=${TESSERA_SANITIZE}
    VERSION=${PROJECT_VERSION})
