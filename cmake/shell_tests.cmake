# tessera_shell_tests(NAME... [ENVIRONMENT VARIABLE=VALUE...]) makes a test of each test_* function in each NAME.sh of
# the calling folder. shell_test.sh runs them.
function(tessera_shell_tests)
    cmake_parse_arguments(PARSE_ARGV 0 given "" "" ENVIRONMENT)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
    foreach(name IN LISTS given_UNPARSED_ARGUMENTS)
        set(script ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh)
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
        file(STRINGS ${script} behaviours REGEX "^test_[a-z0-9_]+\\(\\)")
        list(TRANSFORM behaviours REPLACE "^test_([a-z0-9_]+).*" "\\1")
        foreach(behaviour IN LISTS behaviours)
            add_test(NAME ${folder}/${behaviour}
                COMMAND bash ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/shell_test.sh ${script} test_${behaviour})
            set_tests_properties(${folder}/${behaviour} PROPERTIES TIMEOUT 120 SKIP_RETURN_CODE 77
                ENVIRONMENT "SOURCE_DIR=${PROJECT_SOURCE_DIR};${given_ENVIRONMENT}")
        endforeach()
    endforeach()
endfunction()
