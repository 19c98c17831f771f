/* The timeline of the threads, from a frame's trace. */
#ifndef TSR_TOOLS_VIEWER_CHART_H
#define TSR_TOOLS_VIEWER_CHART_H

#include "tools/viewer/controller.h"

/* The chart points to `spans`. Workers past its last row are left out. */
tsr_status chart_frame(tsr_frame *frame, thread_span spans[MOST_THREAD_SPANS], thread_chart *chart, tsr_error *error);

#endif
