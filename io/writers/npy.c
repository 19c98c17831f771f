/* NumPy's .npy, version 1.0: a magic string, a Python literal that describes the array, and its bytes. */
#include "io/bytes.h"
#include "io/writers/encoder.h"

#include <stdio.h>

enum { HEADER_BYTES = 128, PREFIX_BYTES = 10 }; /* the data starts at a multiple of 64 */

/* Rows are gathered, since a system call for each would cost more than the copy. */
typedef struct npy_state {
    size_t count;
    uint32_t values[TSR_MAX_PICTURE_SIDE];
} npy_state;

static void begin(tsr_encoding *encoding)
{
    const tsr_writer_desc *desc = &encoding->desc;
    char header[HEADER_BYTES] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_BYTES - PREFIX_BYTES, 0};
    const int length =
        snprintf(header + PREFIX_BYTES, HEADER_BYTES - PREFIX_BYTES,
                 "{'descr': '%c%c4', 'fortran_order': False, 'shape': (%u, %u), }", TSR_BIG_ENDIAN_HOST ? '>' : '<',
                 desc->plane == TSR_PLANE_DEPTH ? 'f' : 'u', desc->height, desc->width);
    memset(header + PREFIX_BYTES + length, ' ', (size_t)(HEADER_BYTES - PREFIX_BYTES - length));
    header[HEADER_BYTES - 1] = '\n';
    tsr_encoding_put(encoding, header, sizeof header);
}

static void flush(tsr_encoding *encoding)
{
    npy_state *self = encoding->state;
    tsr_encoding_put(encoding, self->values, self->count * sizeof *self->values);
    self->count = 0;
}

static void add_row(tsr_encoding *encoding, const void *row)
{
    npy_state *self = encoding->state;
    if (self->count + encoding->desc.width > TSR_MAX_PICTURE_SIDE)
        flush(encoding);
    memcpy(self->values + self->count, row, encoding->desc.width * sizeof *self->values);
    self->count += encoding->desc.width;
}

const tsr_encoder tsr_npy_encoder = {sizeof(npy_state), begin, add_row, flush, NULL};
