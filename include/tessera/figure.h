/* What makes a figure of a picture: a colour bar and text, drawn over its pixels.
 *
 * The font is part of the library. A build that had none gives TSR_ERROR_UNSUPPORTED, and says what to install. */
#ifndef TESSERA_FIGURE_H
#define TESSERA_FIGURE_H

#include <tessera/common.h>

#define TSR_MAX_EM_PIXELS 512

/* An upright bar at the picture's right side, with round ticks and a title. Its size follows the picture's. */
typedef struct tsr_color_bar_desc {
    size_t struct_size;
    uint32_t picture_width, picture_height; /* of the whole picture */
    const tsr_color *colors;                /* evenly spaced from range[0] to range[1], and interpolated in between */
    uint32_t color_count;                   /* at least 1 */
    double range[2];                        /* finite. They may be equal; the greater is at the top. */
    bool logarithmic;                       /* needs a range above 0 */
    /* UTF-8, set from left to right; NULL: none. A long one is made smaller, and then cut short. Bad bytes, and
     * characters that the font lacks, show as U+FFFD. */
    const char *title;
    tsr_color background; /* is not drawn, but decides the ink: white if it is dark and mostly opaque, else black */
} tsr_color_bar_desc;

/* How many columns the bar takes at the picture's right side, with its margins: at most half of them. Any thread. */
TSR_API tsr_status tsr_color_bar_measure(const tsr_color_bar_desc *desc, uint32_t *columns, tsr_error *error);

/* Blends the bar over `row_count` whole rows of the picture, from `first_row` down, which `pixels` holds tightly
 * packed. The result is the same however the picture is cut into bands. Any thread. */
TSR_API tsr_status tsr_color_bar_draw(const tsr_color_bar_desc *desc, tsr_color *pixels, uint32_t first_row,
                                      uint32_t row_count, tsr_error *error);

/* One line, set from left to right. */
typedef struct tsr_text_desc {
    size_t struct_size;
    const char *text;      /* as a colour bar's title; required */
    double em_pixels;      /* the font's size, up to TSR_MAX_EM_PIXELS; 0: 16 */
    int32_t x, y;          /* where the baseline starts, from the picture's top left corner; it may lie outside */
    uint32_t most_columns; /* longer text ends in an ellipsis, as does any after 256 characters; 0: no limit */
    tsr_color color;       /* its alpha is not read */
} tsr_text_desc;

/* How many columns the text takes. Any thread. */
TSR_API tsr_status tsr_text_measure(const tsr_text_desc *desc, uint32_t *columns, tsr_error *error);

/* Blends the text over a picture that `pixels` holds tightly packed. Any thread. */
TSR_API tsr_status tsr_text_draw(const tsr_text_desc *desc, tsr_color *pixels, uint32_t width, uint32_t height,
                                 tsr_error *error);

#endif
