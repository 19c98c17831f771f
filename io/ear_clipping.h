/* Triangulates a plane polygon, which may be concave, repeat its corners, and reach its holes over bridges. */
#ifndef TSR_IO_EAR_CLIPPING_H
#define TSR_IO_EAR_CLIPPING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct tsr_point {
    double x, y;
} tsr_point;

/* The caller sets `point` and `vertex`, and leaves the rest zero. */
typedef struct tsr_corner {
    tsr_point point;
    uint32_t vertex;
    uint32_t previous, next;
    bool obstacle; /* not convex, so that it may lie in another corner's ear */
    bool queued;   /* waits to be tried as an ear */
    bool clipped;
    bool postponed; /* lost a neighbour while it waited */
} tsr_corner;

/* The memory that must start at `corners`. */
size_t tsr_ear_clipping_bytes(size_t count);

/* The corners run anticlockwise, and are three at least. Writes the vertices of count - 2 triangles, in O(n log n) time
 * at worst, also for an outline that crosses itself and so has no right answer. */
void tsr_clip_ears(tsr_corner *corners, size_t count, uint32_t *indices);

#endif
