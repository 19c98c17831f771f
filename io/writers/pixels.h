/* What pictures, films and figures share: the limits of a size, and straight alpha. */
#ifndef TSR_IO_WRITERS_PIXELS_H
#define TSR_IO_WRITERS_PIXELS_H

#include "base/error.h"

static inline tsr_status tsr_check_picture_size(uint32_t width, uint32_t height, tsr_error *error)
{
    if (!width || !height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the picture is empty: %ux%u", width, height);
    if (width > TSR_MAX_PICTURE_SIDE || height > TSR_MAX_PICTURE_SIDE)
        return tsr_fail(error, TSR_ERROR_LIMIT, "%ux%u is past the limit of %d pixels a side", width, height,
                        TSR_MAX_PICTURE_SIDE);
    return TSR_OK;
}

static inline bool tsr_all_opaque(const tsr_color *pixels, size_t count)
{
    uint8_t alpha = UINT8_MAX;
    for (size_t i = 0; i < count; i++)
        alpha &= pixels[i].alpha;
    return alpha == UINT8_MAX;
}

/* Porter and Duff's operator, correctly rounded. */
static inline tsr_color tsr_color_over(tsr_color front, tsr_color back)
{
    if (!front.alpha)
        return back;
    const uint32_t ours = front.alpha * 255U, theirs = back.alpha * (255U - front.alpha), both = ours + theirs;
    return (tsr_color){(uint8_t)((front.red * ours + back.red * theirs + both / 2) / both),
                       (uint8_t)((front.green * ours + back.green * theirs + both / 2) / both),
                       (uint8_t)((front.blue * ours + back.blue * theirs + both / 2) / both),
                       (uint8_t)((both + 127) / 255)};
}

/* How the pixels look over white: themselves if they are opaque, else a copy in `spare`. */
static inline const tsr_color *tsr_over_white(const tsr_color *pixels, size_t count, tsr_color *spare)
{
    if (tsr_all_opaque(pixels, count))
        return pixels;
    for (size_t i = 0; i < count; i++)
        spare[i] = tsr_color_over(pixels[i], (tsr_color){255, 255, 255, 255});
    return spare;
}

#endif
