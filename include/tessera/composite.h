/* Compositing alone: submit a frame with a `layer_count`, hand in that many layers, and map the merged picture. */
#ifndef TESSERA_COMPOSITE_H
#define TESSERA_COMPOSITE_H

#include <tessera/frame.h>

/* Pixels that the application has drawn. No alignment is needed. */
typedef struct tsr_layer_desc {
    size_t struct_size;
    uint32_t left, top, width, height; /* within the picture; an empty layer needs no planes */
    const void *color;                 /* four bytes a pixel; premultiplied in a frame that blends */
    /* The nearer pixel wins, then the lower id. In a frame with a scene or a renderer, it is the distance along the
     * view axis. In one without, any measure that rises with distance will do, such as OpenGL's, and the picture has
     * the same. A frame that blends does not read it. */
    const float *depth;
    const uint32_t *ids; /* NULL: the layer's index; across ranks, plus the rank times its layer_count */
    float far_depth;     /* this depth or more means that nothing is there, as 1 does in OpenGL; 0: infinity */
    size_t stride_bytes; /* from one row to the next, in every plane; 0: tightly packed */
    tsr_pixel_format format;
    bool bottom_up; /* the bottom row comes first, as from glReadPixels */
    /* The planes stay as they are until the frame has ended, so they need not be copied. A release outside a callback
     * waits for that end; a cancel does not. It speeds up a frame across ranks that has this layer alone. */
    bool borrowed;
} tsr_layer_desc;

/* The names that a frame's `composite` takes, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_schedule_name(size_t index);

/* Says whether a frame would accept this `composite`. Any thread. */
TSR_API tsr_status tsr_schedule_check(const char *composite, tsr_error *error);

/* Copies the layer in, unless it is borrowed, and merges what can be merged, on the workers. Each `index` below the
 * frame's `layer_count` is handed in once, in any order. A call that fails does not count; but if a frame across ranks
 * still lacks a layer, that frame then fails on all of them, with this error. Any of the application's threads, several
 * at once. */
TSR_API tsr_status tsr_frame_add_layer(tsr_frame *frame, uint32_t index, const tsr_layer_desc *desc, tsr_error *error);

#endif
