/* What a window draws over its picture: the status, the message, the threads' timeline and the help. */
#ifndef TSR_TOOLS_VIEWER_WINDOW_OVERLAY_H
#define TSR_TOOLS_VIEWER_WINDOW_OVERLAY_H

#include "tools/viewer/controller.h"

typedef struct canvas {
    tsr_color *pixels;
    int width, height;
    double scale; /* of text and margins: 1 at 96 pixels to the inch */
} canvas;

/* Without one, only the timeline's bars are drawn. */
bool has_font(void);

void draw_overlay(const canvas *paper, const viewer_state *state);

#endif
