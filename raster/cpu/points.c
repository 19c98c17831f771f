/* Draws a cluster of points, one in each lane, as discs or spheres of a fixed size on screen. A point whose centre is
 * cut off by a plane is left out whole. */
#include "raster/cpu/fragments.h"

typedef struct discs {
    vint x, y; /* in subpixels from the sample of the tile's top left pixel */
    vfloat key;
    vint references;
    vmask lanes;
} discs;

V_INLINE void draw_discs(tsr_tile *tile, uint32_t plane, discs these, bool orthographic, fragment_list *found)
{
    const tsr_window *window = &tile->window;
    const int32_t radius = window->radius;
    const float squared = (float)radius * (float)radius;
    const vint left = v_max_int(TSR_PIXEL_FROM(these.x - radius), v_int(0));
    const vint right = v_min_int(TSR_PIXEL_FROM(these.x + radius + 1), v_int(window->width));
    const vint bottom = v_min_int(TSR_PIXEL_FROM(these.y + radius + 1), v_int(window->height));
    const vmask lanes = these.lanes & v_less_int(left, right);
    vmask in_row, in_column;
    for (vint y = v_max_int(TSR_PIXEL_FROM(these.y - radius), v_int(0)); v_bits(in_row = lanes & v_less_int(y, bottom));
         y += 1) {
        const vfloat down = v_to_float(y * TSR_SUBPIXELS - these.y), row_room = squared - down * down;
        const vint row = y * TSR_TILE_STRIDE + (int32_t)plane;
        for (vint x = left; v_bits(in_column = in_row & v_less_int(x, right)); x += 1) {
            const vfloat across = v_to_float(x * TSR_SUBPIXELS - these.x), room = row_room - across * across;
            const vfloat key = window->lift > 0
                                   ? TSR_LIFTED(window, orthographic, these.key, v_sqrt(v_max(room, v_float(0))))
                                   : these.key;
            add_fragments(tile, found, in_column & v_at_most(v_float(0), room), row + x, key, these.references);
        }
    }
}

V_INLINE discs project_points(const tsr_window *window, const tsr_visit *visit, int32_t first, uint32_t first_reference)
{
    const tsr_projection *projection = visit->projection;
    vint words[4];
    v_load_record_run(visit->vertices + first, words);
    const vfloat x = (vfloat)words[0], y = (vfloat)words[1], z = (vfloat)words[2];
    const vfloat distance = TSR_ROW_TIMES(projection->rows[2], x, y, z);
    const vfloat scale = projection->orthographic ? v_float(1) : 1 / distance;
    const vfloat across = TSR_ROW_TIMES(projection->rows[0], x, y, z) * scale;
    const vfloat down = TSR_ROW_TIMES(projection->rows[1], x, y, z) * scale;
    vmask lanes = v_first(visit->triangle_count - first) & v_at_most(v_float(projection->near_distance), distance) &
                  v_at_most(v_abs(across), v_float(TSR_GUARD_BAND)) & v_at_most(v_abs(down), v_float(TSR_GUARD_BAND));
    for (uint32_t plane = 0; plane < window->clip_count; plane++)
        lanes &= v_at_most(v_float(0), TSR_ROW_TIMES(window->clip_rows[plane], x, y, z));
    return (discs){v_round(v_select(lanes, across, v_float(0))) - window->origin[0],
                   v_round(v_select(lanes, down, v_float(0))) - window->origin[1],
                   projection->orthographic ? -distance : scale, v_lane_numbers() + first + (int32_t)first_reference,
                   lanes};
}

void V_NAME(tsr_draw_points)(tsr_tile *tile, uint32_t first_reference)
{
    const tsr_visit *visit = tsr_tile_visit_of(tile, first_reference);
    fragment_list found;
    found.count = 0;
    for (int32_t first = 0; first < visit->triangle_count; first += LANES) {
        const discs centred = project_points(&tile->window, visit, first, first_reference);
        for (uint32_t sample = 0; sample < tile->samples; sample++) {
            discs these = centred;
            these.x -= tile->sample_offsets[sample][0], these.y -= tile->sample_offsets[sample][1];
            draw_discs(tile, sample * tile->plane_stride, these, visit->projection->orthographic, &found);
        }
    }
    put_fragments(tile, &found);
}
