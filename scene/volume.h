/* A volume: immutable, shared voxels, and the range of each brick of them. */
#ifndef TSR_SCENE_VOLUME_H
#define TSR_SCENE_VOLUME_H

#include "base/maths.h"
#include "numa/team.h"

#include <stdatomic.h>
#include <tessera/volume.h>

/* A brick is a cube of cells, each of which lies between eight voxels. So neighbours share a layer of voxels. */
enum { TSR_BRICK_BITS = 3, TSR_BRICK_SIDE = 1 << TSR_BRICK_BITS };

/* Integers of the other signedness are kept with their top bit flipped. */
typedef enum tsr_voxel_kind { TSR_VOXELS_UINT8, TSR_VOXELS_INT16, TSR_VOXELS_FLOAT } tsr_voxel_kind;

static inline size_t tsr_voxel_bytes(tsr_voxel_kind kind)
{
    return (size_t)1 << kind;
}

/* Rounding may take an interpolated number past its voxels by this share of their size, unless they are equal. */
#define TSR_INTERPOLATION_SLACK 0x1p-20F

/* Of the numbers as they are kept. Without a finite one, low > high. */
typedef struct tsr_voxel_range {
    float low, high;
} tsr_voxel_range;

/* From `low` to before `high`, in the whole's indices. */
typedef struct tsr_voxel_box {
    uint32_t low[3], high[3];
} tsr_voxel_box;

struct tsr_volume {
    atomic_size_t references;
    int64_t born_ns; /* with its address, tells it from every other volume that there has been */
    tsr_volume_info info;
    tsr_voxel_kind kind;
    double scale, offset; /* from the numbers that are kept to the values that they stand for */
    tsr_voxel_range range;
    /* The box of voxels that is held: all of them, unless ranks have divided the volume (scene/shares/brick.h). Rows
     * and bricks are counted within it, while `info` and `range` are the whole's. */
    uint32_t first[3], dims[3];
    double own[6];                   /* the part of tsr_volume_box that is this rank's to draw */
    tsr_ranks *ranks;                /* a reference; NULL unless it is divided */
    struct tsr_partition *partition; /* likewise; in voxels' indices */
    /* Rows lie in order, so that no voxel is stored twice. The strides are padded: with a power of two, a ray along z
     * would use one set of each cache. A float that is not finite is NaN. */
    tsr_block voxels;
    size_t row_bytes, slice_bytes;
    uint32_t bricks[3];
    tsr_block ranges; /* a tsr_voxel_range for each brick, x fastest */
    /* Copies of the voxels, by node number, where replication was asked for. The last node's is `voxels` itself. */
    tsr_block *replicas;
    uint32_t replica_slots;
};

/* The copy that workers read whose geometry comes from this node. */
static inline const tsr_block *tsr_volume_voxels_for(const tsr_volume *volume, uint32_t node)
{
    return node < volume->replica_slots && volume->replicas[node].data ? &volume->replicas[node] : &volume->voxels;
}

static inline const void *tsr_volume_row(const tsr_volume *volume, size_t y, size_t z)
{
    return (const char *)volume->voxels.data + z * volume->slice_bytes + y * volume->row_bytes;
}

/* Among the held voxels, with x fastest, from the whole's indices. */
static inline uint64_t tsr_volume_index(const tsr_volume *volume, uint64_t x, uint64_t y, uint64_t z)
{
    return ((z - volume->first[2]) * volume->dims[1] + y - volume->first[1]) * volume->dims[0] + x - volume->first[0];
}

/* As it is kept. */
static inline float tsr_voxel_at(tsr_voxel_kind kind, const void *row, size_t x)
{
    return kind == TSR_VOXELS_UINT8   ? (float)((const uint8_t *)row)[x]
           : kind == TSR_VOXELS_INT16 ? (float)((const int16_t *)row)[x]
                                      : ((const float *)row)[x];
}

static inline size_t tsr_volume_brick_count(const tsr_volume *volume)
{
    return (size_t)volume->bricks[0] * volume->bricks[1] * volume->bricks[2];
}

/* What rays cross, in voxels' indices: three minima, then three maxima. */
static inline void tsr_volume_box(const tsr_volume *volume, double box[6])
{
    for (int axis = 0; axis < 3; axis++) {
        const uint32_t last = volume->info.dims[axis] - 1;
        box[axis] = last ? 0 : -0.5, box[axis + 3] = last ? last : 0.5;
    }
}

/* A volume is made in three steps, so that a reader needs no second copy of it. The first checks all of the desc but
 * its data and its strides. With `ranks`, the dims are the whole's; none of the steps is collective. */
tsr_status tsr_volume_begin(tsr_team *team, const tsr_volume_desc *desc, tsr_volume **volume, tsr_error *error);

/* Begins one that holds another box of the same whole. */
tsr_status tsr_volume_begin_like(tsr_team *team, const tsr_volume *model, tsr_voxel_box held, tsr_volume **volume,
                                 tsr_error *error);

/* Stores `count` of the held voxels from the `first` on; see tsr_volume_index. The array has the desc's type, and a
 * stride that is not 0. Several threads may call it at once, for different voxels. */
void tsr_volume_put(tsr_volume *volume, uint64_t first, size_t count, tsr_array values);

/* Fills the replicas, and finds the ranges. */
void tsr_volume_finish(tsr_team *team, tsr_volume *volume);

/* volume_ranges.c */
void tsr_volume_find_ranges(tsr_team *team, tsr_volume *volume);

/* Sets `range`, and the info's. */
void tsr_volume_set_range(tsr_volume *volume, tsr_voxel_range range);

tsr_volume *tsr_volume_retain(tsr_volume *volume);

#endif
