/* Pixels on their way in from a GPU or an application, and out to an application's buffer. */
#ifndef TSR_COMPOSITE_FOREIGN_H
#define TSR_COMPOSITE_FOREIGN_H

#include "composite/layer.h"

/* For a layer of one sample: nothing is anywhere. */
void tsr_layer_clear(const tsr_layer *layer, uint32_t background);

/* Writes every pixel of a layer of one sample: those that `from` has, and nothing elsewhere. Without an id plane,
 * whatever is there has `usual_id`. */
void tsr_layer_import(const tsr_layer *layer, const tsr_foreign_layer *from, uint32_t background, uint32_t usual_id);

/* The same for premultiplied colours alone, which are blended over the background. */
void tsr_layer_import_over(const tsr_layer *layer, const tsr_foreign_layer *from, uint32_t background);

/* Where the rows of an application's plane lie. */
typedef struct tsr_row_order {
    size_t top_row_at;      /* in bytes from its start */
    ptrdiff_t stride_bytes; /* to the row below */
} tsr_row_order;

/* Checks what the application says of its plane. */
tsr_status tsr_row_order_of(uint32_t width, uint32_t height, size_t stride_bytes, tsr_pixel_format format,
                            bool bottom_up, tsr_row_order *rows, tsr_error *error);

typedef struct tsr_output {
    char *top_row; /* NULL: there is no such buffer */
    ptrdiff_t stride_bytes;
    int32_t top, bottom; /* the rows of the picture that it holds */
    bool bgra;
} tsr_output;

/* Copies the colours of sample 0 to their place in the buffer. */
void tsr_layer_export(const tsr_layer *layer, const tsr_output *output);

#endif
