/* Makes volumes: checks their grid, and stores their voxels. */
#include "scene/volume.h"

#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/affine.h"
#include "scene/shares/brick.h"
#include "scene/shares/partition.h"
#include "scene/source.h"

static tsr_status place_grid(const tsr_volume_desc *desc, tsr_volume_info *info, tsr_error *error)
{
    const bool spaced = desc->spacing[0] != 0 || desc->spacing[1] != 0 || desc->spacing[2] != 0;
    tsr_affine grid, inverse;
    for (int axis = 0; axis < 3; axis++) {
        const double spacing = spaced ? desc->spacing[axis] : 1;
        for (int row = 0; row < 3; row++)
            grid.rows[row][axis] = spacing * (desc->directions ? desc->directions[3 * axis + row] : row == axis);
        grid.rows[axis][3] = desc->origin[axis];
        info->spacing[axis] = tsr_length(tsr_affine_column(&grid, axis));
        if (!(info->spacing[axis] > 1e-100 && info->spacing[axis] < 1e100))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the volume's spacing along %c is %g", "xyz"[axis],
                            info -> spacing[axis]);
        if (!(fabs(desc->origin[axis]) < 1e100))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the volume's origin is not finite");
    }
    if (!tsr_affine_invert(&grid, &inverse))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the volume's three directions lie in one plane");
    memcpy(info->transform, grid.rows, sizeof info->transform);
    tsr_affine_bounds(&grid, (double[]){0, 0, 0, desc->dims[0] - 1, desc->dims[1] - 1, desc->dims[2] - 1},
                      info->bounds);
    return TSR_OK;
}

static tsr_status choose_numbers(const tsr_volume_desc *desc, tsr_volume *self, tsr_error *error)
{
    const tsr_type type = desc->values.type ? desc->values.type : TSR_FLOAT32;
    if (!tsr_type_bytes(type))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_type", (int)type);
    if (!(fabs(desc->scale) < 1e100 && fabs(desc->offset) < 1e100))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the volume's scale and offset must be finite");
    const size_t bytes = tsr_type_bytes(type);
    self->kind = bytes == 1 ? TSR_VOXELS_UINT8 : bytes == 2 ? TSR_VOXELS_INT16 : TSR_VOXELS_FLOAT;
    self->info.type = bytes > 2 ? TSR_FLOAT32 : type;
    self->scale = desc->scale != 0 ? desc->scale : 1;
    self->offset = desc->offset + self->scale * (type == TSR_INT8 ? -128 : type == TSR_UINT16 ? 32768 : 0);
    return TSR_OK;
}

/* An odd number of cache lines, where that wastes little. */
static size_t padded(size_t bytes)
{
    return bytes % (8 * (size_t)TSR_CACHE_LINE) ? bytes : bytes + TSR_CACHE_LINE;
}

/* A mesh is also replicated if it fits easily; a volume only when that is asked for. */
static tsr_status allocate_voxels(const tsr_layout *layout, tsr_volume *self, tsr_error *error)
{
    const size_t slices = self->dims[2];
    if (layout->replication != TSR_REPLICATE_ALWAYS || slices * self->slice_bytes < TSR_LEAST_PLACED_BYTES)
        return tsr_block_alloc(&self->voxels, slices, self->slice_bytes, &layout->geometry, error);
    uint32_t last = TSR_MAX_NODES - 1;
    while (!tsr_policy_has(&layout->replicas, last))
        last--;
    if (!(self->replicas = tsr_alloc(last, sizeof *self->replicas, error)))
        return TSR_ERROR_MEMORY;
    self->replica_slots = last;
    for (uint32_t node = 0; node <= last; node++) {
        tsr_policy policy = {0};
        tsr_policy_add(&policy, node);
        if (tsr_policy_has(&layout->replicas, node))
            TSR_TRY(tsr_block_alloc(node < last ? &self->replicas[node] : &self->voxels, slices, self->slice_bytes,
                                    &policy, error));
    }
    return TSR_OK;
}

static tsr_status lay_out(const tsr_layout *layout, tsr_voxel_box held, tsr_volume *self, tsr_error *error)
{
    const uint32_t *dims = self->dims;
    for (int axis = 0; axis < 3; axis++) {
        self->first[axis] = held.low[axis], self->dims[axis] = held.high[axis] - held.low[axis];
        self->bricks[axis] = (uint32_t)tsr_divide_up(TSR_MAX(dims[axis] - 1, 1), TSR_BRICK_SIDE);
    }
    if (tsr_volume_brick_count(self) > INT32_MAX / sizeof(tsr_voxel_range))
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for a volume is about 2^37 voxels");
    /* A cell has two voxels along x even if the volume has one. */
    self->row_bytes = TSR_MAX(dims[0], 2) * tsr_voxel_bytes(self->kind);
    self->row_bytes = self->row_bytes > 512 ? padded(self->row_bytes) : self->row_bytes;
    self->slice_bytes = padded(self->row_bytes * dims[1]);
    TSR_TRY(allocate_voxels(layout, self, error));
    TSR_TRY(tsr_block_alloc(&self->ranges, tsr_volume_brick_count(self), sizeof(tsr_voxel_range), &layout->geometry,
                            error));
    self->info.memory_bytes =
        self->voxels.bytes * (self->replicas ? layout->replicas.node_count : 1) + self->ranges.bytes;
    return TSR_OK;
}

static tsr_status set_up(tsr_team *team, const tsr_volume_desc *desc, tsr_volume *self, tsr_error *error)
{
    TSR_TRY(choose_numbers(desc, self, error));
    TSR_TRY(place_grid(desc, &self->info, error));
    const uint32_t *dims = desc->dims;
    for (int axis = 0; axis < 3; axis++) {
        if (!dims[axis] || dims[axis] > TSR_MAX_VOLUME_SIDE)
            return tsr_fail(error, dims[axis] ? TSR_ERROR_LIMIT : TSR_ERROR_ARGUMENT,
                            "a volume has from 1 to %d voxels a side, not %u", TSR_MAX_VOLUME_SIDE, dims[axis]);
        self->info.dims[axis] = dims[axis];
    }
    tsr_volume_box(self, self->own);
    tsr_voxel_box held = {.high = {dims[0], dims[1], dims[2]}};
    if (desc->ranks)
        TSR_TRY(tsr_brick_choose(self, desc->ranks, &held, error));
    return lay_out(tsr_team_layout(team), held, self, error);
}

tsr_status tsr_volume_begin(tsr_team *team, const tsr_volume_desc *desc, tsr_volume **volume, tsr_error *error)
{
    tsr_volume *self = *volume = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    atomic_init(&self->references, 1);
    self->born_ns = tsr_now_ns();
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = set_up(team, desc, self, error);
    tsr_fp_mode_leave(&hosts);
    if (status)
        tsr_volume_release(self), *volume = NULL;
    return status;
}

tsr_status tsr_volume_begin_like(tsr_team *team, const tsr_volume *model, tsr_voxel_box held, tsr_volume **volume,
                                 tsr_error *error)
{
    tsr_volume *self = *volume = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    atomic_init(&self->references, 1);
    self->born_ns = tsr_now_ns(), self->info = model->info;
    self->kind = model->kind, self->scale = model->scale, self->offset = model->offset;
    self->ranks = tsr_ranks_retain(model->ranks), self->partition = tsr_partition_retain(model->partition);
    memcpy(self->own, model->own, sizeof self->own);
    const tsr_status status = lay_out(tsr_team_layout(team), held, self, error);
    if (status)
        tsr_volume_release(self), *volume = NULL;
    return status;
}

static void put_row(const tsr_volume *self, char *to, size_t count, tsr_array from)
{
    const size_t bytes = tsr_voxel_bytes(self->kind);
    if (tsr_type_bytes(from.type) == bytes && from.stride_bytes == bytes && (bytes < 4 || from.type == TSR_FLOAT32))
        memcpy(to, from.data, count * bytes);
    else if (bytes < 4)
        for (size_t x = 0; x < count; x++)
            memcpy(to + x * bytes, (const char *)from.data + x * from.stride_bytes, bytes);
    else
        for (size_t x = 0; x < count; x++)
            ((float *)to)[x] = (float)tsr_source_number(&from, x, 0);
    for (size_t x = 0; from.type == TSR_INT8 && x < count; x++)
        ((uint8_t *)to)[x] ^= 0x80;
    for (size_t x = 0; from.type == TSR_UINT16 && x < count; x++)
        ((uint16_t *)to)[x] ^= 0x8000;
    for (size_t x = 0; bytes == 4 && x < count; x++)
        ((float *)to)[x] = fabsf(((float *)to)[x]) < INFINITY ? ((float *)to)[x] : NAN;
}

void tsr_volume_put(tsr_volume *volume, uint64_t first, size_t count, tsr_array values)
{
    const uint32_t *dims = volume->dims;
    const size_t bytes = tsr_voxel_bytes(volume->kind);
    while (count) {
        const size_t x = first % dims[0], row = first / dims[0], run = TSR_MIN(count, dims[0] - x);
        char *to = (char *)tsr_volume_row(volume, row % dims[1], row / dims[1]);
        put_row(volume, to + x * bytes, run, values);
        if (dims[0] == 1)
            memcpy(to + bytes, to, bytes);
        first += run, count -= run, values.data = (const char *)values.data + run * values.stride_bytes;
    }
}

static void replicate_slice(void *context, size_t z, uint32_t worker)
{
    (void)worker;
    const tsr_volume *self = context;
    for (uint32_t node = 0; node < self->replica_slots; node++)
        if (self->replicas[node].data)
            memcpy((char *)self->replicas[node].data + z * self->slice_bytes, tsr_volume_row(self, 0, z),
                   self->slice_bytes);
}

void tsr_volume_finish(tsr_team *team, tsr_volume *volume)
{
    if (volume->replica_slots)
        tsr_parallel_for(team, volume->dims[2], replicate_slice, volume);
    tsr_volume_find_ranges(team, volume);
}

tsr_volume *tsr_volume_retain(tsr_volume *volume)
{
    atomic_fetch_add_explicit(&volume->references, 1, memory_order_relaxed);
    return volume;
}

void tsr_volume_release(tsr_volume *volume)
{
    /* Publishes this thread's reads to the last release. */
    if (!volume || atomic_fetch_sub_explicit(&volume->references, 1, memory_order_acq_rel) > 1)
        return;
    for (uint32_t node = 0; node < volume->replica_slots; node++)
        tsr_block_free(&volume->replicas[node]);
    tsr_free(volume->replicas);
    tsr_block_free(&volume->voxels);
    tsr_block_free(&volume->ranges);
    tsr_partition_release(volume->partition);
    tsr_ranks_release(volume->ranks);
    tsr_free(volume);
}

tsr_status tsr_volume_get_info(const tsr_volume *volume, tsr_volume_info *info, tsr_error *error)
{
    TSR_REQUIRE(volume, error);
    return TSR_DESC_WRITE(tsr_volume_info, &volume->info, info, error);
}
