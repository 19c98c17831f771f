/* A user's colour map, as a text file with a colour a line. */
#ifndef TSR_TOOLS_COLOR_TABLE_H
#define TSR_TOOLS_COLOR_TABLE_H

#include <tessera/look.h>

/* Gives evenly spaced colours, however many the file has. */
tsr_status read_color_table(const char *path, tsr_color colors[TSR_LEGEND_COLORS], tsr_error *error);

#endif
