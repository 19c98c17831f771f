/* Finished pictures, put together: beside each other, as an anaglyph, or scaled for a monitor.
 *
 * Each fills a window of one sample, whose keys are depths. `place` is where the whole source would lie, around the
 * window. A source has every plane that the window has; NULL stands for one in which nothing is. */
#ifndef TSR_COMPOSITE_PASTE_H
#define TSR_COMPOSITE_PASTE_H

#include "composite/layer.h"

void tsr_paste(const tsr_layer *window, tsr_rect place, const tsr_picture *source, uint32_t background);

/* Over the left eye's picture, takes green and blue from the right's. */
void tsr_paste_anaglyph(const tsr_layer *window, tsr_rect place, const tsr_picture *right, uint32_t background);

/* A pixel has the mean colour of those that it stands for, and the depth and id of the middle one. */
void tsr_paste_scaled(const tsr_layer *window, tsr_rect place, const tsr_picture *source);

#endif
