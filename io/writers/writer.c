/* tsr_writer and tsr_picture_write: check what comes, and hand one plane's rows to its encoder. */
#include "base/alloc.h"
#include "base/desc.h"
#include "io/writers/encoder.h"
#include "io/writers/pixels.h"

#include <string.h>

enum { USUAL_QUALITY = 95, BEST_QUALITY = 100, PIXEL_BYTES = 4 /* in every plane */ };

struct tsr_writer {
    tsr_encoding encoding; /* its error has a status once the writer has failed */
    const tsr_encoder *encoder;
    tsr_color *spare_row;
    uint32_t rows_added;
    bool open;
    char path[];
};

typedef void step(tsr_writer *self, const tsr_picture *band);

static const void *plane_of(const tsr_picture *picture, tsr_plane plane)
{
    return plane == TSR_PLANE_COLOR   ? (const void *)picture->color
           : plane == TSR_PLANE_DEPTH ? (const void *)picture->depth
                                      : picture->ids;
}

/* By hand, since strcasecmp follows the locale. `ending` is a dot and small letters. */
static bool ends_in(const char *path, const char *ending)
{
    const char *at = strrchr(path, '.');
    while (at && *at && *ending && (*at | ('a' - 'A')) == *ending)
        at++, ending++;
    return at && !*at && !*ending;
}

static const tsr_encoder *encoder_for(const tsr_writer_desc *desc)
{
    if (desc->plane != TSR_PLANE_COLOR)
        return &tsr_npy_encoder;
    return ends_in(desc->path, ".jpg") || ends_in(desc->path, ".jpeg") ? &tsr_jpeg_encoder : &tsr_png_encoder;
}

static tsr_status about(const char *path, tsr_status status, tsr_error *error)
{
    if (status)
        tsr_error_prefix(error, path);
    return status;
}

static tsr_status check_path(const char *path, tsr_error *error)
{
    return path && *path ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "the path is %s", path ? "empty" : "NULL");
}

static tsr_status check_desc(const tsr_writer_desc *desc, tsr_error *error)
{
    if ((unsigned)desc->plane > TSR_PLANE_IDS)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is not a plane", (int)desc->plane);
    if (desc->quality > BEST_QUALITY)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the quality is %u, not from 1 to %d", desc->quality, BEST_QUALITY);
    if (desc->quality && encoder_for(desc) != &tsr_jpeg_encoder)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "only a JPEG has a quality");
    if (desc->half_chroma && encoder_for(desc) != &tsr_jpeg_encoder)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "only a JPEG can have half chroma");
    return tsr_check_picture_size(desc->width, desc->height, error);
}

static tsr_status check_band(const tsr_writer_desc *desc, uint32_t rows_added, const tsr_picture *band,
                             tsr_error *error)
{
    static const char *const names[] = {"colour", "depth", "id"};
    if (!plane_of(band, desc->plane))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the picture has no %s plane", names[desc->plane]);
    if (band->width != desc->width || band->height > desc->height - rows_added)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a band of %ux%u does not fit the %ux%u pixels that are left",
                        band->width, band->height, desc->width, desc->height - rows_added);
    return TSR_OK;
}

static tsr_status give_to_sink(tsr_encoding *encoding, const void *data, size_t bytes)
{
    tsr_error theirs = {0};
    const tsr_status status = encoding->desc.sink(encoding->desc.sink_context, data, bytes, &theirs);
    return status ? tsr_fail(&encoding->error, status, "%s", *theirs.message ? theirs.message : "the sink failed")
                  : TSR_OK;
}

void tsr_encoding_put(tsr_encoding *encoding, const void *data, size_t bytes)
{
    if (encoding->desc.sink ? give_to_sink(encoding, data, bytes)
                            : tsr_write_to(encoding->output.file, data, bytes, &encoding->error))
        longjmp(encoding->escape, 1);
}

static void begin(tsr_writer *self, const tsr_picture *band)
{
    (void)band;
    self->encoder->begin(&self->encoding);
}

static void add_rows(tsr_writer *self, const tsr_picture *band)
{
    const tsr_writer_desc *desc = &self->encoding.desc;
    const bool flatten = desc->opaque && desc->plane == TSR_PLANE_COLOR;
    for (size_t y = 0; y < band->height; y++, self->rows_added++) {
        const void *row = (const char *)plane_of(band, desc->plane) + y * band->width * PIXEL_BYTES;
        self->encoder->add_row(&self->encoding, flatten ? tsr_over_white(row, band->width, self->spare_row) : row);
    }
}

static void end(tsr_writer *self, const tsr_picture *band)
{
    (void)band;
    self->encoder->end(&self->encoding);
    self->open = false;
    if (!self->encoding.desc.sink)
        tsr_output_close(&self->encoding.output, TSR_OK, &self->encoding.error);
}

/* An encoder's jump lands here, where no variable could be lost. */
static tsr_status attempt(tsr_writer *self, step *work, const tsr_picture *band, tsr_error *error)
{
    if (!self->encoding.error.status) {
        if (!setjmp(self->encoding.escape))
            work(self, band);
    }
    if (self->encoding.error.status && error)
        *error = self->encoding.error;
    return self->encoding.error.status;
}

/* Leaves what it has built in `writer`, also if it fails. */
static tsr_status start(const tsr_writer_desc *desc, tsr_writer **writer, tsr_error *error)
{
    const size_t path_bytes = strlen(desc->path) + 1;
    tsr_writer *self = *writer = tsr_alloc(1, sizeof *self + path_bytes, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    tsr_encoding *encoding = &self->encoding;
    self->encoder = encoder_for(desc);
    encoding->desc = *desc;
    encoding->desc.path = memcpy(self->path, desc->path, path_bytes);
    encoding->desc.quality = desc->quality ? desc->quality : USUAL_QUALITY;
    encoding->desc.opaque |= self->encoder == &tsr_jpeg_encoder;
    encoding->state = tsr_alloc(1, self->encoder->state_bytes, error);
    self->spare_row = tsr_alloc(desc->width, sizeof *self->spare_row, error);
    if (!encoding->state || !self->spare_row)
        return TSR_ERROR_MEMORY;
    self->open = true;
    if (!desc->sink)
        TSR_TRY(tsr_output_open(&encoding->output, desc->path, error));
    return attempt(self, begin, NULL, error);
}

tsr_status tsr_writer_create(const tsr_writer_desc *desc, tsr_writer **writer, tsr_error *error)
{
    TSR_REQUIRE(writer, error);
    *writer = NULL;
    tsr_writer_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_writer_desc, &ours, desc, error));
    TSR_TRY(check_path(ours.path, error));
    TSR_TRY(about(ours.path, check_desc(&ours, error), error));
    const tsr_status status = start(&ours, writer, error);
    if (status) {
        tsr_writer_destroy(*writer);
        *writer = NULL;
    }
    return about(ours.path, status, error);
}

static tsr_status add_band(tsr_writer *self, const tsr_picture *theirs, tsr_error *error)
{
    tsr_picture band;
    TSR_TRY(TSR_DESC_READ(tsr_picture, &band, theirs, error));
    if (!self->encoding.error.status)
        TSR_TRY(check_band(&self->encoding.desc, self->rows_added, &band, error));
    return attempt(self, add_rows, &band, error);
}

tsr_status tsr_writer_add_band(tsr_writer *writer, const tsr_picture *band, tsr_error *error)
{
    TSR_REQUIRE(writer, error);
    return about(writer->path, add_band(writer, band, error), error);
}

static tsr_status finish(tsr_writer *self, tsr_error *error)
{
    const tsr_encoding *encoding = &self->encoding;
    if (!encoding->error.status && !self->open)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the file is finished already");
    if (!encoding->error.status && self->rows_added < encoding->desc.height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "only %u of %u rows have come", self->rows_added,
                        encoding->desc.height);
    return attempt(self, end, NULL, error);
}

tsr_status tsr_writer_finish(tsr_writer *writer, tsr_error *error)
{
    TSR_REQUIRE(writer, error);
    return about(writer->path, finish(writer, error), error);
}

void tsr_writer_destroy(tsr_writer *writer)
{
    if (!writer)
        return;
    if (writer->open && !writer->encoding.desc.sink)
        tsr_output_close(&writer->encoding.output, TSR_ERROR_CANCELLED, NULL);
    if (writer->encoding.state && writer->encoder->release)
        writer->encoder->release(writer->encoding.state);
    tsr_free(writer->encoding.state);
    tsr_free(writer->spare_row);
    tsr_free(writer);
}

static tsr_status describe(const tsr_picture *theirs, tsr_writer_desc *desc, tsr_error *error)
{
    tsr_picture picture;
    TSR_TRY(TSR_DESC_READ(tsr_picture, &picture, theirs, error));
    desc->width = picture.width, desc->height = picture.height;
    TSR_TRY(check_desc(desc, error));
    TSR_TRY(check_band(desc, 0, &picture, error));
    desc->opaque = desc->plane == TSR_PLANE_COLOR;
    for (size_t y = 0; y < picture.height && desc->opaque; y++)
        desc->opaque = tsr_all_opaque(picture.color + y * picture.width, picture.width);
    return TSR_OK;
}

tsr_status tsr_picture_write(const tsr_picture *picture, tsr_plane plane, const char *path, tsr_error *error)
{
    tsr_writer_desc desc = {TSR_DESC(tsr_writer_desc), .path = path, .plane = plane};
    tsr_writer *writer;
    TSR_TRY(check_path(path, error));
    TSR_TRY(about(path, describe(picture, &desc, error), error));
    TSR_TRY(tsr_writer_create(&desc, &writer, error));
    tsr_status status = tsr_writer_add_band(writer, picture, error);
    if (!status)
        status = tsr_writer_finish(writer, error);
    tsr_writer_destroy(writer);
    return status;
}
