/* Pictures, encoded for the page. */
#ifndef TSR_TOOLS_VIEWER_WEB_PICTURES_H
#define TSR_TOOLS_VIEWER_WEB_PICTURES_H

#include <stdio.h>
#include <tessera/tessera.h>

enum { MOST_SHRINK = 8 };

/* Each side is divided by `shrink`, from 1 to MOST_SHRINK. */
tsr_status write_jpeg(FILE *stream, const tsr_picture *picture, uint32_t shrink, tsr_error *error);

/* The rows must lie within the picture. */
tsr_status write_png(FILE *stream, const tsr_picture *picture, uint32_t first_row, uint32_t rows, bool keep_alpha,
                     tsr_error *error);

#endif
