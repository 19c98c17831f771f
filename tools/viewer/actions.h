/* What keys do. Each takes its binding's argument. */
#ifndef TSR_TOOLS_VIEWER_ACTIONS_H
#define TSR_TOOLS_VIEWER_ACTIONS_H

#include "tools/viewer/controller.h"

typedef void action(controller *viewer, int argument);

/* views.c */
action look_from, next_up_axis, switch_projection, next_camera, reset_view;

/* choices.c */
action next_choice, previous_choice, switch_play, switch_bar, switch_edges, switch_show_split, switch_chart,
    switch_help, quit;

/* saving.c */
action save_picture, save_camera;

#endif
