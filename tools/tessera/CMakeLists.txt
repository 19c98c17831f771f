# The command uses the public API alone. The library hides base/, so the command compiles its own copy of what it needs.
# All but main is a library, which tests link too.
add_library(tessera_command_parts STATIC
    appearance.c arguments.c bench.c bench_report.c camera_file.c cameras.c commands.c compare.c
    compare_report.c devices.c film.c
    help.c info.c json.c look_values.c machine.c measure.c medium.c messages.c options.c outputs.c parts.c poster.c
    progress.c render.c sequence.c signals.c stage.c stage_frames.c statistics.c suggest.c sweep.c text_file.c
    timeline.c
    topology.c topology_json.c topology_table.c trace.c values.c volume_values.c words.c
    across.c commit.c display_edits.c info_config.c pictures.c program.c rank_report.c showing.c
    profiler/charts.c profiler/conditions.c profiler/csv.c profiler/judge.c profiler/numa.c profiler/page.c
    profiler/profile.c profiler/profile_json.c profiler/readback.c profiler/sheets.c profiler/survey.c profiler/table.c
    ${PROJECT_SOURCE_DIR}/base/alloc.c ${PROJECT_SOURCE_DIR}/base/error.c ${PROJECT_SOURCE_DIR}/base/number.c
    ${PROJECT_SOURCE_DIR}/base/text_lines.c)
target_include_directories(tessera_command_parts PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(tessera_command_parts PUBLIC tessera Threads::Threads m)

add_executable(tessera_command main.c)
target_link_libraries(tessera_command PRIVATE tessera_command_parts)
set_target_properties(tessera_command PROPERTIES OUTPUT_NAME tessera)
tessera_finds_its_libraries(tessera_command)
