/* The encoders behind a tsr_writer. */
#ifndef TSR_IO_WRITERS_ENCODER_H
#define TSR_IO_WRITERS_ENCODER_H

#include "io/writers/output.h"

#include <setjmp.h>
#include <tessera/io.h>

/* One file on its way. It stays where it is. */
typedef struct tsr_encoding {
    tsr_writer_desc desc; /* valid, with its defaults filled in */
    tsr_output output;    /* unless the desc has a sink */
    void *state;          /* the encoder's: zeros at first */
    tsr_error error;
    jmp_buf escape;
} tsr_encoding;

/* libpng and libjpeg can only fail by a jump, so every encoder does: it fills `error`, and jumps to `escape`. */
typedef struct tsr_encoder {
    size_t state_bytes;
    void (*begin)(tsr_encoding *encoding);
    void (*add_row)(tsr_encoding *encoding, const void *row);
    void (*end)(tsr_encoding *encoding);
    void (*release)(void *state); /* at any stage; may be NULL */
} tsr_encoder;

extern const tsr_encoder tsr_png_encoder, tsr_jpeg_encoder, tsr_npy_encoder;

/* Appends to the file or the sink, or jumps. */
void tsr_encoding_put(tsr_encoding *encoding, const void *data, size_t bytes);

#endif
