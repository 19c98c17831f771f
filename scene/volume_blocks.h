/* Blocks: voxels in the caller's memory, as a tsr_volume_desc describes them. */
#ifndef TSR_SCENE_VOLUME_BLOCKS_H
#define TSR_SCENE_VOLUME_BLOCKS_H

#include "scene/volume.h"

/* With its type and its strides filled in. */
tsr_volume_desc tsr_volume_block_of(const tsr_volume_desc *desc);

/* By the whole's indices. */
static inline const char *tsr_volume_block_at(const tsr_volume_desc *block, size_t x, size_t y, size_t z)
{
    return (const char *)block->values.data + (x - block->first_voxel[0]) * block->values.stride_bytes +
           (ptrdiff_t)(y - block->first_voxel[1]) * block->y_stride_bytes +
           (ptrdiff_t)(z - block->first_voxel[2]) * block->z_stride_bytes;
}

/* Copies those of the desc's voxels that a begun volume holds, and reports to its progress. */
tsr_status tsr_volume_copy_in(tsr_team *team, const tsr_volume_desc *desc, tsr_volume *volume, tsr_error *error);

/* Fails if the desc's progress cancels. */
tsr_status tsr_volume_report(const tsr_volume_desc *desc, double fraction, tsr_error *error);

#endif
