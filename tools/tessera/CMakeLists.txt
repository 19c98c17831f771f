# The command uses the public API alone. The library hides base/, so the command compiles its own copy of what it needs.
add_executable(tessera_command
    arguments.c bench.c bench_report.c camera_file.c cameras.c commands.c help.c info.c json.c main.c measure.c
    options.c outputs.c progress.c render.c sequence.c signals.c stage.c suggest.c values.c
    machine.c topology.c topology_json.c topology_table.c words.c
    ${PROJECT_SOURCE_DIR}/base/alloc.c ${PROJECT_SOURCE_DIR}/base/error.c ${PROJECT_SOURCE_DIR}/base/number.c)
target_include_directories(tessera_command PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(tessera_command PRIVATE tessera Threads::Threads m)

# One search path serves both the installed command and the build folder. CMake would pad a separate one for the build
# with empty entries, which the loader takes for the current folder.
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(tessera_command PROPERTIES
    OUTPUT_NAME tessera
    BUILD_WITH_INSTALL_RPATH ON
    INSTALL_RPATH "$ORIGIN/${bin_to_lib};$ORIGIN/../lib")
install(TARGETS tessera_command)
