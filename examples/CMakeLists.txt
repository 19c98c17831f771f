# Each example is built as an application would build it, and is a test. tests/embedding/examples.c then checks the
# pictures that they leave.
function(tessera_example name)
    cmake_parse_arguments(PARSE_ARGV 1 given "" "" "LIBRARIES;ARGUMENTS")
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE Tessera::tessera m ${given_LIBRARIES})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_test(NAME examples/${name} COMMAND ${name} ${given_ARGUMENTS})
    set_tests_properties(examples/${name} PROPERTIES FIXTURES_SETUP examples SKIP_RETURN_CODE 77 TIMEOUT 120)
endfunction()

function(tessera_skipped_example name needed)
    add_test(NAME examples/${name} COMMAND ${CMAKE_COMMAND} -E echo "skipped: ${needed} was not found")
    set_tests_properties(examples/${name} PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
endfunction()

find_package(Threads REQUIRED)
tessera_example(first_picture)
tessera_example(compositing LIBRARIES Threads::Threads)
tessera_example(in_situ)
tessera_example(cave)

pkg_check_modules(EXAMPLE_SDL2 QUIET IMPORTED_TARGET sdl2)
if(EXAMPLE_SDL2_FOUND)
    tessera_example(sdl_overlay LIBRARIES PkgConfig::EXAMPLE_SDL2 ARGUMENTS 5)
    set_property(TEST examples/sdl_overlay PROPERTY ENVIRONMENT SDL_VIDEODRIVER=dummy SDL_RENDER_DRIVER=software
        SDL_FRAMEBUFFER_ACCELERATION=0)
else()
    tessera_skipped_example(sdl_overlay SDL2)
endif()

# Mesa leaks a few blocks, and has been unloaded before a suppression could name it. Its atomics are unseen.
set(tessera_mesa_environment LSAN_OPTIONS=detect_leaks=0
    TSAN_OPTIONS=halt_on_error=1:ignore_noninstrumented_modules=1 CACHE INTERNAL "")
pkg_check_modules(EXAMPLE_GL QUIET IMPORTED_TARGET gl)
if(EXAMPLE_GL_FOUND)
    tessera_example(parallel_opengl LIBRARIES PkgConfig::EXAMPLE_GL)
    set_property(TEST examples/parallel_opengl PROPERTY ENVIRONMENT ${tessera_mesa_environment})
else()
    tessera_skipped_example(parallel_opengl libGL)
endif()

# tests/mpi/library.sh launches these, and checks their pictures.
if(TARGET Tessera::mpi)
    foreach(name mpi_compositing mpi_in_situ)
        add_executable(${name} ${name}.c)
        target_link_libraries(${name} PRIVATE Tessera::mpi m)
        set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    endforeach()
endif()

# A plug-in needs only the headers.
add_library(fog MODULE fog.c)
target_include_directories(fog PRIVATE ${PROJECT_SOURCE_DIR}/include)
set_target_properties(fog PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
