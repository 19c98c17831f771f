/* Half-open rectangles of pixels. Rows run from the top. */
#ifndef TSR_BASE_RECT_H
#define TSR_BASE_RECT_H

#include "base/maths.h"

#include <stdint.h>

typedef struct tsr_rect {
    int32_t left, top, right, bottom;
} tsr_rect;

static inline int32_t tsr_rect_width(tsr_rect rect)
{
    return rect.right - rect.left;
}

static inline int32_t tsr_rect_height(tsr_rect rect)
{
    return rect.bottom - rect.top;
}

static inline bool tsr_rect_empty(tsr_rect rect)
{
    return rect.right <= rect.left || rect.bottom <= rect.top;
}

static inline size_t tsr_rect_area(tsr_rect rect)
{
    return tsr_rect_empty(rect) ? 0 : (size_t)tsr_rect_width(rect) * (size_t)tsr_rect_height(rect);
}

static inline tsr_rect tsr_rect_intersect(tsr_rect a, tsr_rect b)
{
    return (tsr_rect){TSR_MAX(a.left, b.left), TSR_MAX(a.top, b.top), TSR_MIN(a.right, b.right),
                      TSR_MIN(a.bottom, b.bottom)};
}

static inline bool tsr_rects_overlap(tsr_rect a, tsr_rect b)
{
    return !tsr_rect_empty(tsr_rect_intersect(a, b));
}

static inline bool tsr_rect_contains(tsr_rect outer, tsr_rect inner)
{
    return outer.left <= inner.left && outer.top <= inner.top && inner.right <= outer.right &&
           inner.bottom <= outer.bottom;
}

/* The smallest rectangle around both. An empty one adds nothing. */
static inline tsr_rect tsr_rect_join(tsr_rect a, tsr_rect b)
{
    if (tsr_rect_empty(a) || tsr_rect_empty(b))
        return tsr_rect_empty(a) ? b : a;
    return (tsr_rect){TSR_MIN(a.left, b.left), TSR_MIN(a.top, b.top), TSR_MAX(a.right, b.right),
                      TSR_MAX(a.bottom, b.bottom)};
}

static inline tsr_rect tsr_rect_grow(tsr_rect rect, int32_t pixels)
{
    return (tsr_rect){rect.left - pixels, rect.top - pixels, rect.right + pixels, rect.bottom + pixels};
}

/* What `outer` has above, below, left and right of a rectangle within it. Any of the four may be empty. */
static inline void tsr_rect_around(tsr_rect inner, tsr_rect outer, tsr_rect around[4])
{
    around[0] = (tsr_rect){outer.left, outer.top, outer.right, inner.top};
    around[1] = (tsr_rect){outer.left, inner.bottom, outer.right, outer.bottom};
    around[2] = (tsr_rect){outer.left, inner.top, inner.left, inner.bottom};
    around[3] = (tsr_rect){inner.right, inner.top, outer.right, inner.bottom};
}

#endif
