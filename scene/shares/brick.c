/* Divides a volume among ranks, and makes each one's brick look like the whole. */
#include "scene/shares/brick.h"

#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/shares/partition.h"
#include "scene/volume_blocks.h"

#include <string.h>

enum { LONGEST_USUAL_STEP = 2 }; /* in smallest spacings; along square axes it needs no more ghosts than 1 does */

/* With this step, rays within the rank's own box read no others. */
static tsr_voxel_box voxels_in_reach(const tsr_volume *volume, double step)
{
    tsr_voxel_box box;
    for (int axis = 0; axis < 3; axis++) {
        const double reach = tsr_medium_reach(volume, step, axis);
        box.low[axis] = (uint32_t)fmax(floor(volume->own[axis] - reach), 0);
        box.high[axis] = (uint32_t)fmin(floor(volume->own[axis + 3] + reach) + 2, volume->info.dims[axis]);
    }
    return box;
}

/* Partings need not lie on voxels, so no box is flat, however many ranks there are. */
tsr_status tsr_brick_choose(tsr_volume *volume, tsr_ranks *ranks, tsr_voxel_box *held, tsr_error *error)
{
    TSR_TRY(tsr_partition_create(ranks->count, &volume->partition, error));
    volume->ranks = tsr_ranks_retain(ranks);
    double whole[6], cell[6];
    tsr_volume_box(volume, whole);
    tsr_partition_evenly(volume->partition, whole, (const double[]){1, 1, 1}, false);
    tsr_partition_box(volume->partition, ranks->rank, cell);
    for (int side = 0; side < 6; side++)
        volume->own[side] = isfinite(cell[side]) ? cell[side] : whole[side];
    *held = voxels_in_reach(volume, fmax(tsr_medium_step(volume, 0), tsr_medium_step(volume, LONGEST_USUAL_STEP)));
    return TSR_OK;
}

tsr_voxel_box tsr_brick_own_voxels(const tsr_volume *volume)
{
    double whole[6];
    tsr_volume_box(volume, whole);
    tsr_voxel_box box;
    for (int axis = 0; axis < 3; axis++) {
        const double high = volume->own[axis + 3];
        box.low[axis] = (uint32_t)ceil(fmax(volume->own[axis], 0));
        box.high[axis] = high < whole[axis + 3] ? (uint32_t)ceil(fmax(high, 0)) : volume->info.dims[axis];
    }
    return box;
}

static tsr_status check_alike(tsr_ranks *ranks, tsr_status status, const tsr_volume *brick, tsr_type given,
                              tsr_error *error)
{
    enum { NUMBERS = 19 };
    double own[NUMBERS] = {0}, roots[NUMBERS];
    if (brick) {
        const tsr_volume_info *info = &brick->info;
        const double numbers[] = {info->dims[0], info->dims[1], info->dims[2], info->type,
                                  given,         brick->scale,  brick->offset};
        memcpy(own, numbers, sizeof numbers);
        memcpy(own + sizeof numbers / sizeof *numbers, info->transform, sizeof info->transform);
    }
    memcpy(roots, own, sizeof own);
    TSR_TRY(tsr_ranks_broadcast(ranks, status, 0, roots, sizeof roots, error));
    for (int i = 0; i < NUMBERS && !status; i++)
        if (own[i] != roots[i])
            status = tsr_fail(error, TSR_ERROR_ARGUMENT,
                              "its volume differs from rank 0's in size, type, scale, spacing, directions or origin, "
                              "which are all the whole's");
    return tsr_ranks_combine(ranks, status, NULL, 0, NULL, error);
}

static tsr_status agree_on_range(tsr_ranks *ranks, tsr_volume *brick, tsr_error *error)
{
    const fenv_t hosts = tsr_fp_mode_enter();
    double ends[2] = {brick->range.low, -brick->range.high};
    const tsr_status status = tsr_ranks_combine(ranks, TSR_OK, ends, sizeof ends, tsr_combine_least, error);
    if (!status)
        tsr_volume_set_range(brick, (tsr_voxel_range){(float)ends[0], (float)-ends[1]});
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_brick_agree(tsr_ranks *ranks, tsr_volume *brick, tsr_error *error)
{
    TSR_TRY(check_alike(ranks, TSR_OK, brick, 0, error));
    return brick ? agree_on_range(ranks, brick, error) : TSR_OK;
}

/* The whole ends where the blocks do. */
static tsr_status measure_whole(tsr_status status, tsr_volume_desc *whole, tsr_error *error)
{
    const bool has_voxels = whole->dims[0] && whole->dims[1] && whole->dims[2];
    double ends[3];
    for (int axis = 0; axis < 3; axis++)
        ends[axis] = has_voxels ? (double)whole->first_voxel[axis] + whole->dims[axis] : 0;
    if (!status && has_voxels && !whole->values.data)
        status = tsr_fail(error, TSR_ERROR_ARGUMENT, "the volume's block has no values");
    TSR_TRY(tsr_ranks_combine(whole->ranks, status, ends, sizeof ends, tsr_combine_greatest, error));
    for (int axis = 0; axis < 3; axis++)
        whole->dims[axis] = (uint32_t)fmin(ends[axis], UINT32_MAX);
    return TSR_OK;
}

tsr_status tsr_brick_create(tsr_team *team, tsr_status status, const tsr_volume_desc *desc, tsr_volume **brick,
                            tsr_error *error)
{
    tsr_volume_desc whole = *desc;
    TSR_TRY(measure_whole(status, &whole, error));
    status = tsr_volume_begin(team, &whole, brick, error);
    const tsr_status agreed = check_alike(desc->ranks, status, *brick, tsr_volume_block_of(desc).values.type, error);
    if (agreed || !*brick)
        return agreed;
    TSR_TRY(tsr_brick_trade(team, desc->ranks, TSR_OK, tsr_volume_block_of(desc), *brick, error));
    tsr_volume_finish(team, *brick);
    return agree_on_range(desc->ranks, *brick, error);
}

/* The types are those that tsr_volume_put stores as they are. */
static tsr_volume_desc own_block(const tsr_volume *brick)
{
    static const tsr_type types[] = {TSR_UINT8, TSR_INT16, TSR_FLOAT32};
    const tsr_voxel_box own = tsr_brick_own_voxels(brick);
    const size_t bytes = tsr_voxel_bytes(brick->kind);
    tsr_volume_desc block = {.values = {NULL, types[brick->kind], bytes},
                             .y_stride_bytes = (ptrdiff_t)brick->row_bytes,
                             .z_stride_bytes = (ptrdiff_t)brick->slice_bytes};
    for (int axis = 0; axis < 3; axis++)
        block.first_voxel[axis] = own.low[axis], block.dims[axis] = own.high[axis] - own.low[axis];
    if (tsr_voxel_box_count(own))
        block.values.data =
            (const char *)tsr_volume_row(brick, own.low[1] - brick->first[1], own.low[2] - brick->first[2]) +
            (own.low[0] - brick->first[0]) * bytes;
    return block;
}

tsr_status tsr_brick_fetch(tsr_team *team, tsr_status status, const tsr_volume *brick, tsr_voxel_box wanted,
                           tsr_volume **fetched, tsr_error *error)
{
    *fetched = NULL;
    if (!status)
        status = tsr_volume_begin_like(team, brick, wanted, fetched, error);
    TSR_TRY(tsr_brick_trade(team, brick->ranks, status, own_block(brick), *fetched, error));
    tsr_volume_finish(team, *fetched);
    tsr_volume_set_range(*fetched, brick->range);
    return TSR_OK;
}

tsr_status tsr_brick_widen(tsr_team *team, tsr_status status, tsr_medium **medium, tsr_error *error)
{
    const tsr_volume *brick = (*medium)->volume;
    const tsr_voxel_box needed = voxels_in_reach(brick, (*medium)->step);
    bool lacks =
        tsr_voxel_box_count(tsr_voxel_box_intersect(needed, tsr_volume_held(brick))) < tsr_voxel_box_count(needed);
    TSR_TRY(tsr_ranks_combine(brick->ranks, status, &lacks, sizeof lacks, tsr_combine_bits, error));
    if (!lacks)
        return TSR_OK;
    tsr_volume *wider;
    tsr_medium *replacement = NULL;
    status = tsr_brick_fetch(team, TSR_OK, brick, needed, &wider, error);
    if (!status)
        status = tsr_ranks_combine(brick->ranks, tsr_medium_create_like(*medium, wider, &replacement, error), NULL, 0,
                                   NULL, error);
    tsr_volume_release(wider);
    tsr_medium_release(status ? replacement : *medium);
    *medium = status ? *medium : replacement;
    return status;
}
