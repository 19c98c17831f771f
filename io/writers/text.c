/* One line of the application's own text. */
#include "base/alloc.h"
#include "base/desc.h"
#include "base/fp_mode.h"
#include "io/writers/lettering.h"

#include <math.h>
#include <stdlib.h>
#include <tessera/figure.h>

#define USUAL_EM_PIXELS 16.0

enum { FARTHEST = 1 << 24 };

static tsr_status read_desc(tsr_text_desc *ours, const tsr_text_desc *desc, tsr_error *error)
{
    TSR_TRY(TSR_DESC_READ(tsr_text_desc, ours, desc, error));
    TSR_REQUIRE(ours->text, error);
    if (!(ours->em_pixels >= 0 && ours->em_pixels <= TSR_MAX_EM_PIXELS))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "text must be from 0 to %d pixels to the em", TSR_MAX_EM_PIXELS);
    ours->em_pixels = ours->em_pixels > 0 ? ours->em_pixels : USUAL_EM_PIXELS;
    return TSR_OK;
}

/* Without a band, it only measures. */
static tsr_status write_line(const tsr_text_desc *desc, const tsr_band *band, uint32_t *columns, tsr_error *error)
{
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_text_desc ours;
    tsr_font *font = NULL;
    tsr_status status = read_desc(&ours, desc, error);
    if (!status)
        status = tsr_font_create(&font, error);
    if (!status) {
        tsr_lettering line;
        tsr_font_set(font, ours.text, ours.most_columns ? ours.most_columns / ours.em_pixels : INFINITY, &line);
        *columns = (uint32_t)ceil(line.length * ours.em_pixels);
        const tsr_pen pen = {ours.x, ours.y, ours.em_pixels, false, ours.color};
        if (band && llabs(ours.x) < FARTHEST && llabs(ours.y) < FARTHEST)
            status = tsr_font_draw(font, &line, &pen, band, error);
    }
    tsr_free(font);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_text_measure(const tsr_text_desc *desc, uint32_t *columns, tsr_error *error)
{
    TSR_REQUIRE(columns, error);
    return write_line(desc, NULL, columns, error);
}

tsr_status tsr_text_draw(const tsr_text_desc *desc, tsr_color *pixels, uint32_t width, uint32_t height,
                         tsr_error *error)
{
    TSR_REQUIRE(pixels, error);
    TSR_TRY(tsr_check_picture_size(width, height, error));
    return write_line(desc, &(tsr_band){pixels, {0, 0, (int32_t)width, (int32_t)height}}, &(uint32_t){0}, error);
}
