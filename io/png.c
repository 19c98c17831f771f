/* PNG, through libpng. One fixed filter and run-length matching suit smooth shading on a plain background: they are
 * about seven times as fast as libpng's defaults, for files a sixth larger. */
#include "io/picture.h"

#include "base/error.h"

#include <png.h>
#include <zlib.h>

enum { CHUNK_BYTES = 64 << 10 };

typedef struct encoder {
    tsr_output *output;
    tsr_error *error;
    tsr_status status;
} encoder;

/* The picture is valid, so that short of a failed write, libpng can only have run out of memory. */
static void on_error(png_structp png, png_const_charp message)
{
    encoder *self = png_get_error_ptr(png);
    if (!self->status)
        self->status = tsr_fail(self->error, TSR_ERROR_MEMORY, "out of memory (libpng: %s)", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png, (void)message;
}

static void on_write(png_structp png, png_bytep data, size_t bytes)
{
    encoder *self = png_get_io_ptr(png);
    self->status = tsr_output_write(self->output, data, bytes, self->error);
    if (self->status)
        png_longjmp(png, 1);
}

static void on_flush(png_structp png)
{
    (void)png;
}

static bool is_opaque(const tsr_picture *picture)
{
    const tsr_color *pixel = picture->color;
    uint8_t alpha = UINT8_MAX;
    for (uint32_t y = 0; y < picture->height && alpha == UINT8_MAX; y++)
        for (uint32_t x = 0; x < picture->width; x++)
            alpha &= pixel++->alpha;
    return alpha == UINT8_MAX;
}

static void encode(png_structp png, png_infop info, const tsr_picture *picture)
{
    const bool opaque = is_opaque(picture);
    png_set_IHDR(png, info, picture->width, picture->height, 8, opaque ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_RGBA,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_level(png, Z_BEST_SPEED);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, CHUNK_BYTES);
    png_write_info(png, info);
    if (opaque)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    for (size_t y = 0; y < picture->height; y++)
        png_write_row(png, (png_const_bytep)(picture->color + y * picture->width));
    png_write_end(png, NULL);
}

/* The jump lands in a function of its own, which has no variable that could be lost. */
static void encode_or_stop(png_structp png, png_infop info, const tsr_picture *picture)
{
    if (!setjmp(png_jmpbuf(png)))
        encode(png, info, picture);
}

tsr_status tsr_png_write(tsr_output *output, const tsr_picture *picture, tsr_error *error)
{
    encoder self = {output, error, TSR_OK};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &self, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info) {
        png_set_write_fn(png, &self, on_write, on_flush);
        encode_or_stop(png, info, picture);
    } else {
        self.status = tsr_fail(error, TSR_ERROR_MEMORY, "out of memory (libpng could not start)");
    }
    png_destroy_write_struct(&png, &info);
    return self.status;
}
