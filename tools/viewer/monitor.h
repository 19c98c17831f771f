/* Where a monitor picture shows a display's segments. */
#ifndef TSR_TOOLS_VIEWER_MONITOR_H
#define TSR_TOOLS_VIEWER_MONITOR_H

#include "tools/tessera/settings.h"

typedef struct screen_point {
    uint32_t segment;
    double x, y;  /* as fractions of the segment */
    double share; /* of the screen's height, that the segment has */
} screen_point;

/* For fractions of a monitor of this size. False between segments, and where they are not shown in their places. */
bool find_on_monitor(const tsr_display *display, picture_size monitor, double x, double y, screen_point *found);

#endif
