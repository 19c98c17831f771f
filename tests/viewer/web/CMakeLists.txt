find_program(TESSERA_PYTHON python3)

# Runs test_NAME.py, which needs only Python's standard library. A skip counts for the whole file.
function(tessera_web_test name)
    if(NOT TESSERA_PYTHON OR NOT TARGET tessera_web)
        add_test(NAME viewer/web_${name} COMMAND echo "skipped: it needs python3, and a build with libmicrohttpd")
    else()
        add_test(NAME viewer/web_${name} COMMAND ${TESSERA_PYTHON} -B -m unittest -v test_${name}
            WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    endif()
    set_tests_properties(viewer/web_${name} PROPERTIES TIMEOUT 300 ENVIRONMENT TESSERA=$<TARGET_FILE:tessera_command>
        SKIP_REGULAR_EXPRESSION "skipped: ;OK \\(skipped" ${ARGN})
endfunction()

tessera_web_test(server)
tessera_web_test(page LABELS desktop)
