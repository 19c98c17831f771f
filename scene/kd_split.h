/* One split of the kd-tree: across the longest side of the triangles' centres, at a given count. */
#ifndef TSR_SCENE_KD_SPLIT_H
#define TSR_SCENE_KD_SPLIT_H

#include "scene/mesh.h"

typedef struct tsr_centre {
    _Alignas(16) float at[3]; /* at most 1e9 from zero */
    uint32_t triangle;
} tsr_centre;

typedef struct tsr_kd_plane {
    float at;
    uint32_t axis;
} tsr_kd_plane;

/* Three times the centroid, in tree coordinates. */
static inline tsr_centre tsr_centre_of(const tsr_tree_space *space, const tsr_vec3 corners[3], size_t triangle)
{
    const tsr_vec3 sum = tsr_add(tsr_add(corners[0], corners[1]), corners[2]);
    const tsr_vec3 at = tsr_scale(tsr_subtract(sum, tsr_scale(space->origin, 3)), space->scale);
    return (tsr_centre){{(float)at.x, (float)at.y, (float)at.z}, (uint32_t)triangle};
}

/* Copies `from` to `to` with the lowest `low_count` first, where 0 < low_count < count. It finds them by a histogram,
 * so centres very near the plane may land on either side. */
tsr_kd_plane tsr_kd_split(const tsr_centre *from, tsr_centre *to, size_t count, size_t low_count);

#endif
