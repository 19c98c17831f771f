/* Makes a volume of the caller's voxels. */
#include "scene/volume_blocks.h"

#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "scene/shares/brick.h"
#include "scene/source.h"

enum { PUT_BYTES = 1 << 20, LOOP_BYTES = 64 << 20 };

tsr_volume_desc tsr_volume_block_of(const tsr_volume_desc *desc)
{
    tsr_volume_desc block = *desc;
    tsr_array *values = &block.values;
    values->type = values->type ? values->type : TSR_FLOAT32;
    values->stride_bytes = values->stride_bytes ? values->stride_bytes : tsr_type_bytes(values->type);
    if (!block.y_stride_bytes)
        block.y_stride_bytes = (ptrdiff_t)(values->stride_bytes * block.dims[0]);
    if (!block.z_stride_bytes)
        block.z_stride_bytes = (ptrdiff_t)((size_t)block.y_stride_bytes * block.dims[1]);
    return block;
}

typedef struct copier {
    tsr_volume *volume;
    tsr_volume_desc block;
    tsr_voxel_box box; /* whose rows are counted */
    size_t first_row, end_row, rows_each;
} copier;

static void copy_rows(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const copier *self = context;
    const uint32_t *low = self->box.low, *high = self->box.high;
    const size_t first = self->first_row + index * self->rows_each;
    for (size_t row = first; row < TSR_MIN(first + self->rows_each, self->end_row); row++) {
        const size_t y = low[1] + row % (high[1] - low[1]), z = low[2] + row / (high[1] - low[1]);
        tsr_array values = self->block.values;
        values.data = tsr_volume_block_at(&self->block, low[0], y, z);
        tsr_volume_put(self->volume, tsr_volume_index(self->volume, low[0], y, z), high[0] - low[0], values);
    }
}

tsr_status tsr_volume_report(const tsr_volume_desc *desc, double fraction, tsr_error *error)
{
    if (desc->progress && !desc->progress(desc->progress_context, fraction))
        return tsr_fail(error, TSR_ERROR_CANCELLED, "making the volume was cancelled");
    return TSR_OK;
}

tsr_status tsr_volume_copy_in(tsr_team *team, const tsr_volume_desc *desc, tsr_volume *volume, tsr_error *error)
{
    const tsr_voxel_box box =
        tsr_voxel_box_intersect(tsr_voxel_box_at(desc->first_voxel, desc->dims), tsr_volume_held(volume));
    const size_t rows = tsr_voxel_box_count(box) / TSR_MAX(box.high[0] - box.low[0], 1);
    copier self = {volume, tsr_volume_block_of(desc), box, .rows_each = tsr_divide_up(PUT_BYTES, volume->row_bytes)};
    while ((self.first_row = self.end_row) < rows) {
        self.end_row = TSR_MIN(self.first_row + LOOP_BYTES / volume->row_bytes, rows);
        tsr_parallel_for(team, tsr_divide_up(self.end_row - self.first_row, self.rows_each), copy_rows, &self);
        TSR_TRY(tsr_volume_report(desc, (double)self.end_row / (double)rows, error));
    }
    return TSR_OK;
}

static tsr_status create_whole(tsr_team *team, const tsr_volume_desc *desc, tsr_volume **volume, tsr_error *error)
{
    if (!desc->values.data)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the volume has no values");
    if (desc->first_voxel[0] || desc->first_voxel[1] || desc->first_voxel[2])
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "first_voxel is for a rank's block, and needs `ranks`");
    TSR_TRY(tsr_volume_begin(team, desc, volume, error));
    TSR_TRY(tsr_volume_copy_in(team, desc, *volume, error));
    tsr_volume_finish(team, *volume);
    return TSR_OK;
}

tsr_status tsr_volume_create(tsr_runtime *runtime, const tsr_volume_desc *desc, tsr_volume **volume, tsr_error *error)
{
    TSR_REQUIRE(volume, error);
    *volume = NULL;
    tsr_volume_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_volume_desc, &ours, desc, error));
    if (ours.ranks)
        TSR_TRY(tsr_ranks_check(ours.ranks, error));
    tsr_team *team = NULL;
    tsr_status status = tsr_team_of(runtime, &team, error);
    if (ours.ranks)
        status = tsr_brick_create(team, status, &ours, volume, error);
    else if (!status)
        status = create_whole(team, &ours, volume, error);
    if (status)
        tsr_volume_release(*volume), *volume = NULL;
    else
        (*volume)->info.build_ms = tsr_ms(tsr_now_ns() - (*volume)->born_ns);
    return status;
}
