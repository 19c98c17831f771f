/* The colour of a field. Its value is interpolated first, so that a triangle shows every colour between its corners'.
 */
#ifndef TSR_RASTER_CPU_SURFACE_FIELD_H
#define TSR_RASTER_CPU_SURFACE_FIELD_H

#include "raster/cpu/logarithm.h"
#include "raster/cpu/surface.h"

/* Less `start`, which comes off first so that a narrow range far from zero keeps its precision. */
V_INLINE vfloat vertex_field_value(const surface *self, const tsr_tree *tree, const float *plane, float start)
{
    vfloat first = {0}, second = {0}, third = {0};
    V_EACH_LANE (lane) {
        const uint32_t reference = self->references[lane];
        const tsr_visit *visit = tsr_tile_visit_of(self->tile, reference);
        const float *values = plane + (visit->vertices - tree->vertices);
        const uint8_t *numbers = (const uint8_t *)&visit->corners[reference % TSR_CLUSTER_TRIANGLES];
        first[lane] = values[numbers[0]], second[lane] = values[numbers[1]], third[lane] = values[numbers[2]];
    }
    return (first - start) + (self->weights[1] * (second - first) + self->weights[2] * (third - first));
}

V_INLINE vfloat cell_field_value(const surface *self, const tsr_tree *tree, const float *plane, float start)
{
    vfloat values = {0};
    V_EACH_LANE (lane)
        values[lane] = plane[tsr_tile_triangle(self->tile, tree, self->references[lane])];
    return values - start;
}

V_INLINE vector field_color(const surface *self, const tsr_tree *tree, const tsr_instance_look *look)
{
    const tsr_palette *palette = look->palette;
    const float *plane = tree->values + look->first_value, start = palette->log_scale ? 0 : look->start;
    const vfloat value =
        look->on_cells ? cell_field_value(self, tree, plane, start) : vertex_field_value(self, tree, plane, start);
    const vfloat place = (palette->log_scale ? logarithm(value) - look->start : value) * look->slope + look->bias;
    const vint nearest = v_round(v_clamp(place, v_float(0), v_float(TSR_LEGEND_COLORS - 1)));
    const vint entries = v_select_int(v_at_most(v_abs(value), v_float(INFINITY)), nearest, v_int(TSR_LEGEND_COLORS));
    vint colors = {0};
    V_EACH_LANE (lane) {
        int32_t color;
        memcpy(&color, &palette->colors[entries[lane]], sizeof color);
        colors[lane] = color;
    }
    return channels_of(colors);
}

#endif
