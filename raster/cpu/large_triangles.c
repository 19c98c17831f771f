/* Draws one triangle with a pixel in each lane, down columns that are a vector wide. */
#include "base/simd.h"
#include "raster/cpu/kernels.h"

typedef struct column {
    int32_t top, bottom;
    int32_t at_left[3]; /* the edges' values in the tile's row 0; they may wrap, but are right from `top` on */
    int32_t step_x[3], step_y[3];
} column;

/* Narrows the column to the rows that the edge leaves. Where the edge then crosses the column, its values fit in 32
 * bits; where it does not, it is dropped. */
V_INLINE void cut_by_edge(column *self, int which, const tsr_edge *edge, int32_t x)
{
    const int64_t at_left = edge->at_origin + (int64_t)x * edge->step_x;
    const int64_t across = (int64_t)edge->step_x * (LANES - 1),
                  down = (int64_t)edge->step_y * (self->bottom - 1 - self->top);
    const int64_t at_top = at_left + (int64_t)self->top * edge->step_y;
    const int64_t best_at_top = at_top + TSR_MAX(across, 0), best_at_bottom = best_at_top + down;
    const int32_t crosses = -(at_top + TSR_MIN(across, 0) + TSR_MIN(down, 0) < 0);
    self->at_left[which] = (int32_t)at_left & crosses;
    self->step_x[which] = edge->step_x & crosses, self->step_y[which] = edge->step_y & crosses;
    if ((best_at_top & best_at_bottom) < 0)
        self->bottom = self->top;
    else if (best_at_top < 0)
        self->top = self->bottom - 1 - (int32_t)best_at_bottom / edge->step_y;
    else if (best_at_bottom < 0)
        self->bottom = self->top + 1 + (int32_t)best_at_top / -edge->step_y;
}

static void settle_ties(tsr_tile *tile, uint32_t first_pixel, uint32_t lanes, uint32_t reference)
{
    for (; lanes; lanes &= lanes - 1)
        tsr_tile_settle_tie(tile, first_pixel + (uint32_t)__builtin_ctz(lanes), reference);
}

V_INLINE void fill_column(tsr_tile *tile, const tsr_triangle *triangle, const column *self, int32_t x,
                          uint32_t reference)
{
    vint edges[3];
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++)
        edges[i] = self->at_left[i] + self->top * self->step_y[i] + v_lane_numbers() * self->step_x[i];
    const vfloat across = v_to_float((v_lane_numbers() + x) * TSR_SUBPIXELS - triangle->first.x);
    const vfloat in_column = triangle->first.key + triangle->slope_x * across, slope_y = v_float(triangle->slope_y);
    const vfloat least = v_float(triangle->least_key), greatest = v_float(triangle->greatest_key);
    vfloat down = v_float((float)(self->top * TSR_SUBPIXELS - triangle->first.y)); /* below 2^24, so exact */
    const uint32_t end = (uint32_t)(self->bottom * TSR_TILE_STRIDE);
    for (uint32_t pixel = (uint32_t)(self->top * TSR_TILE_STRIDE + x); pixel < end; pixel += TSR_TILE_STRIDE) {
        const vmask inside = v_less_int(v_int(-1), edges[0] | edges[1] | edges[2]);
        const vfloat key = v_clamp(in_column + slope_y * down, least, greatest), old = v_load(tile->keys + pixel);
        const vmask nearer = inside & v_less(old, key);
        const uint32_t ties = v_bits(inside & v_equal(old, key));
        v_update(tile->keys + pixel, nearer, (vint)key);
        v_update(tile->references + pixel, nearer, v_int((int32_t)reference));
        if (__builtin_expect(ties != 0, 0))
            settle_ties(tile, pixel, ties, reference);
        edges[0] += self->step_y[0], edges[1] += self->step_y[1], edges[2] += self->step_y[2];
        down += TSR_SUBPIXELS;
    }
}

void V_NAME(tsr_draw_triangle)(tsr_tile *tile, const tsr_point points[3], uint32_t reference)
{
    const tsr_rect rect = tsr_triangle_rect(tile, points);
    const float nearest = TSR_MAX(TSR_MAX(points[0].key, points[1].key), points[2].key);
    tsr_triangle triangle;
    if (tsr_rect_empty(rect) || V_NAME(tsr_hidden)(tile, rect, nearest) || !tsr_triangle_set_up(&triangle, points))
        return;
    for (int32_t x = rect.left; x < rect.right; x += LANES) {
        column self = {.top = rect.top, .bottom = rect.bottom};
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++)
            if (self.top < self.bottom)
                cut_by_edge(&self, i, &triangle.edges[i], x);
        fill_column(tile, &triangle, &self, x, reference);
    }
}
