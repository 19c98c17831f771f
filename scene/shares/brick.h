/* A rank's brick of a volume: its box of a partition of the whole, with ghost voxels around it. Calls that take a
 * status are collective, as those of ranks/ranks.h are. */
#ifndef TSR_SCENE_SHARES_BRICK_H
#define TSR_SCENE_SHARES_BRICK_H

#include "ranks/ranks.h"
#include "scene/medium.h"

static inline tsr_voxel_box tsr_voxel_box_at(const uint32_t first[3], const uint32_t dims[3])
{
    return (tsr_voxel_box){{first[0], first[1], first[2]},
                           {first[0] + dims[0], first[1] + dims[1], first[2] + dims[2]}};
}

/* It may be empty, but never inside out. */
static inline tsr_voxel_box tsr_voxel_box_intersect(tsr_voxel_box a, tsr_voxel_box b)
{
    for (int axis = 0; axis < 3; axis++) {
        a.low[axis] = TSR_MAX(a.low[axis], b.low[axis]);
        a.high[axis] = TSR_MAX(TSR_MIN(a.high[axis], b.high[axis]), a.low[axis]);
    }
    return a;
}

static inline size_t tsr_voxel_box_count(tsr_voxel_box box)
{
    return (size_t)(box.high[0] - box.low[0]) * (box.high[1] - box.low[1]) * (box.high[2] - box.low[2]);
}

static inline bool tsr_voxel_box_has(tsr_voxel_box box, const uint32_t at[3])
{
    return tsr_voxel_box_count(tsr_voxel_box_intersect(box, tsr_voxel_box_at(at, (const uint32_t[]){1, 1, 1})));
}

static inline tsr_voxel_box tsr_volume_held(const tsr_volume *volume)
{
    return tsr_voxel_box_at(volume->first, volume->dims);
}

/* Divides a volume that has its info, and gives the voxels that this rank is to hold. */
tsr_status tsr_brick_choose(tsr_volume *volume, tsr_ranks *ranks, tsr_voxel_box *held, tsr_error *error);

/* Each voxel is exactly one rank's own. Of any volume. */
tsr_voxel_box tsr_brick_own_voxels(const tsr_volume *volume);

/* After tsr_volume_finish: checks that all ranks have the same whole, and gives them its range. Collective; the
 * brick may be NULL if it is on all. */
tsr_status tsr_brick_agree(tsr_ranks *ranks, tsr_volume *brick, tsr_error *error);

/* tsr_volume_create, for a desc with ranks. The caller releases the brick, even on failure. */
tsr_status tsr_brick_create(tsr_team *team, tsr_status status, const tsr_volume_desc *desc, tsr_volume **brick,
                            tsr_error *error);

/* Makes a volume that holds any box of a brick's whole. The caller releases it, even on failure. */
tsr_status tsr_brick_fetch(tsr_team *team, tsr_status status, const tsr_volume *brick, tsr_voxel_box wanted,
                           tsr_volume **fetched, tsr_error *error);

/* Where the step of a brick's medium reaches past the ghosts, replaces that reference by one to a medium with more. */
tsr_status tsr_brick_widen(tsr_team *team, tsr_status status, tsr_medium **medium, tsr_error *error);

/* brick_trade.c: fills the voxels that a begun brick holds from all ranks' blocks, whose type is the same. Of the desc
 * it reads the first voxel, the dims, the values with their strides, and the progress. */
tsr_status tsr_brick_trade(tsr_team *team, tsr_ranks *ranks, tsr_status status, tsr_volume_desc block,
                           tsr_volume *brick, tsr_error *error);

#endif
