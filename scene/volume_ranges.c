/* Finds the least and the greatest voxel of each brick, and of the volume. */
#include "base/fp_mode.h"
#include "scene/volume.h"

enum { RUN_BRICKS = 128, RUN_VOXELS = RUN_BRICKS * TSR_BRICK_SIDE + 1 };

static const tsr_voxel_range no_range = {INFINITY, -INFINITY};

static tsr_voxel_range joined(tsr_voxel_range a, tsr_voxel_range b)
{
    return (tsr_voxel_range){TSR_MIN(a.low, b.low), TSR_MAX(a.high, b.high)};
}

/* Some bricks side by side: their voxels' first indices, and how many they have. */
typedef struct brick_run {
    size_t first[3], count[3];
} brick_run;

/* The rows are joined first, in their own type, which the compiler vectorises. NaN loses each comparison. */
// NOLINTBEGIN(bugprone-macro-parentheses): an argument is a type
#define DEFINE_RANGES(name, type, least, most)                                                                         \
    static void name(const tsr_volume *volume, brick_run run, tsr_voxel_range *ranges)                                 \
    {                                                                                                                  \
        type low[RUN_VOXELS], high[RUN_VOXELS];                                                                        \
        for (size_t x = 0; x < RUN_VOXELS; x++)                                                                        \
            low[x] = most, high[x] = least;                                                                            \
        for (size_t z = run.first[2]; z < run.first[2] + run.count[2]; z++)                                            \
            for (size_t y = run.first[1]; y < run.first[1] + run.count[1]; y++) {                                      \
                const type *row = (const type *)tsr_volume_row(volume, y, z) + run.first[0];                           \
                for (size_t x = 0; x < run.count[0]; x++)                                                              \
                    low[x] = TSR_MIN(row[x], low[x]), high[x] = TSR_MAX(row[x], high[x]);                              \
            }                                                                                                          \
        for (size_t start = 0; start + 1 < run.count[0]; start += TSR_BRICK_SIDE, ranges++) {                          \
            *ranges = no_range;                                                                                        \
            for (size_t x = start; x <= start + TSR_BRICK_SIDE && x < run.count[0]; x++)                               \
                *ranges = joined(*ranges, (tsr_voxel_range){low[x], high[x]});                                         \
        }                                                                                                              \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_RANGES(ranges_of_bytes, uint8_t, 0, UINT8_MAX)
DEFINE_RANGES(ranges_of_shorts, int16_t, INT16_MIN, INT16_MAX)
DEFINE_RANGES(ranges_of_floats, float, -INFINITY, INFINITY)

static void range_row_of_bricks(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    static void (*const by_kind[])(const tsr_volume *, brick_run,
                                   tsr_voxel_range *) = {ranges_of_bytes, ranges_of_shorts, ranges_of_floats};
    const tsr_volume *volume = context;
    const uint32_t *dims = volume->dims;
    brick_run run = {
        .first = {0, index % volume->bricks[1] * TSR_BRICK_SIDE, index / volume->bricks[1] * TSR_BRICK_SIDE}};
    for (int axis = 1; axis < 3; axis++)
        run.count[axis] = TSR_MIN(dims[axis] - run.first[axis], TSR_BRICK_SIDE + 1);
    for (size_t brick = 0; brick < volume->bricks[0]; brick += RUN_BRICKS) {
        run.first[0] = brick * TSR_BRICK_SIDE;
        run.count[0] = TSR_MIN(TSR_MAX(dims[0], 2) - run.first[0], RUN_VOXELS);
        by_kind[volume->kind](volume, run, (tsr_voxel_range *)volume->ranges.data + index * volume->bricks[0] + brick);
    }
}

void tsr_volume_set_range(tsr_volume *volume, tsr_voxel_range range)
{
    volume->range = range;
    if ((volume->info.has_range = range.low <= range.high)) {
        volume->info.range[volume->scale < 0] = range.low * volume->scale + volume->offset;
        volume->info.range[volume->scale > 0] = range.high * volume->scale + volume->offset;
    }
}

void tsr_volume_find_ranges(tsr_team *team, tsr_volume *volume)
{
    tsr_parallel_for(team, (size_t)volume->bricks[1] * volume->bricks[2], range_row_of_bricks, volume);
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_voxel_range *ranges = volume->ranges.data;
    tsr_voxel_range all = no_range;
    for (size_t brick = 0; brick < tsr_volume_brick_count(volume); brick++)
        all = joined(all, ranges[brick]);
    tsr_volume_set_range(volume, all);
    tsr_fp_mode_leave(&hosts);
}
