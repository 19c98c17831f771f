/* What the page is told, each as one line of JSON. */
#ifndef TSR_TOOLS_VIEWER_WEB_REPORT_H
#define TSR_TOOLS_VIEWER_WEB_REPORT_H

#include "tools/viewer/controller.h"

#include <stdio.h>

/* What never changes: the keys, their help, the phases and the limits of a size. */
void report_constants(FILE *stream);

void report_state(FILE *stream, const viewer_state *state);

/* A picture that is NULL is left out. */
void report_news(FILE *stream, const viewer_picture *picture, uint64_t state_serial);

#endif
