/* What the page is told, as JSON. */
#ifndef TSR_TOOLS_VIEWER_WEB_REPORT_H
#define TSR_TOOLS_VIEWER_WEB_REPORT_H

#include "tools/viewer/controller.h"

#include <stdio.h>

/* What never changes: the keys, their help, the phases and the limits of a size. */
void report_constants(FILE *stream);

/* Either may be NULL, and is then left out. */
void report_news(FILE *stream, const viewer_picture *picture, const viewer_state *state);

#endif
