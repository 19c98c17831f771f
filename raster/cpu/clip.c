/* Projects a cluster's vertices one at a time, and clips its triangles or lines to the near plane, the guard band and
 * the clip planes (Sutherland and Hodgman, "Reentrant polygon clipping", 1974). */
#include "raster/cpu/kernels.h"

/* Beyond the guard band, so that no vertex that is drawn unclipped in one triangle is cut off in its neighbour; and
 * near enough that an edge's steps across a tile fit in 32 bits. */
#define CLIP_BAND 0x1.7p22

enum {
    OWN_PLANES = 5,    /* the near plane and the guard band; the frame's clip planes follow */
    MOST_CORNERS = 24, /* 3 and one for each plane, were it not for rounding */
    /* Where a vertex lies. A primitive whose vertices share one of the first five is not seen. */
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
    float inside_by[TSR_MAX_CLIP_PLANES];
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
    for (uint32_t plane = 0; plane < tile->window.clip_count; plane++) {
        result.inside_by[plane] = TSR_ROW_TIMES(tile->window.clip_rows[plane], vertex->x, vertex->y, vertex->z);
        result.where |= result.inside_by[plane] < 0 ? NEEDS_CLIPPING : 0U;
    }
    if (!isfinite(result.x + result.y + result.distance))
        result.where |= NOT_FINITE;
    /* The tile's sides as planes through the eye, a pixel and a line's radius out. */
    const tsr_window *window = &tile->window;
    const double divisor = projection->orthographic ? 1 : distance, out = TSR_SUBPIXELS + window->radius;
    const double left = window->origin[0] - out, right = window->origin[0] + (window->width - 1) * TSR_SUBPIXELS + out;
    const double top = window->origin[1] - out, bottom = window->origin[1] + (window->height - 1) * TSR_SUBPIXELS + out;
    result.where |= (x < left * divisor ? LEFT : 0U) | (x > right * divisor ? RIGHT : 0U) |
                    (y < top * divisor ? ABOVE : 0U) | (y > bottom * divisor ? BELOW : 0U);
    return result;
}

static double inside_by(const tsr_projection *projection, const corner *at, int plane)
{
    if (plane >= OWN_PLANES)
        return at->inside_by[plane - OWN_PLANES];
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
    for (uint32_t i = 0; i < tile->window.clip_count; i++)
        result.inside_by[i] = (float)(in->inside_by[i] + share * ((double)out->inside_by[i] - in->inside_by[i]));
    const double divisor = projection->orthographic ? 1 : result.distance;
    const double across = result.x / divisor, down = result.y / divisor;
    const float distance = (float)result.distance;
    result.point = (tsr_point){(int32_t)lrint(TSR_CLAMP(across, -CLIP_BAND, CLIP_BAND)) - tile->window.origin[0],
                               (int32_t)lrint(TSR_CLAMP(down, -CLIP_BAND, CLIP_BAND)) - tile->window.origin[1],
                               projection->orthographic ? -distance : 1 / distance};
    return result;
}

static int plane_count(const tsr_tile *tile)
{
    return OWN_PLANES + (int)tile->window.clip_count;
}

/* Returns the number of corners that are left in the polygon that the last plane writes. */
static int clip(const tsr_tile *tile, const tsr_projection *projection, corner polygons[2][MOST_CORNERS])
{
    int count = 3;
    for (int plane = 0; plane < plane_count(tile); plane++) {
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

static void project_all(const tsr_tile *tile, const tsr_visit *visit, corner *vertices)
{
    for (size_t i = 0; i < visit->vertex_count; i++)
        vertices[i] = project(tile, visit->projection, &visit->vertices[i]);
}

static void draw_samples(tsr_tile *tile, tsr_triangle_kernel *draw_triangle, const corner *const corners[3],
                         uint32_t reference)
{
    for (uint32_t sample = 0; sample < tile->samples; sample++) {
        tsr_point points[3];
        for (int i = 0; i < 3; i++)
            points[i] = tsr_point_from_sample(tile, corners[i]->point, sample);
        draw_triangle(tile, sample * tile->plane_stride, points, reference);
    }
}

void tsr_draw_cluster_clipped(tsr_tile *tile, uint32_t first_reference, tsr_triangle_kernel *draw_triangle)
{
    const tsr_visit *visit = tsr_tile_visit_of(tile, first_reference);
    corner vertices[TSR_CLUSTER_VERTICES];
    project_all(tile, visit, vertices);
    for (uint32_t i = 0; i < visit->triangle_count; i++) {
        const corner *a = &vertices[tsr_corner(visit->corners[i], 0)], *b = &vertices[tsr_corner(visit->corners[i], 1)],
                     *c = &vertices[tsr_corner(visit->corners[i], 2)];
        const uint32_t any = a->where | b->where | c->where;
        if (a->where & b->where & c->where & (NEEDS_CLIPPING - 1) || any & NOT_FINITE)
            continue;
        if (!(any & NEEDS_CLIPPING)) {
            draw_samples(tile, draw_triangle, (const corner *[]){a, b, c}, first_reference + i);
            continue;
        }
        corner polygons[2][MOST_CORNERS];
        polygons[0][0] = *a, polygons[0][1] = *b, polygons[0][2] = *c;
        const int count = clip(tile, visit->projection, polygons);
        const corner *fan = polygons[plane_count(tile) % 2];
        for (int last = 2; last < count; last++)
            draw_samples(tile, draw_triangle, (const corner *[]){fan, &fan[last - 1], &fan[last]}, first_reference + i);
    }
}

/* False if nothing is left. */
static bool clip_line(const tsr_tile *tile, const tsr_projection *projection, corner ends[2])
{
    for (int plane = 0; plane < plane_count(tile); plane++) {
        const bool inside[2] = {inside_by(projection, &ends[0], plane) >= 0,
                                inside_by(projection, &ends[1], plane) >= 0};
        if (!inside[0] && !inside[1])
            return false;
        if (inside[0] != inside[1])
            ends[inside[0]] = cut(tile, projection, &ends[inside[1]], &ends[inside[0]], plane);
    }
    return true;
}

void tsr_draw_lines_clipped(tsr_tile *tile, uint32_t first_reference, tsr_line_kernel *draw_line)
{
    const tsr_visit *visit = tsr_tile_visit_of(tile, first_reference);
    corner vertices[TSR_CLUSTER_VERTICES];
    project_all(tile, visit, vertices);
    for (uint32_t i = 0; i < visit->triangle_count; i++) {
        corner ends[2] = {vertices[tsr_corner(visit->corners[i], 0)], vertices[tsr_corner(visit->corners[i], 1)]};
        const uint32_t any = ends[0].where | ends[1].where;
        if (ends[0].where & ends[1].where & (NEEDS_CLIPPING - 1) || any & NOT_FINITE ||
            (any & NEEDS_CLIPPING && !clip_line(tile, visit->projection, ends)))
            continue;
        for (uint32_t sample = 0; sample < tile->samples; sample++)
            draw_line(tile, sample * tile->plane_stride,
                      (const tsr_point[]){tsr_point_from_sample(tile, ends[0].point, sample),
                                          tsr_point_from_sample(tile, ends[1].point, sample)},
                      first_reference + i);
    }
}
