/* Cuts a volume into blocks, and compares a brick with its whole. */
#include "tests/ranks/blocks.h"

#include "scene/source.h"
#include "scene/volume.h"

#include <string.h>

tsr_volume_desc block_of(const member *self, const tsr_volume_desc *whole)
{
    const uint32_t *dims = whole->dims, holders = self->rank_count - (self->rank_count > 3);
    const uint32_t place = holders - 1 - (self->rank - (self->rank > 3)), has_strip = holders > 2;
    const uint32_t bands = holders - has_strip, strip = has_strip ? dims[0] - dims[0] / 3 : dims[0];
    const size_t apart = whole->values.stride_bytes ? whole->values.stride_bytes : tsr_type_bytes(whole->values.type);
    tsr_volume_desc block = *whole;
    block.ranks = self->ranks;
    if (place == bands) {
        block.first_voxel[0] = strip, block.dims[0] = dims[0] - strip;
    } else {
        block.first_voxel[1] = dims[1] * place / bands, block.dims[0] = strip;
        block.dims[1] = TSR_MIN(dims[1] * (place + 1) / bands + place % 2, dims[1]) - block.first_voxel[1];
    }
    block.y_stride_bytes = (ptrdiff_t)(apart * dims[0]), block.z_stride_bytes = block.y_stride_bytes * dims[1];
    block.values.data =
        (const char *)block.values.data + apart * (block.first_voxel[0] + (size_t)block.first_voxel[1] * dims[0]);
    if (self->rank == 3)
        block.dims[2] = 0, block.values.data = NULL;
    return block;
}

tsr_volume *brick_of(const member *self, tsr_runtime *runtime, const tsr_volume_desc *whole)
{
    const tsr_volume_desc block = block_of(self, whole);
    tsr_volume *brick = NULL;
    require_ok(tsr_volume_create(runtime, &block, &brick, &error));
    return brick;
}

void require_part_of(const tsr_volume *brick, const tsr_volume *whole)
{
    const tsr_volume_info *got = &brick->info, *due = &whole->info;
    require(got->type == due->type && got->has_range == due->has_range);
    for (int i = 0; i < 12; i++)
        require(got->dims[i % 3] == due->dims[i % 3] && got->transform[i] == due->transform[i] &&
                got->bounds[i % 6] == due->bounds[i % 6] && got->range[i % 2] == due->range[i % 2]);
    const size_t bytes = tsr_voxel_bytes(whole->kind);
    for (size_t z = 0; z < brick->dims[2]; z++)
        for (size_t y = 0; y < brick->dims[1]; y++) {
            const char *row = tsr_volume_row(whole, brick->first[1] + y, brick->first[2] + z);
            require(memcmp(tsr_volume_row(brick, y, z), row + brick->first[0] * bytes, brick->dims[0] * bytes) == 0);
        }
}

void require_failure(tsr_status status, const tsr_error *error, tsr_status expected, const char *words)
{
    if (status != expected || !strstr(error->message, words))
        give_up(__FILE__, __LINE__, words, status ? error->message : "it succeeded");
}
