# The command uses the public API alone. The library hides base/, so the command compiles its own copy of what it needs.
add_executable(tessera_command
    arguments.c bench.c bench_report.c camera_file.c cameras.c commands.c help.c info.c json.c main.c measure.c
    options.c outputs.c progress.c render.c sequence.c signals.c stage.c suggest.c values.c
    ${PROJECT_SOURCE_DIR}/base/alloc.c ${PROJECT_SOURCE_DIR}/base/error.c ${PROJECT_SOURCE_DIR}/base/number.c)
target_include_directories(tessera_command PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(tessera_command PRIVATE tessera Threads::Threads m)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(tessera_command PROPERTIES
    OUTPUT_NAME tessera
    BUILD_RPATH_USE_ORIGIN ON
    INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
install(TARGETS tessera_command)
