/* Draws one long, thin triangle, as CAD programs export for pipes and fillets. The lanes run along it, and each tries
 * only the few pixels beside the longest edge. Columns of vectors would be nearly empty. */
#include "raster/cpu/fragments.h"

#define SLACK 0.01F /* in pixels; far more than the rounding of a course */

/* A band that holds the triangle. At step t along the axis it starts `start + t * slope` pixels across. */
typedef struct course {
    bool down; /* whether the axis is y */
    float start, slope;
    int32_t tries;      /* the most samples across the band */
    int32_t first, end; /* the steps at which the band may be in the tile */
} course;

V_INLINE course course_of(const tsr_point points[3], tsr_rect rect, tsr_shape shape)
{
    const bool down = shape.tall;
    int32_t along[3], across[3];
    for (int i = 0; i < 3; i++)
        along[i] = down ? points[i].y : points[i].x, across[i] = down ? points[i].x : points[i].y;
    const int from = abs(along[1] - along[0]) == shape.length ? 0 : abs(along[2] - along[1]) == shape.length ? 1 : 2;
    const int to = (from + 1) % 3;
    const double per_length = 1.0 / (along[to] - along[from]), slope = (across[to] - across[from]) * per_length;
    /* From the longest edge to the third vertex. */
    const double thickness = (double)(down ? -shape.area : shape.area) * per_length / TSR_SUBPIXELS;
    const double start = (across[from] - along[from] * slope) / TSR_SUBPIXELS + TSR_MIN(thickness, 0) - SLACK;
    course self = {.down = down,
                   .start = (float)start,
                   .slope = (float)slope,
                   .tries = (int32_t)(fabs(thickness) + 2 * SLACK) + 1,
                   .first = down ? rect.top : rect.left,
                   .end = down ? rect.bottom : rect.right};
    if (fabs(slope) > 1.0 / TSR_TILE_SIDE) {
        const double enters = ((down ? rect.left : rect.top) - self.tries - start) / slope;
        const double leaves = ((down ? rect.right : rect.bottom) - start) / slope;
        self.first = (int32_t)TSR_CLAMP(TSR_MIN(enters, leaves), self.first, self.end);
        self.end = (int32_t)TSR_CLAMP(TSR_MAX(enters, leaves) + 1, self.first, self.end);
    }
    return self;
}

void V_NAME(tsr_draw_thin_triangle)(tsr_tile *tile, uint32_t plane, const tsr_point points[3], tsr_rect rect,
                                    tsr_shape shape, uint32_t reference)
{
    const course band = course_of(points, rect, shape);
    tsr_triangle triangle;
    if (band.first == band.end || !tsr_triangle_set_up(&triangle, points))
        return;
    fragment_list found;
    found.count = 0;
    const vint room = v_int(band.down ? tile->window.width : tile->window.height);
    for (int32_t first = band.first; first < band.end; first += LANES) {
        const vint along = v_lane_numbers() + first;
        vint across = v_round(band.start + 0.5F + band.slope * v_to_float(along));
        for (int32_t tried = 0; tried < band.tries; tried++, across += 1) {
            const vint x = band.down ? across : along, y = band.down ? along : across;
            /* So near a thin triangle, all edge functions fit in 32 bits, even where their terms wrap. */
            vint signs = across;
#pragma GCC unroll 3
            for (const tsr_edge *edge = triangle.edges; edge < triangle.edges + 3; edge++)
                signs |= (int32_t)edge->at_origin + x * edge->step_x + y * edge->step_y;
            const vmask inside = v_less_int(v_int(-1), signs) & v_less_int(across, room) & v_first(band.end - first);
            const vfloat in_column =
                triangle.first.key + triangle.slope_x * v_to_float(x * TSR_SUBPIXELS - triangle.first.x);
            const vfloat key = in_column + triangle.slope_y * v_to_float(y * TSR_SUBPIXELS - triangle.first.y);
            add_fragments(tile, &found, inside, y * TSR_TILE_STRIDE + x + (int32_t)plane,
                          v_clamp(key, v_float(triangle.least_key), v_float(triangle.greatest_key)),
                          v_int((int32_t)reference));
        }
    }
    put_fragments(tile, &found);
}
