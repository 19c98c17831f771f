# Each example is built as an application would build it, and is a test.
foreach(example first_picture)
    add_executable(${example} ${example}.c)
    target_link_libraries(${example} PRIVATE Tessera::tessera)
    set_target_properties(${example} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_test(NAME examples/${example} COMMAND ${example})
endforeach()
