/* A frame's pictures, in memory that a front end may keep while the next frame is drawn. */
#ifndef TSR_TOOLS_VIEWER_SCREENS_H
#define TSR_TOOLS_VIEWER_SCREENS_H

#include "tools/viewer/controller.h"

/* Starts as zeros. */
typedef struct screen_set {
    viewer_picture picture;
    tsr_picture *screens;
    tsr_color *pixels;
    size_t screen_capacity, pixel_capacity;
} screen_set;

/* Waits for the frame, and takes so many segments, or with 0 the frame's own picture. `bar` may be NULL. */
tsr_status screen_set_fill(screen_set *set, tsr_frame *frame, uint32_t segment_count, const tsr_color_bar_desc *bar,
                           tsr_error *error);

void screen_set_destroy(screen_set *set);

#endif
