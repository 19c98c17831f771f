/* Baseline JPEG, through libjpeg-turbo. Colours are subsampled only on request, since that smears thin lines and text.
 * The Huffman tables are the standard ones, since fitted ones need the whole picture in memory. */
#include "base/error.h"
#include "io/writers/encoder.h"

#include <stdio.h>

#include <jpeglib.h> /* needs FILE */

typedef struct jpeg_state {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_destination_mgr destination;
    JOCTET buffer[64 << 10];
} jpeg_state;

/* The picture is valid, so libjpeg can only have run out of memory. */
static void on_error(j_common_ptr jpeg)
{
    tsr_encoding *encoding = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    tsr_error_set(&encoding->error, TSR_ERROR_MEMORY, "out of memory (libjpeg: %s)", message);
    longjmp(encoding->escape, 1);
}

static void on_message(j_common_ptr jpeg)
{
    (void)jpeg;
}

static jpeg_state *state_of(j_compress_ptr jpeg)
{
    return ((tsr_encoding *)jpeg->client_data)->state;
}

static void rewind_buffer(j_compress_ptr jpeg)
{
    jpeg->dest->next_output_byte = state_of(jpeg)->buffer;
    jpeg->dest->free_in_buffer = sizeof state_of(jpeg)->buffer;
}

static boolean on_full(j_compress_ptr jpeg)
{
    tsr_encoding_put(jpeg->client_data, state_of(jpeg)->buffer, sizeof state_of(jpeg)->buffer);
    rewind_buffer(jpeg);
    return TRUE;
}

static void on_end(j_compress_ptr jpeg)
{
    const jpeg_state *self = state_of(jpeg);
    tsr_encoding_put(jpeg->client_data, self->buffer, sizeof self->buffer - jpeg->dest->free_in_buffer);
}

static void begin(tsr_encoding *encoding)
{
    jpeg_state *self = encoding->state;
    j_compress_ptr jpeg = &self->jpeg;
    jpeg->err = jpeg_std_error(&self->errors);
    self->errors.error_exit = on_error, self->errors.output_message = on_message;
    jpeg->client_data = encoding;
    jpeg_create_compress(jpeg);
    self->destination = (struct jpeg_destination_mgr){
        .init_destination = rewind_buffer, .empty_output_buffer = on_full, .term_destination = on_end};
    jpeg->dest = &self->destination;
    jpeg->image_width = encoding->desc.width, jpeg->image_height = encoding->desc.height;
    jpeg->input_components = 4, jpeg->in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, (int)encoding->desc.quality, TRUE);
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = encoding->desc.half_chroma ? 2 : 1;
    jpeg_start_compress(jpeg, TRUE);
}

static void add_row(tsr_encoding *encoding, const void *row)
{
    jpeg_write_scanlines(&((jpeg_state *)encoding->state)->jpeg, (JSAMPROW[]){(JSAMPROW)row}, 1);
}

static void end(tsr_encoding *encoding)
{
    jpeg_finish_compress(&((jpeg_state *)encoding->state)->jpeg);
}

static void release(void *state)
{
    jpeg_destroy_compress(&((jpeg_state *)state)->jpeg);
}

const tsr_encoder tsr_jpeg_encoder = {sizeof(jpeg_state), begin, add_row, end, release};
