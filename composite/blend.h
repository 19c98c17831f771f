/* The "over" operator (Porter and Duff, "Compositing digital images", 1984). A run of pixels stays in floats while any
 * number of layers are blended over it, so it is rounded once. */
#ifndef TSR_COMPOSITE_BLEND_H
#define TSR_COMPOSITE_BLEND_H

#include <stddef.h>
#include <stdint.h>

enum { TSR_BLEND_PIXELS = 256 };

typedef struct tsr_blend {
    float channels[4][TSR_BLEND_PIXELS]; /* premultiplied, from 0 to 255 */
} tsr_blend;

void tsr_blend_begin(tsr_blend *blend, const uint32_t *straight, size_t count);
void tsr_blend_add(tsr_blend *blend, size_t first, const uint32_t *premultiplied, size_t count);
void tsr_blend_end(const tsr_blend *blend, uint32_t *straight, size_t count);

/* Turns any number of premultiplied pixels into straight ones, over one straight colour. */
void tsr_blend_over_color(uint32_t *pixels, size_t count, uint32_t beneath);

#endif
