# `tessera view`: the controller, and its front ends.
target_sources(tessera_command_parts PRIVATE
    chart.c choices.c controller.c exhibit.c fields.c frames.c inputs.c keys.c loader.c monitor.c picking.c pointing.c room.c
    saving.c screens.c
    state.c turntable.c view.c views.c)
add_subdirectory(web)

# Only SDL2's headers are needed here; `view` loads the library.
pkg_check_modules(SDL2 QUIET sdl2>=2.0.18)
if(SDL2_FOUND)
    target_sources(tessera_command_parts PRIVATE window/events.c window/overlay.c window/pane.c window/sdl.c window/window.c)
    target_include_directories(tessera_command_parts SYSTEM PRIVATE ${SDL2_INCLUDE_DIRS})
    target_link_libraries(tessera_command_parts PRIVATE ${CMAKE_DL_LIBS})
else()
    message(STATUS "No window for 'tessera view': it needs SDL2's headers (libsdl2-dev)")
    target_sources(tessera_command_parts PRIVATE window/no_window.c)
endif()
