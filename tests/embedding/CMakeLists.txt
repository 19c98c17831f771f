# Tessera inside an application, through the public API alone.
add_library(embedding_support STATIC balls.c)
target_include_directories(embedding_support PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(embedding_support PUBLIC test_support tessera_static PkgConfig::CMOCKA m)

foreach(name allocation filters guest host layers misuse opengl renderer)
    tessera_test(${name})
    target_link_libraries(test_embedding_${name} PRIVATE embedding_support)
endforeach()

foreach(name allocation guest)
    tessera_inject_faults(test_embedding_${name})
endforeach()

foreach(kind GOOD NO_ENTRY NO_DESC NO_SIZE NO_NAME)
    add_library(plug_in_${kind} MODULE plug_in.c)
    target_include_directories(plug_in_${kind} PRIVATE ${PROJECT_SOURCE_DIR}/include)
    target_compile_definitions(plug_in_${kind} PRIVATE IS_${kind})
    set_target_properties(plug_in_${kind} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_dependencies(test_embedding_filters plug_in_${kind})
endforeach()

# Few machines have a locale with a decimal comma installed. Where none can be compiled either, its test is skipped.
if(NOT EXISTS ${CMAKE_CURRENT_BINARY_DIR}/comma)
    execute_process(COMMAND localedef -i de_DE -f ISO-8859-1 ${CMAKE_CURRENT_BINARY_DIR}/comma OUTPUT_QUIET ERROR_QUIET)
endif()
set_property(TEST embedding/guest PROPERTY ENVIRONMENT LOCPATH=${CMAKE_CURRENT_BINARY_DIR})
set_property(TEST embedding/guest embedding/opengl APPEND PROPERTY ENVIRONMENT ${tessera_mesa_environment})

# The manual's C snippets, in order, are one program.
set(manual ${PROJECT_SOURCE_DIR}/docs/embedding.md ${PROJECT_SOURCE_DIR}/docs/looks.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual} snippets.awk)
execute_process(COMMAND awk -f ${CMAKE_CURRENT_SOURCE_DIR}/snippets.awk ${manual}
    OUTPUT_FILE ${CMAKE_CURRENT_BINARY_DIR}/snippets.h COMMAND_ERROR_IS_FATAL ANY)
tessera_test(manual)
target_include_directories(test_embedding_manual PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(test_embedding_manual PRIVATE embedding_support)

tessera_test(examples)
target_link_libraries(test_embedding_examples PRIVATE embedding_support)
add_dependencies(test_embedding_examples fog)
set_tests_properties(embedding/examples PROPERTIES FIXTURES_REQUIRED examples
    WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
