/* Lines of text in the built-in font, blended over a band of a picture. */
#ifndef TSR_IO_WRITERS_LETTERING_H
#define TSR_IO_WRITERS_LETTERING_H

#include "base/rect.h"
#include "io/writers/pixels.h"

enum { TSR_MOST_LETTERS = 256 };

typedef struct tsr_font tsr_font;

typedef struct tsr_band {
    tsr_color *pixels; /* from the rectangle's top left corner, tightly packed */
    tsr_rect rect;
} tsr_band;

typedef struct tsr_lettering {
    uint32_t count;
    int glyphs[TSR_MOST_LETTERS];
    double starts[TSR_MOST_LETTERS], length; /* in ems */
} tsr_lettering;

typedef struct tsr_pen {
    int32_t x, y; /* where the baseline starts, at a corner of pixels */
    double em_pixels;
    bool upward; /* the text reads from the bottom to the top */
    tsr_color ink;
} tsr_pen;

/* For one thread at a time; freed by tsr_free. */
tsr_status tsr_font_create(tsr_font **font, tsr_error *error);

/* Text that is longer than `most_ems` ends in an ellipsis. */
void tsr_font_set(const tsr_font *font, const char *utf8, double most_ems, tsr_lettering *line);
tsr_status tsr_font_draw(tsr_font *font, const tsr_lettering *line, const tsr_pen *pen, const tsr_band *band,
                         tsr_error *error);

static inline void tsr_band_blend(const tsr_band *band, int32_t x, int32_t y, tsr_color color)
{
    const tsr_rect *rect = &band->rect;
    if (x < rect->left || x >= rect->right || y < rect->top || y >= rect->bottom)
        return;
    tsr_color *pixel = band->pixels + (size_t)(y - rect->top) * (size_t)(rect->right - rect->left) + (x - rect->left);
    *pixel = tsr_color_over(color, *pixel);
}

#endif
