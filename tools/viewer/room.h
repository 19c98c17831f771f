/* What a viewer is shown on, and how: the display and its layout, the observers' heads, stereo, and the splits. */
#ifndef TSR_TOOLS_VIEWER_ROOM_H
#define TSR_TOOLS_VIEWER_ROOM_H

#include "base/maths.h"
#include "tools/tessera/stage.h"

enum { MOST_SPLITS = 32, STEREO_KINDS = TSR_STEREO_SEPARATE + 1 };

typedef struct split_menu {
    const char *names[MOST_SPLITS];
    size_t count, current;
} split_menu;

/* Starts as zeros, and must not move. */
typedef struct room {
    const settings *asked;
    const tsr_config *config; /* or NULL */
    tsr_display *display;     /* or NULL; the stage's */
    tsr_display *unsplit;     /* the same without its views' own splits; NULL if it has none */
    tsr_display_info info;
    bool uses_segments; /* as screens, in place of the monitor */

    const char *layouts[TSR_MAX_LAYOUTS], *stereos[STEREO_KINDS];
    size_t layout, stereo, stereo_count;
    split_menu splits[2]; /* in mono and in stereo */
    tsr_vec3 head;        /* how far all observers have moved, in metres */

    bool equal_shares;
    double target_fps; /* 0: neither the user nor the layout asks for one */
    tsr_showing_desc showing;
    tsr_observer_desc observers[TSR_MAX_OBSERVERS];
} room;

/* The stage must outlast the room. */
tsr_status room_open(room *self, const settings *asked, const stage *set, tsr_error *error);
void room_close(room *self);

/* Takes what the config asks of the present layout, unless the user has typed otherwise. */
void room_enter_layout(room *self);

/* Sets all of the desc that the room decides. It then points into the room. */
void room_describe(room *self, tsr_frame_desc *desc);

#endif
