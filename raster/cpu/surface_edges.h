/* Edges as part of their triangle's colour, so that they cannot fight with it for depth (Baerentzen et al.,
 * "Single-pass Wireframe Rendering", 2006). Distances come from homogeneous coordinates, which need no clipping. */
#ifndef TSR_RASTER_CPU_SURFACE_EDGES_H
#define TSR_RASTER_CPU_SURFACE_EDGES_H

#include "raster/cpu/surface_steps.h"

#define FAINTEST_EDGES 0.2F

/* The line in the picture from a point along a direction: the length of its normal, and its distance from the pixel's
 * centre times that. */
V_INLINE void line_through(vector point, vector direction, vfloat *length, vfloat *offset)
{
    const vfloat x = point.y * direction.z - point.z * direction.y, y = point.z * direction.x - point.x * direction.z;
    *length = v_sqrt(x * x + y * y) * (float)TSR_SUBPIXELS;
    *offset = v_abs(point.x * direction.y - point.y * direction.x);
}

V_INLINE vector with_edges(const surface *self, const tsr_instance_look *look, vector color)
{
    const vector across = offsets_from_ray(self, 0, self->x), down = offsets_from_ray(self, 1, self->y);
    const vector deep = divisors(self);
    const vfloat large = v_float(0x1p40F); /* so that a tiny triangle's normals can still be squared */
    const vector first = {across.x, down.x, deep.x};
    const vector second = {across.x + across.y, down.x + down.y, deep.x + deep.y};
    const vector sides[2] = {scaled((vector){across.y, down.y, deep.y}, large),
                             scaled((vector){across.z, down.z, deep.z}, large)};
    vfloat lengths[3], offsets[3], distance = v_float(INFINITY);
    line_through(first, sides[0], &lengths[0], &offsets[0]);
    line_through(first, sides[1], &lengths[1], &offsets[1]);
    line_through(second, difference(sides[1], sides[0]), &lengths[2], &offsets[2]);
    for (int side = 0; side < 3; side++)
        distance = v_min(offsets[side] / lengths[side], distance);

    /* Edges would cover a small triangle, so they fade once its inscribed circle's radius is below twice their width.
     */
    const float width = look->edge_width;
    const vfloat radius = (offsets[0] + offsets[1] + offsets[2]) / (lengths[0] + lengths[1] + lengths[2]);
    const vfloat strength = v_clamp(radius * (0.5F / width), v_float(FAINTEST_EDGES), v_float(1));
    const vfloat cover = v_clamp((width + 1) / 2 - distance, v_float(0), v_float(TSR_MIN(width, 1)));
    const tsr_color edge = look->edge_color;
    return mixed(color, (vector){v_float(edge.red), v_float(edge.green), v_float(edge.blue)}, cover * strength);
}

#endif
