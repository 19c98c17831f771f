# `tessera view`: the controller, and its front ends.
target_sources(tessera_command_parts PRIVATE
    chart.c choices.c controller.c exhibit.c fields.c frames.c inputs.c keys.c loader.c picking.c saving.c screens.c
    state.c turntable.c view.c views.c)
add_subdirectory(web)

target_sources(tessera_command_parts PRIVATE window/no_window.c)
