/* JPEG and PNG, through a writer whose sink is a stream. */
#include "tools/viewer/web/pictures.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"

enum { JPEG_QUALITY = 75 };

static tsr_status append(void *stream, const void *data, size_t bytes, tsr_error *error)
{
    return fwrite(data, 1, bytes, stream) == bytes ? TSR_OK : tsr_fail(error, TSR_ERROR_MEMORY, "out of memory");
}

static tsr_status encode(FILE *stream, tsr_writer_desc desc, const tsr_picture *picture, tsr_error *error)
{
    desc.width = picture->width, desc.height = picture->height;
    desc.sink = append, desc.sink_context = stream;
    tsr_writer *writer = NULL;
    TSR_TRY(tsr_writer_create(&desc, &writer, error));
    tsr_status status = tsr_writer_add_band(writer, picture, error);
    if (!status)
        status = tsr_writer_finish(writer, error);
    tsr_writer_destroy(writer);
    return status;
}

static tsr_color mean_of_square(const tsr_color *corner, size_t stride, uint32_t side)
{
    uint32_t red = 0, green = 0, blue = 0;
    for (const tsr_color *row = corner; row < corner + side * stride; row += stride)
        for (uint32_t x = 0; x < side; x++)
            red += row[x].red, green += row[x].green, blue += row[x].blue;
    const uint32_t count = side * side;
    return (tsr_color){(uint8_t)(red / count), (uint8_t)(green / count), (uint8_t)(blue / count), UINT8_MAX};
}

tsr_status write_jpeg(FILE *stream, const tsr_picture *picture, uint32_t shrink, tsr_error *error)
{
    const tsr_writer_desc desc = {TSR_DESC(tsr_writer_desc), .path = "live.jpg", .quality = JPEG_QUALITY,
                                  .half_chroma = true};
    shrink = TSR_MIN(shrink, TSR_MIN(picture->width, picture->height));
    if (shrink <= 1)
        return encode(stream, desc, picture, error);
    const uint32_t width = picture->width / shrink, height = picture->height / shrink;
    tsr_color *pixels = tsr_alloc((size_t)width * height, sizeof *pixels, error);
    if (!pixels)
        return TSR_ERROR_MEMORY;
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++)
            pixels[y * width + x] =
                mean_of_square(picture->color + (y * picture->width + x) * shrink, picture->width, shrink);
    const tsr_picture smaller = {TSR_DESC(tsr_picture), .width = width, .height = height, .color = pixels};
    const tsr_status status = encode(stream, desc, &smaller, error);
    tsr_free(pixels);
    return status;
}

tsr_status write_png(FILE *stream, const tsr_picture *picture, uint32_t first_row, uint32_t rows, bool keep_alpha,
                     tsr_error *error)
{
    const tsr_picture strip = {TSR_DESC(tsr_picture), .width = picture->width, .height = rows,
                               .color = picture->color + (size_t)first_row * picture->width};
    bool opaque = true;
    for (size_t at = 0; keep_alpha && opaque && at < (size_t)strip.width * rows; at++)
        opaque = strip.color[at].alpha == UINT8_MAX;
    return encode(stream, (tsr_writer_desc){TSR_DESC(tsr_writer_desc), .path = "rows.png", .opaque = opaque}, &strip,
                  error);
}
