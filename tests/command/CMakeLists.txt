add_executable(png_pixel png_pixel.c)
target_link_libraries(png_pixel PRIVATE PNG::PNG)
set_target_properties(png_pixel PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

include(${PROJECT_SOURCE_DIR}/cmake/shell_tests.cmake)
tessera_shell_tests(cameras failures pictures reports sequences usage ENVIRONMENT
    TESSERA=$<TARGET_FILE:tessera_command>
    PNG_PIXEL=$<TARGET_FILE:png_pixel>
    SANITIZERS=${TESSERA_SANITIZE}
    VERSION=${PROJECT_VERSION})
