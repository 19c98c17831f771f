/* YUV4MPEG2: a line that describes the film, and for each frame a line and the planes Y', Cb and Cr. */
#include "base/desc.h"
#include "base/maths.h"
#include "io/writers/output.h"
#include "io/writers/pixels.h"

#include <stdio.h>
#include <tessera/io.h>

enum { USUAL_RATE = 30, SPAN = 1024 /* pixels that are converted at a time; even */ };

/* BT.601's weights, 0.299, 0.587 and 0.114, scaled from 255 levels to 219 and 224, in units of 2^-16. Each chroma's add
 * up to zero, so that greys stay grey. */
static const int32_t luma[3] = {16829, 33039, 6416}, blueness[3] = {-9714, -19070, 28784},
                     redness[3] = {28784, -24103, -4681};

static tsr_status read_desc(const tsr_y4m_desc *theirs, tsr_y4m_desc *desc, tsr_error *error)
{
    TSR_TRY(TSR_DESC_READ(tsr_y4m_desc, desc, theirs, error));
    uint32_t *rate = desc->frame_rate;
    rate[0] = rate[0] ? rate[0] : USUAL_RATE, rate[1] = rate[1] ? rate[1] : 1;
    if (rate[0] > INT32_MAX || rate[1] > INT32_MAX)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame rate %u:%u has a term above %d", rate[0], rate[1],
                        INT32_MAX);
    desc->full_chroma |= desc->width % 2 || desc->height % 2;
    return tsr_check_picture_size(desc->width, desc->height, error);
}

static size_t chroma_bytes(const tsr_y4m_desc *desc)
{
    return (size_t)desc->width * desc->height / (desc->full_chroma ? 1 : 4);
}

static size_t frame_bytes(const tsr_y4m_desc *desc)
{
    return (size_t)desc->width * desc->height + 2 * chroma_bytes(desc);
}

static tsr_status check_frame(const tsr_y4m_desc *desc, const void *frame, size_t bytes, tsr_error *error)
{
    if (!frame || bytes < frame_bytes(desc))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a frame of this film needs %zu bytes, and has %zu",
                        frame_bytes(desc), frame ? bytes : 0);
    return TSR_OK;
}

static inline int32_t weigh(tsr_color color, const int32_t weights[3])
{
    return color.red * weights[0] + color.green * weights[1] + color.blue * weights[2];
}

static inline void convert_each(const tsr_color *from, size_t count, const int32_t weights[3], int32_t zero,
                                uint8_t *restrict to)
{
    for (size_t x = 0; x < count; x++)
        to[x] = (uint8_t)((weigh(from[x], weights) + (zero << 16) + (1 << 15)) >> 16);
}

/* A sample lies at the centre of its four pixels, which is what the header's "420jpeg" says. */
static inline void convert_squares(const tsr_color *const rows[2], size_t count, const int32_t weights[3],
                                   uint8_t *restrict to)
{
    const tsr_color *upper = rows[0], *lower = rows[1];
    for (size_t x = 0; x < count / 2; x++) {
        const int32_t sum = weigh(upper[2 * x], weights) + weigh(upper[2 * x + 1], weights) +
                            weigh(lower[2 * x], weights) + weigh(lower[2 * x + 1], weights);
        to[x] = (uint8_t)((sum + (128 << 18) + (1 << 17)) >> 18);
    }
}

/* Of one row, or of two if they share their chroma. */
static void convert_span(const tsr_y4m_desc *desc, const tsr_color *colors, size_t x, size_t y, uint8_t *frame)
{
    const size_t width = desc->width, count = TSR_MIN((size_t)SPAN, width - x), at = y * width + x;
    uint8_t *blue = frame + width * desc->height, *red = blue + chroma_bytes(desc);
    tsr_color spare[2][SPAN];
    const tsr_color *rows[2] = {tsr_over_white(colors + at, count, spare[0])};
    convert_each(rows[0], count, luma, 16, frame + at);
    if (desc->full_chroma) {
        convert_each(rows[0], count, blueness, 128, blue + at);
        convert_each(rows[0], count, redness, 128, red + at);
        return;
    }
    rows[1] = tsr_over_white(colors + at + width, count, spare[1]);
    convert_each(rows[1], count, luma, 16, frame + at + width);
    convert_squares(rows, count, blueness, blue + y * width / 4 + x / 2);
    convert_squares(rows, count, redness, red + y * width / 4 + x / 2);
}

tsr_status tsr_y4m_frame_bytes(const tsr_y4m_desc *desc, size_t *bytes, tsr_error *error)
{
    tsr_y4m_desc film;
    TSR_REQUIRE(bytes, error);
    TSR_TRY(read_desc(desc, &film, error));
    *bytes = frame_bytes(&film);
    return TSR_OK;
}

tsr_status tsr_y4m_convert(const tsr_y4m_desc *desc, const tsr_picture *picture, void *frame, size_t bytes,
                           tsr_error *error)
{
    tsr_y4m_desc film;
    tsr_picture ours;
    TSR_TRY(read_desc(desc, &film, error));
    TSR_TRY(TSR_DESC_READ(tsr_picture, &ours, picture, error));
    TSR_TRY(check_frame(&film, frame, bytes, error));
    if (!ours.color)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the picture has no colour plane");
    if (ours.width != film.width || ours.height != film.height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a picture of %ux%u is no frame for a film of %ux%u", ours.width,
                        ours.height, film.width, film.height);
    for (size_t y = 0; y < film.height; y += film.full_chroma ? 1 : 2)
        for (size_t x = 0; x < film.width; x += SPAN)
            convert_span(&film, ours.color, x, y, frame);
    return TSR_OK;
}

tsr_status tsr_y4m_write_header(const tsr_y4m_desc *desc, int file, tsr_error *error)
{
    tsr_y4m_desc film;
    TSR_TRY(read_desc(desc, &film, error));
    char line[128];
    const int length =
        snprintf(line, sizeof line, "YUV4MPEG2 W%u H%u F%u:%u Ip A1:1 C%s XCOLORRANGE=LIMITED\n", film.width,
                 film.height, film.frame_rate[0], film.frame_rate[1], film.full_chroma ? "444" : "420jpeg");
    return tsr_write_to(file, line, (size_t)length, error);
}

tsr_status tsr_y4m_write_frame(const tsr_y4m_desc *desc, int file, const void *frame, size_t bytes, tsr_error *error)
{
    static const char line[] = "FRAME\n";
    tsr_y4m_desc film;
    TSR_TRY(read_desc(desc, &film, error));
    TSR_TRY(check_frame(&film, frame, bytes, error));
    TSR_TRY(tsr_write_to(file, line, sizeof line - 1, error));
    return tsr_write_to(file, frame, frame_bytes(&film), error);
}
