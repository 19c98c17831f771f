/* Projects a cluster's vertices one at a time, and clips its triangles to the near plane and the guard band
 * (Sutherland and Hodgman, "Reentrant polygon clipping", 1974). */
#include "raster/cpu/kernels.h"

/* Beyond the guard band, so that no vertex that is drawn unclipped in one triangle is cut off in its neighbour; and
 * near enough that an edge's steps across a tile fit in 32 bits. */
#define CLIP_BAND 0x1.7p22

enum {
    PLANES = 5,
    MOST_CORNERS = 16, /* 3 + PLANES, were it not for rounding */
    /* Where a vertex lies. A triangle whose vertices share one of the first five is not seen. */
    TOO_NEAR = 1,
    LEFT = 2,
    RIGHT = 4,
    ABOVE = 8,
    BELOW = 16,
    NEEDS_CLIPPING = 32,
    NOT_FINITE = 64,
};

typedef struct corner {
    double x, y, distance; /* as the projection's rows give them */
    tsr_point point;
    uint32_t where;
} corner;

static corner project(const tsr_tile *tile, const tsr_projection *projection, const tsr_vertex *vertex)
{
    const float x = TSR_ROW_TIMES(projection->rows[0], vertex->x, vertex->y, vertex->z);
    const float y = TSR_ROW_TIMES(projection->rows[1], vertex->x, vertex->y, vertex->z);
    const float distance = TSR_ROW_TIMES(projection->rows[2], vertex->x, vertex->y, vertex->z);
    const float scale = projection->orthographic ? 1 : 1 / distance, across = x * scale, down = y * scale;
    corner result = {.x = x, .y = y, .distance = distance};
    if (!(distance >= projection->near_distance))
        result.where = TOO_NEAR | NEEDS_CLIPPING;
    else if (fabsf(across) < 0x1p23F && fabsf(down) < 0x1p23F)
        result.point =
            (tsr_point){(int32_t)lrintf(across) - tile->window.origin[0],
                        (int32_t)lrintf(down) - tile->window.origin[1], projection->orthographic ? -distance : scale};
    if (!(fabsf(across) <= TSR_GUARD_BAND && fabsf(down) <= TSR_GUARD_BAND))
        result.where |= NEEDS_CLIPPING;
    if (!isfinite(result.x + result.y + result.distance))
        result.where |= NOT_FINITE;
    /* The tile's sides as planes through the eye, a pixel out. */
    const double divisor = projection->orthographic ? 1 : distance;
    const double left = tile->window.origin[0] - TSR_SUBPIXELS,
                 right = tile->window.origin[0] + tile->window.width * TSR_SUBPIXELS;
    const double top = tile->window.origin[1] - TSR_SUBPIXELS,
                 bottom = tile->window.origin[1] + tile->window.height * TSR_SUBPIXELS;
    result.where |= (x < left * divisor ? LEFT : 0U) | (x > right * divisor ? RIGHT : 0U) |
                    (y < top * divisor ? ABOVE : 0U) | (y > bottom * divisor ? BELOW : 0U);
    return result;
}

static double inside_by(const tsr_projection *projection, const corner *at, int plane)
{
    if (plane == 0)
        return at->distance - projection->near_distance;
    const double band = CLIP_BAND * (projection->orthographic ? 1 : at->distance), along = plane <= 2 ? at->x : at->y;
    return plane % 2 ? band - along : band + along;
}

/* Always from the inside out, so that both triangles of an edge get the same point. */
static corner cut(const tsr_tile *tile, const tsr_projection *projection, const corner *in, const corner *out,
                  int plane)
{
    const double depth_in = inside_by(projection, in, plane);
    const double share = depth_in / (depth_in - inside_by(projection, out, plane));
    const double nearest = fmax(fmin(in->distance, out->distance), projection->near_distance);
    corner result = {.x = in->x + share * (out->x - in->x),
                     .y = in->y + share * (out->y - in->y),
                     .distance = fmax(in->distance + share * (out->distance - in->distance), nearest)};
    const double divisor = projection->orthographic ? 1 : result.distance;
    const double across = result.x / divisor, down = result.y / divisor;
    const float distance = (float)result.distance;
    result.point = (tsr_point){(int32_t)lrint(TSR_CLAMP(across, -CLIP_BAND, CLIP_BAND)) - tile->window.origin[0],
                               (int32_t)lrint(TSR_CLAMP(down, -CLIP_BAND, CLIP_BAND)) - tile->window.origin[1],
                               projection->orthographic ? -distance : 1 / distance};
    return result;
}

/* Returns the number of corners that are left in polygons[PLANES % 2]. */
static int clip(const tsr_tile *tile, const tsr_projection *projection, corner polygons[2][MOST_CORNERS])
{
    int count = 3;
    for (int plane = 0; plane < PLANES; plane++) {
        const corner *from = polygons[plane % 2];
        corner *to = polygons[1 - plane % 2];
        int kept = 0;
        for (int i = 0; i < count && kept + 2 <= MOST_CORNERS; i++) {
            const corner *here = &from[i], *next = &from[i + 1 < count ? i + 1 : 0];
            const bool here_inside = inside_by(projection, here, plane) >= 0;
            if (here_inside)
                to[kept++] = *here;
            if (here_inside != (inside_by(projection, next, plane) >= 0))
                to[kept++] = cut(tile, projection, here_inside ? here : next, here_inside ? next : here, plane);
        }
        count = kept;
    }
    return count;
}

void tsr_draw_cluster_clipped(tsr_tile *tile, uint32_t first_reference, tsr_triangle_kernel *draw_triangle)
{
    const tsr_visit *visit = tsr_tile_visit_of(tile, first_reference);
    corner vertices[TSR_CLUSTER_VERTICES];
    for (size_t i = 0; i < visit->vertex_count; i++)
        vertices[i] = project(tile, visit->projection, &visit->vertices[i]);
    for (uint32_t i = 0; i < visit->triangle_count; i++) {
        const corner *a = &vertices[tsr_corner(visit->corners[i], 0)], *b = &vertices[tsr_corner(visit->corners[i], 1)],
                     *c = &vertices[tsr_corner(visit->corners[i], 2)];
        const uint32_t any = a->where | b->where | c->where;
        if (a->where & b->where & c->where & (NEEDS_CLIPPING - 1) || any & NOT_FINITE)
            continue;
        if (!(any & NEEDS_CLIPPING)) {
            draw_triangle(tile, (const tsr_point[]){a->point, b->point, c->point}, first_reference + i);
            continue;
        }
        corner polygons[2][MOST_CORNERS];
        polygons[0][0] = *a, polygons[0][1] = *b, polygons[0][2] = *c;
        const int count = clip(tile, visit->projection, polygons);
        const corner *fan = polygons[PLANES % 2];
        for (int last = 2; last < count; last++)
            draw_triangle(tile, (const tsr_point[]){fan[0].point, fan[last - 1].point, fan[last].point},
                          first_reference + i);
    }
}
