/* What it means to draw a triangle. Every path of every instruction set gives the bits that these formulas give.
 *
 * Vertices snap to 1/256 pixel. Edge functions are exact integers, and a sample on an edge belongs to the triangle only
 * if that is a top or left edge, so triangles that share an edge neither overlap nor leave a gap. The key is a plane
 * through one vertex, kept within the vertices' own range. Only integers ever depend on the tile. */
#ifndef TSR_RASTER_CPU_TRIANGLE_H
#define TSR_RASTER_CPU_TRIANGLE_H

#include "raster/cpu/tile.h"

#include <stdlib.h>

/* One row of a matrix times a point, for scalars or vectors. Rounding is monotonic, so the same sum over a box's
 * corners bounds it exactly. */
#define TSR_ROW_TIMES(row, x, y, z) ((row)[0] * (x) + (row)[1] * (y) + ((row)[2] * (z) + (row)[3]))

/* The first pixel whose sample is not before a coordinate, for scalars or vectors. */
#define TSR_PIXEL_FROM(subpixels) (((subpixels) + (TSR_SUBPIXELS - 1)) >> TSR_SUBPIXEL_BITS)

typedef struct tsr_point {
    int32_t x, y; /* in subpixels from the tile's origin */
    float key;
} tsr_point;

static inline tsr_point tsr_point_from_sample(const tsr_tile *tile, tsr_point point, uint32_t sample)
{
    return (tsr_point){point.x - tile->sample_offsets[sample][0], point.y - tile->sample_offsets[sample][1], point.key};
}

/* The pixel (x, y) of the tile is inside where at_origin + x * step_x + y * step_y >= 0. */
typedef struct tsr_edge {
    int64_t at_origin;
    int32_t step_x, step_y;
} tsr_edge;

typedef struct tsr_triangle {
    tsr_edge edges[3];
    tsr_point first;
    float slope_x, slope_y; /* of the key, for each subpixel */
    float least_key, greatest_key;
} tsr_triangle;

/* The tile's pixels that the triangle may cover. */
static inline tsr_rect tsr_triangle_rect(const tsr_tile *tile, const tsr_point points[3])
{
    const tsr_point a = points[0], b = points[1], c = points[2];
    const int32_t left = TSR_MIN(TSR_MIN(a.x, b.x), c.x), right = TSR_MAX(TSR_MAX(a.x, b.x), c.x);
    const int32_t top = TSR_MIN(TSR_MIN(a.y, b.y), c.y), bottom = TSR_MAX(TSR_MAX(a.y, b.y), c.y);
    return tsr_rect_intersect(
        (tsr_rect){TSR_PIXEL_FROM(left), TSR_PIXEL_FROM(top), TSR_PIXEL_FROM(right), TSR_PIXEL_FROM(bottom)},
        (tsr_rect){0, 0, tile->window.width, tile->window.height});
}

/* What decides which path draws a triangle fastest, in subpixels. */
typedef struct tsr_shape {
    int64_t area;   /* twice it, with the winding's sign */
    int32_t length; /* the longer side of its bounds */
    bool tall;      /* whether that is the vertical one */
} tsr_shape;

static inline tsr_shape tsr_triangle_shape(const tsr_point points[3])
{
    const tsr_point a = points[0], b = points[1], c = points[2];
    const int32_t width = TSR_MAX(TSR_MAX(a.x, b.x), c.x) - TSR_MIN(TSR_MIN(a.x, b.x), c.x);
    const int32_t height = TSR_MAX(TSR_MAX(a.y, b.y), c.y) - TSR_MIN(TSR_MIN(a.y, b.y), c.y);
    return (tsr_shape){(int64_t)(b.x - a.x) * (c.y - a.y) - (int64_t)(c.x - a.x) * (b.y - a.y), TSR_MAX(width, height),
                       height > width};
}

static inline tsr_edge tsr_edge_between(tsr_point from, tsr_point to, int32_t winding)
{
    const int32_t step_x = (from.y - to.y) * winding, step_y = (to.x - from.x) * winding;
    const int32_t top_or_left = step_x + (step_y > 0) > 0;
    /* Samples are whole pixels apart, so the bits below a pixel never change the sign. */
    const int64_t exact = top_or_left - 1 - (int64_t)step_x * from.x - (int64_t)step_y * from.y;
    return (tsr_edge){exact >> TSR_SUBPIXEL_BITS, step_x, step_y};
}

/* The vertex that the key's plane goes through. A long triangle may end beside the eye, far off the picture, where the
 * key is so large that its rounding would swamp the keys that are seen; there the vertex of the smallest key leads. */
static inline int tsr_triangle_leader(const tsr_point points[3])
{
    enum { LONG_SPAN = 1 << 17 }; /* in subpixels; no batch of small triangles holds such a one */
    int32_t spans = 0;
    for (int i = 1; i < 3; i++)
        spans |= abs(points[i].x - points[0].x) | abs(points[i].y - points[0].y);
    if (spans < LONG_SPAN)
        return 0;
    const int leader = fabsf(points[1].key) < fabsf(points[0].key);
    return fabsf(points[2].key) < fabsf(points[leader].key) ? 2 : leader;
}

/* False if the triangle has no area. */
static inline bool tsr_triangle_set_up(tsr_triangle *triangle, const tsr_point points[3])
{
    const int leader = tsr_triangle_leader(points);
    const tsr_point a = points[leader], b = points[(leader + 1) % 3], c = points[(leader + 2) % 3];
    const int32_t x1 = b.x - a.x, y1 = b.y - a.y, x2 = c.x - a.x, y2 = c.y - a.y;
    const int64_t area = (int64_t)x1 * y2 - (int64_t)x2 * y1;
    if (!area)
        return false;
    const int32_t winding = area > 0 ? 1 : -1;
    const float per_area = 1 / (float)area, key1 = b.key - a.key, key2 = c.key - a.key;
    *triangle = (tsr_triangle){
        .edges = {tsr_edge_between(a, b, winding), tsr_edge_between(b, c, winding), tsr_edge_between(c, a, winding)},
        .first = a,
        .slope_x = (key1 * (float)y2 - key2 * (float)y1) * per_area,
        .slope_y = (key2 * (float)x1 - key1 * (float)x2) * per_area,
        .least_key = TSR_MIN(TSR_MIN(a.key, b.key), c.key),
        .greatest_key = TSR_MAX(TSR_MAX(a.key, b.key), c.key)};
    return true;
}

static inline float tsr_triangle_key(const tsr_triangle *triangle, int32_t x, int32_t y)
{
    const float in_column = triangle->first.key + triangle->slope_x * (float)(x * TSR_SUBPIXELS - triangle->first.x);
    const float key = in_column + triangle->slope_y * (float)(y * TSR_SUBPIXELS - triangle->first.y);
    return TSR_CLAMP(key, triangle->least_key, triangle->greatest_key);
}

#endif
