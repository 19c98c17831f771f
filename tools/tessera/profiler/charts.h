/* The page's figures, as inline SVG. Its style sheet gives them their colours. */
#ifndef TSR_TOOLS_PROFILER_CHARTS_H
#define TSR_TOOLS_PROFILER_CHARTS_H

#include "tools/tessera/profiler/sheets.h"

#include <stdio.h>

void draw_link_map(FILE *page, const sheet *links);
void draw_page_map(FILE *page, const sheet *pages);
void draw_time_chart(FILE *page, const profile *found);
void draw_traffic_chart(FILE *page, const profile *found);

#endif
