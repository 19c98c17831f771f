/* Colours from a file that does not say what their scale is, or that gives them to only some of its elements. */
#ifndef TSR_IO_COLORS_H
#define TSR_IO_COLORS_H

#include "io/reader.h"

#define TSR_UNSET_COLOR ((tsr_color){204, 204, 204, 255})
#define TSR_WHITE ((tsr_color){255, 255, 255, 255})

typedef enum tsr_color_scale {
    TSR_COLORS_BYTES, /* to 255 */
    TSR_COLORS_REALS, /* to 1; or to 255, if any value in the file reaches 2 */
    TSR_COLORS_WORDS, /* to 65535; or to 255, if no value in the file exceeds that */
    TSR_COLORS_ANY,   /* as reals; or to 65535, if any value in the file exceeds 255 */
} tsr_color_scale;

/* Each colour is kept on all candidate scales until all have been seen. The arrays cost no memory while no colour is
 * set. The flags are published by the end of the loop that sets them. */
typedef struct tsr_colors {
    tsr_color_scale scale;
    size_t count;
    tsr_block narrow, wide, widest;
    atomic_bool any, any_wide, any_widest;
} tsr_colors;

tsr_status tsr_colors_alloc(tsr_colors *colors, tsr_reader *reader, size_t count, tsr_color_scale scale);
void tsr_colors_free(tsr_colors *colors);

/* From 0 to 1. */
tsr_color tsr_color_from_reals(const double rgb[3]);

/* Any worker. A colour with a NaN counts as not set. */
void tsr_colors_set(tsr_colors *colors, size_t index, const double rgb[3]);

/* Likewise for a colour that is not kept, but counts in the choice of the scale. */
void tsr_colors_note(tsr_colors *colors, const double rgb[3]);

/* Where ranks divide the file, tells each what all have seen. It is then collective; else it returns `status`. */
tsr_status tsr_colors_agree(tsr_colors *colors, tsr_reader *reader, tsr_status status);

/* Moves the colours to `result`, with a light grey for those not set. Leaves it empty if none was. */
tsr_status tsr_colors_finish(tsr_colors *colors, tsr_reader *reader, tsr_block *result);

#endif
