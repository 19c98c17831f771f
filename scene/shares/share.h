/* Shares: meshes of which each rank holds some triangles. All calls here are collective, and take a status as those of
 * ranks/ranks.h do. */
#ifndef TSR_SCENE_SHARES_SHARE_H
#define TSR_SCENE_SHARES_SHARE_H

#include "ranks/ranks.h"
#include "scene/build.h"

/* As tsr_build_mesh, for a source with ranks. */
tsr_status tsr_share_build(tsr_build build, tsr_status status, tsr_geometry *owned, tsr_mesh **mesh);

/* Turns the ranks' meshes into shares of the whole that rank `from`'s info describes. A rank without a mesh gets an
 * empty share. On failure the mesh is released. */
tsr_status tsr_share_spread(tsr_team *team, tsr_ranks *ranks, tsr_status status, uint32_t from, tsr_mesh **mesh,
                            tsr_error *error);

/* Of a share's vertex numbers. Without any, low > high. */
typedef struct tsr_number_range {
    double low, high;
} tsr_number_range;

/* Adds the other ranks' sums to those of the vertices that they have too. With vertex numbers, those strictly within
 * `unshared` are known to be this rank's alone. */
tsr_status tsr_share_close_seams(const tsr_build *build, tsr_status status, tsr_number_range unshared,
                                 tsr_normal_sum *sums);

#endif
