/* Moves voxels from the blocks that ranks have to the boxes that they want. It goes in rounds, each with a few slices
 * of every overlap, so that what travels takes little memory. */
#include "base/alloc.h"
#include "base/error.h"
#include "scene/shares/brick.h"
#include "scene/source.h"
#include "scene/volume_blocks.h"

#include <string.h>

enum { ROUND_BYTES = 16 << 20 };

typedef struct notice {
    tsr_voxel_box given, wanted;
} notice;

typedef struct market {
    tsr_team *team;
    tsr_ranks *ranks;
    tsr_volume_desc block;
    size_t voxel_bytes;
    tsr_volume *brick;
    notice *notices; /* by rank */
    size_t round, round_count;
} market;

/* Sweeps the box, in leaps as long as the blocks that it meets allow. */
static tsr_status check_filled(const market *self, tsr_error *error)
{
    const tsr_voxel_box wanted = self->notices[self->ranks->rank].wanted;
    const notice *end = self->notices + self->ranks->count;
    uint32_t at[3], next[3];
    for (at[2] = wanted.low[2]; at[2] < (next[2] = wanted.high[2]); at[2] = next[2])
        for (at[1] = wanted.low[1]; at[1] < (next[1] = wanted.high[1]); at[1] = next[1])
            for (at[0] = wanted.low[0]; at[0] < wanted.high[0];) {
                const notice *holder = self->notices;
                while (holder < end && !tsr_voxel_box_has(holder->given, at))
                    holder++;
                if (holder == end)
                    return tsr_fail(error, TSR_ERROR_ARGUMENT, "no rank's block has the voxel (%u, %u, %u)", at[0],
                                    at[1], at[2]);
                const uint32_t *high = holder->given.high;
                at[0] = high[0], next[1] = TSR_MIN(next[1], high[1]), next[2] = TSR_MIN(next[2], high[2]);
            }
    return TSR_OK;
}

/* What travels in this round. Nothing does that the receiver has itself. */
static tsr_voxel_box parcel_of(const market *self, uint32_t from, uint32_t to)
{
    tsr_voxel_box box = tsr_voxel_box_intersect(self->notices[from].given, self->notices[to].wanted);
    if (tsr_voxel_box_count(tsr_voxel_box_intersect(box, self->notices[to].given)) == tsr_voxel_box_count(box))
        return (tsr_voxel_box){0};
    const size_t first = box.low[2], slices = box.high[2] - first;
    box.low[2] = (uint32_t)(first + slices * self->round / self->round_count);
    box.high[2] = (uint32_t)(first + slices * (self->round + 1) / self->round_count);
    return box;
}

static void pack_box(const market *self, tsr_voxel_box box, char *to)
{
    const size_t count = box.high[0] - box.low[0], bytes = self->voxel_bytes, apart = self->block.values.stride_bytes;
    for (uint32_t z = box.low[2]; z < box.high[2]; z++)
        for (uint32_t y = box.low[1]; y < box.high[1]; y++, to += count * bytes) {
            const char *from = tsr_volume_block_at(&self->block, box.low[0], y, z);
            if (apart == bytes)
                memcpy(to, from, count * bytes);
            for (size_t x = 0; apart != bytes && x < count; x++)
                memcpy(to + x * bytes, from + x * apart, bytes);
        }
}

static tsr_status pack(const market *self, tsr_parcels *out, tsr_error *error)
{
    const uint32_t own = self->ranks->rank, count = self->ranks->count;
    if (!(out->starts = tsr_alloc(count + 1, sizeof *out->starts, error)))
        return TSR_ERROR_MEMORY;
    for (uint32_t to = 0; to < count; to++)
        out->starts[to + 1] = out->starts[to] + tsr_voxel_box_count(parcel_of(self, own, to)) * self->voxel_bytes;
    TSR_TRY(tsr_block_alloc(&out->block, out->starts[count] + 1, 1, NULL, error));
    for (uint32_t to = 0; to < count; to++)
        pack_box(self, parcel_of(self, own, to), (char *)out->block.data + out->starts[to]);
    return TSR_OK;
}

static tsr_status unpack(const market *self, const tsr_parcels *in, tsr_error *error)
{
    for (uint32_t from = 0; from < self->ranks->count; from++) {
        const tsr_voxel_box box = parcel_of(self, from, self->ranks->rank);
        if (in->starts[from + 1] - in->starts[from] != tsr_voxel_box_count(box) * self->voxel_bytes)
            return tsr_fail(error, TSR_ERROR_FORMAT, "rank %u sent it a damaged message", from);
        tsr_volume_desc parcel = {
            .values = {.data = (const char *)in->block.data + in->starts[from], .type = self->block.values.type}};
        for (int axis = 0; axis < 3; axis++)
            parcel.first_voxel[axis] = box.low[axis], parcel.dims[axis] = box.high[axis] - box.low[axis];
        TSR_TRY(tsr_volume_copy_in(self->team, &parcel, self->brick, error));
    }
    return TSR_OK;
}

static tsr_status run_rounds(market *self, tsr_error *error)
{
    for (const notice *each = self->notices; each < self->notices + self->ranks->count; each++) {
        const size_t voxels = TSR_MAX(tsr_voxel_box_count(each->given), tsr_voxel_box_count(each->wanted));
        self->round_count = TSR_MAX(self->round_count, tsr_divide_up(voxels * self->voxel_bytes, ROUND_BYTES));
    }
    tsr_volume_desc own = self->block;
    own.progress = NULL;
    tsr_status status = check_filled(self, error);
    if (!status)
        status = tsr_volume_copy_in(self->team, &own, self->brick, error);
    for (; self->round < self->round_count; self->round++) {
        tsr_parcels out = {0}, in;
        const tsr_status traded =
            tsr_ranks_trade(self->ranks, status ? status : pack(self, &out, error), &out, &in, error);
        tsr_parcels_free(&out);
        status = traded ? traded : unpack(self, &in, error);
        tsr_parcels_free(&in);
        TSR_TRY(traded);
        if (!status)
            status = tsr_volume_report(&self->block, (double)(self->round + 1) / (double)self->round_count, error);
    }
    return tsr_ranks_combine(self->ranks, status, NULL, 0, NULL, error);
}

tsr_status tsr_brick_trade(tsr_team *team, tsr_ranks *ranks, tsr_status status, tsr_volume_desc block,
                           tsr_volume *brick, tsr_error *error)
{
    market self = {team, ranks, block, tsr_type_bytes(block.values.type), .brick = brick};
    notice own = {0};
    if (!status && !(self.notices = tsr_alloc(ranks->count, sizeof *self.notices, error)))
        status = TSR_ERROR_MEMORY;
    if (!status)
        own.wanted = tsr_volume_held(brick);
    if (block.dims[0] && block.dims[1] && block.dims[2])
        own.given = tsr_voxel_box_at(block.first_voxel, block.dims);
    status = tsr_ranks_gather(ranks, status, &own, sizeof own, self.notices, error);
    if (!status && self.notices)
        status = run_rounds(&self, error);
    tsr_free(self.notices);
    return status;
}
