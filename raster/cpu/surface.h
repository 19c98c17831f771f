/* What the shade kernel knows of the primitives in a vector of pixels. */
#ifndef TSR_RASTER_CPU_SURFACE_H
#define TSR_RASTER_CPU_SURFACE_H

#include "raster/cpu/kernels.h"
#include "raster/cpu/lighting.h"

/* One instance's primitives, one in each lane, and where a pixel's centre lies on each. A line has its second end
 * twice, and a point its one vertex three times. */
typedef struct surface {
    const tsr_tile *tile;
    const tsr_projection *projection;
    const uint32_t *references;
    vector first, edges[2];
    vint normals[3]; /* packed */
    vfloat weights[3];
    vfloat x, y;    /* of the pixel's centre, in subpixels from the picture's */
    vfloat winding; /* negative where the front is seen */
} surface;

V_INLINE vector difference(vector a, vector b)
{
    return (vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

V_INLINE vector chosen(vmask mask, vector yes, vector no)
{
    return (vector){v_select(mask, yes.x, no.x), v_select(mask, yes.y, no.y), v_select(mask, yes.z, no.z)};
}

V_INLINE vector interpolated(const surface *self, const vector corners[3])
{
    const vector weights = {self->weights[0], self->weights[1], self->weights[2]};
    return (vector){dot(weights, (vector){corners[0].x, corners[1].x, corners[2].x}),
                    dot(weights, (vector){corners[0].y, corners[1].y, corners[2].y}),
                    dot(weights, (vector){corners[0].z, corners[1].z, corners[2].z})};
}

V_INLINE const tsr_vertex *vertex_of(const tsr_tile *tile, uint32_t reference, int corner)
{
    const tsr_visit *visit = tsr_tile_visit_of(tile, reference);
    return visit->vertices + tsr_corner(visit->corners[reference % TSR_CLUSTER_TRIANGLES], corner);
}

/* The first vertex's offset from a plane through the ray, and how the two edges change that. */
V_INLINE vector offsets_from_ray(const surface *self, int axis, vfloat at)
{
    const float *row = self->projection->ray_rows[axis], *divisor = self->projection->ray_rows[2];
    const vector plane = {row[0] - at * divisor[0], row[1] - at * divisor[1], row[2] - at * divisor[2]};
    return (vector){dot(plane, self->first) + (row[3] - at * divisor[3]), dot(plane, self->edges[0]),
                    dot(plane, self->edges[1])};
}

/* Snapping can give a triangle a sample that lies just outside it, so the weights are kept within it. */
V_INLINE void find_weights(surface *self, vfloat x, vfloat y)
{
    const vector across = offsets_from_ray(self, 0, x), down = offsets_from_ray(self, 1, y);
    self->winding = across.y * down.z - down.y * across.z;
    const vfloat per_area = 1 / self->winding, zero = v_float(0);
    self->weights[1] = v_clamp((down.x * across.z - across.x * down.z) * per_area, zero, v_float(1));
    self->weights[2] = v_clamp((across.x * down.y - down.x * across.y) * per_area, zero, 1 - self->weights[1]);
    self->weights[0] = 1 - self->weights[1] - self->weights[2];
}

/* For a line: where it passes nearest to the pixel's ray. A point has no length, and so gets its one vertex. */
V_INLINE void find_line_weights(surface *self)
{
    const vector across = offsets_from_ray(self, 0, self->x), down = offsets_from_ray(self, 1, self->y);
    const vfloat share = -(across.x * across.y + down.x * down.y) / (across.y * across.y + down.y * down.y);
    self->weights[1] = v_clamp(share, v_float(0), v_float(1));
    self->weights[0] = 1 - self->weights[1], self->weights[2] = self->winding = v_float(0);
}

/* Each lane's entry in one of the tree's arrays over triangles. */
V_INLINE vint of_triangles(const surface *self, const uint32_t *array)
{
    const tsr_tree *tree = tsr_tile_tree(self->tile, self->projection);
    vint values = {0};
    V_EACH_LANE (lane)
        values[lane] = (int32_t)array[tsr_tile_triangle(self->tile, tree, self->references[lane])];
    return values;
}

#endif
