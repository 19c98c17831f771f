/* Stands in for color_bar.c and text.c in a build that found no font, or nothing to rasterize one. */
#include "base/error.h"

#include <tessera/figure.h>

static tsr_status refuse(tsr_error *error)
{
    return tsr_fail(
        error, TSR_ERROR_UNSUPPORTED,
        "this build has no font for a colour bar or text: install stb_truetype.h and DejaVuSans.ttf (Debian's "
        "libstb-dev and fonts-dejavu-core), and build Tessera again");
}

tsr_status tsr_color_bar_measure(const tsr_color_bar_desc *desc, uint32_t *columns, tsr_error *error)
{
    (void)desc, (void)columns;
    return refuse(error);
}

tsr_status tsr_color_bar_draw(const tsr_color_bar_desc *desc, tsr_color *pixels, uint32_t first_row, uint32_t row_count,
                              tsr_error *error)
{
    (void)desc, (void)pixels, (void)first_row, (void)row_count;
    return refuse(error);
}

tsr_status tsr_text_measure(const tsr_text_desc *desc, uint32_t *columns, tsr_error *error)
{
    (void)desc, (void)columns;
    return refuse(error);
}

tsr_status tsr_text_draw(const tsr_text_desc *desc, tsr_color *pixels, uint32_t width, uint32_t height,
                         tsr_error *error)
{
    (void)desc, (void)pixels, (void)width, (void)height;
    return refuse(error);
}
