/* A profile as tables of text, which the terminal and the page both show. */
#ifndef TSR_TOOLS_PROFILER_SHEETS_H
#define TSR_TOOLS_PROFILER_SHEETS_H

#include "tools/tessera/profiler/profile.h"

typedef struct sheet sheet;

struct sheet {
    const profile *found;
    const char *title, *caption;
    size_t rows, columns; /* row 0 has the headings */
    size_t word_columns;  /* the first so many hold words, and the rest numbers */
    link_metric metric;   /* of a sheet of links */
    phrase (*cell)(const sheet *self, size_t row, size_t column);
};

sheet link_sheet(const profile *found, link_metric metric);
sheet readback_sheet(const profile *found);
sheet time_sheet(const profile *found);
sheet page_sheet(const profile *found);
sheet traffic_sheet(const profile *found);
sheet condition_sheet(const profile *found);

/* One line each, on the machine and on what was drawn. */
phrase describe_machine(const profile *found);
phrase describe_run(const profile *found);

#endif
