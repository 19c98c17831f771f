/* A display's insides: its descs with their defaults filled in. The model of canvases, segments, layouts, views and
 * observers is that of Eilemann, "Parallel rendering and large data visualization", section 3.3.2. */
#ifndef TSR_SCENE_DISPLAYS_DISPLAY_H
#define TSR_SCENE_DISPLAYS_DISPLAY_H

#include "scene/displays/wall.h"

#include <stdatomic.h>

typedef struct tsr_segment {
    tsr_segment_desc desc;
    tsr_screen screen;
    tsr_place on_monitor; /* within the picture of its canvas */
} tsr_segment;

/* What a monitor shows of a canvas. */
typedef struct tsr_canvas {
    double aspect;        /* 0 if it has no segments */
    tsr_place on_monitor; /* within the picture of the display */
    bool has_outlines;    /* its segments are not shown as the one flat surface that they make */
} tsr_canvas;

/* It owns all that its descs point to. */
struct tsr_display {
    atomic_size_t references;
    tsr_display_info info;
    tsr_segment *segments;
    tsr_canvas *canvases;
    tsr_layout_desc *layouts;
    tsr_observer_desc *observers;
};

/* One more reference, for tsr_display_release. */
static inline tsr_display *tsr_display_retain(tsr_display *display)
{
    atomic_fetch_add_explicit(&display->references, 1, memory_order_relaxed);
    return display;
}

/* Checks the caller's, and fills in the defaults. */
tsr_status tsr_observer_read(tsr_observer_desc *ours, const tsr_observer_desc *theirs, tsr_error *error);

tsr_status tsr_model_unit_check(double unit, tsr_error *error);

/* Fails unless `index` is below `count`. */
tsr_status tsr_display_check_index(const char *what, uint32_t index, size_t count, tsr_error *error);

/* Puts "`what` `index`: " in front of the message of a failure, which it passes on. */
tsr_status tsr_display_blame(tsr_status status, const char *what, size_t index, tsr_error *error);

/* places.c */

/* Gives each segment its places on its canvas and on a monitor. */
tsr_status tsr_display_place_segments(tsr_display *display, tsr_error *error);

/* The largest place of this aspect in the middle of a picture. */
tsr_place tsr_place_centred(double aspect, uint32_t width, uint32_t height);

#endif
