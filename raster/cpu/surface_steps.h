/* What a step across the picture does on a triangle, for textures and edges. */
#ifndef TSR_RASTER_CPU_SURFACE_STEPS_H
#define TSR_RASTER_CPU_SURFACE_STEPS_H

#include "raster/cpu/surface.h"

/* The first vertex's divisor, and how the two edges change that. With the two offsets from the ray, it makes a point's
 * homogeneous coordinates about the pixel's centre. */
V_INLINE vector divisors(const surface *self)
{
    const float *row = self->projection->ray_rows[2];
    return (vector){dot_constant(row, self->first) + row[3], dot_constant(row, self->edges[0]),
                    dot_constant(row, self->edges[1])};
}

V_INLINE vector mixed(vector from, vector to, vfloat share)
{
    return (vector){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y),
                    from.z + share * (to.z - from.z)};
}

#endif
