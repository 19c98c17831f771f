# Every build compiles the harness, so that it cannot go stale. Only the `fuzz` preset links it; fuzz.sh runs it.
add_library(fuzz_harness OBJECT harness.c packets.c)
target_include_directories(fuzz_harness PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
if(NOT TESSERA_SANITIZE MATCHES fuzzer)
    return()
endif()

# The library without its renderers and writers, which take the longest to compile.
get_target_property(sources tessera_objects SOURCES)
list(FILTER sources INCLUDE REGEX "/((base|numa|ranks|scene|io|codecs)/.*|exchange/packet)\\.c$")
list(FILTER sources EXCLUDE REGEX "/io/writers/")
set(command ${PROJECT_SOURCE_DIR}/tools/tessera)
add_library(fuzz_parsers STATIC ${sources}
    ${command}/camera_file.c ${command}/suggest.c ${command}/values.c ${command}/words.c)
target_include_directories(fuzz_parsers PRIVATE $<TARGET_PROPERTY:tessera_objects,INCLUDE_DIRECTORIES>)
target_link_libraries(fuzz_parsers PRIVATE ${tessera_dependencies})
foreach(target fuzz_parsers fuzz_harness)
    target_compile_definitions(${target} PRIVATE $<TARGET_PROPERTY:tessera_objects,COMPILE_DEFINITIONS>)
endforeach()

add_executable(fuzzer $<TARGET_OBJECTS:fuzz_harness>)
target_link_libraries(fuzzer PRIVATE fuzz_parsers)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer LINKER:--wrap=stat64,--wrap=opendir,--wrap=dlopen)
# values.c also parses options, with parts of the library that are left out. No target calls those.
target_link_options(fuzzer PRIVATE -no-pie LINKER:--unresolved-symbols=ignore-all)
