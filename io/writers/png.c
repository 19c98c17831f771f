/* PNG, through libpng. One fixed filter and run-length matching suit smooth shading on a plain background: they are
 * about seven times as fast as libpng's defaults, for files a sixth larger. */
#include "base/error.h"
#include "io/writers/encoder.h"

#include <png.h>
#include <zlib.h>

enum { CHUNK_BYTES = 64 << 10 };

typedef struct png_state {
    png_structp png;
    png_infop info;
} png_state;

/* The picture is valid, so libpng can only have run out of memory. */
static _Noreturn void stop(tsr_encoding *encoding, const char *message)
{
    tsr_error_set(&encoding->error, TSR_ERROR_MEMORY, "out of memory (libpng: %s)", message);
    longjmp(encoding->escape, 1);
}

static void on_error(png_structp png, png_const_charp message)
{
    stop(png_get_error_ptr(png), message);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png, (void)message;
}

static void on_write(png_structp png, png_bytep data, size_t bytes)
{
    tsr_encoding_put(png_get_io_ptr(png), data, bytes);
}

static void on_flush(png_structp png)
{
    (void)png;
}

static void begin(tsr_encoding *encoding)
{
    png_state *self = encoding->state;
    const tsr_writer_desc *desc = &encoding->desc;
    png_structp png = self->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, encoding, on_error, on_warning);
    self->info = png ? png_create_info_struct(png) : NULL;
    if (!self->info)
        stop(encoding, "cannot start");
    png_set_write_fn(png, encoding, on_write, on_flush);
    png_set_IHDR(png, self->info, desc->width, desc->height, 8, desc->opaque ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_RGBA,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_level(png, Z_BEST_SPEED);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, CHUNK_BYTES);
    png_write_info(png, self->info);
    if (desc->opaque)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
}

static void add_row(tsr_encoding *encoding, const void *row)
{
    png_write_row(((png_state *)encoding->state)->png, row);
}

static void end(tsr_encoding *encoding)
{
    png_write_end(((png_state *)encoding->state)->png, NULL);
}

static void release(void *state)
{
    png_state *self = state;
    png_destroy_write_struct(&self->png, &self->info);
}

const tsr_encoder tsr_png_encoder = {sizeof(png_state), begin, add_row, end, release};
