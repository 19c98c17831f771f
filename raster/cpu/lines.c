/* Draws one line: the samples within its radius of the segment, so that its ends are round and a polyline has no gaps.
 * The lanes run along it, and each tries the few pixels across. Only the search depends on the tile. */
#include "raster/cpu/fragments.h"

typedef struct segment {
    tsr_point from;
    float x, y, key; /* from there to the other end */
    float per_squared_length, least_key, greatest_key;
} segment;

/* It starts at the smaller key, for the reason that tsr_triangle_leader gives. */
V_INLINE segment segment_of(const tsr_point ends[2])
{
    const int first = fabsf(ends[1].key) < fabsf(ends[0].key);
    const tsr_point a = ends[first], b = ends[1 - first];
    const float x = (float)(b.x - a.x), y = (float)(b.y - a.y), squared = x * x + y * y;
    return (segment){
        a, x, y, b.key - a.key, squared > 0 ? 1 / squared : 0, TSR_MIN(a.key, b.key), TSR_MAX(a.key, b.key)};
}

V_INLINE void try_samples(tsr_tile *tile, uint32_t plane, const segment *line, vint x, vint y, vmask lanes,
                          uint32_t reference, fragment_list *found)
{
    const tsr_window *window = &tile->window;
    const vfloat across = v_to_float(x * TSR_SUBPIXELS - line->from.x),
                 down = v_to_float(y * TSR_SUBPIXELS - line->from.y);
    const vfloat share =
        v_clamp((across * line->x + down * line->y) * line->per_squared_length, v_float(0), v_float(1));
    const vfloat off_x = across - share * line->x, off_y = down - share * line->y;
    const vfloat key =
        v_clamp(line->from.key + share * line->key, v_float(line->least_key), v_float(line->greatest_key));
    add_fragments(tile, found,
                  lanes & v_less(off_x * off_x + off_y * off_y, v_float((float)window->radius * (float)window->radius)),
                  y * TSR_TILE_STRIDE + x + (int32_t)plane,
                  TSR_LIFTED(window, tsr_tile_visit_of(tile, reference)->projection->orthographic, key, window->lift),
                  v_int((int32_t)reference));
}

void V_NAME(tsr_draw_line)(tsr_tile *tile, uint32_t plane, const tsr_point ends[2], uint32_t reference)
{
    const segment line = segment_of(ends);
    const bool down = fabsf(line.y) > fabsf(line.x);
    const int32_t along[2] = {down ? ends[0].y : ends[0].x, down ? ends[1].y : ends[1].x};
    const int32_t across[2] = {down ? ends[0].x : ends[0].y, down ? ends[1].x : ends[1].y};
    const int32_t radius = tile->window.radius, room = down ? tile->window.width : tile->window.height;
    const int32_t begin = TSR_PIXEL_FROM(TSR_MIN(along[0], along[1]) - radius);
    const int32_t end =
        TSR_MIN(TSR_PIXEL_FROM(TSR_MAX(along[0], along[1]) + radius), down ? tile->window.height : tile->window.width);
    const double slope = along[0] == along[1] ? 0 : (double)(across[1] - across[0]) / (along[1] - along[0]);
    const double half = radius * sqrt(1 + slope * slope) / TSR_SUBPIXELS + 0.05; /* more than the test's floats lose */
    const float start = (float)((across[0] - along[0] * slope) / TSR_SUBPIXELS - half);
    fragment_list found;
    found.count = 0;
    for (int32_t first = TSR_MAX(begin, 0); first < end; first += LANES) {
        const vint steps = v_lane_numbers() + first;
        const vfloat low = start + (float)slope * v_to_float(steps);
        const vint past = v_min_int(v_round(low + (float)(2 * half + 0.5)), v_int(room));
        vmask lanes;
        for (vint at = v_max_int(v_round(low + 0.5F), v_int(0));
             v_bits(lanes = v_first(end - first) & v_less_int(at, past)); at += 1)
            try_samples(tile, plane, &line, down ? at : steps, down ? steps : at, lanes, reference, &found);
    }
    put_fragments(tile, &found);
}
