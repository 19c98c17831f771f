/* The regions hold equal numbers of a sample of the triangles. Those then travel an array at a time, so that no more
 * than one array is held twice. */
#include "io/shares/regrouping.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "ranks/ranks.h"
#include "scene/shares/partition.h"

#include <string.h>

enum { LEAST_SAMPLES = 4096, LEAST_SAMPLES_PER_RANK = 128, PROBES_PER_RANK = 64, TRIANGLES_PER_STEP = 1 << 15 };

typedef struct router {
    const tsr_geometry *geometry;
    tsr_partition *regions;
    uint32_t *routes;
} router;

static tsr_status route_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const router self = *(const router *)context;
    const size_t end = TSR_MIN((step + 1) * TRIANGLES_PER_STEP, self.geometry->triangle_count);
    for (uint32_t *route = self.routes + step * TRIANGLES_PER_STEP; route < self.routes + end; route++) {
        double at[3];
        tsr_vec3_store(tsr_geometry_position(self.geometry, *route), at);
        uint32_t first = 0;
        for (uint32_t count = self.regions->rank_count; count > 1;) {
            const uint32_t middle = tsr_partition_middle(first, count);
            const tsr_parting parting = self.regions->partings[middle];
            const bool is_high = at[parting.axis] > parting.place;
            count = is_high ? first + count - middle : middle - first;
            first = is_high ? middle : first;
        }
        *route = first;
    }
    return TSR_OK;
}

tsr_status tsr_route_triangles(tsr_reader *reader, tsr_status status, uint32_t *routes)
{
    tsr_ranks *ranks = reader->division.ranks;
    const size_t each = TSR_MAX(LEAST_SAMPLES / ranks->count, LEAST_SAMPLES_PER_RANK), all = each * ranks->count;
    router self = {.geometry = &reader->geometry};
    self.routes = routes;
    double *samples = NULL;
    if (!status)
        status = tsr_partition_create(ranks->count, &self.regions, &reader->error);
    if (!status && !(samples = tsr_alloc(all, sizeof(double[3]), &reader->error)))
        status = TSR_ERROR_MEMORY;
    for (size_t i = 0; !status && i < each; i++)
        tsr_vec3_store(tsr_geometry_position(self.geometry, routes[i * self.geometry->triangle_count / each]),
                       samples + 3 * (ranks->rank * each + i));
    status = tsr_ranks_combine(ranks, status, samples, all * sizeof(double[3]), tsr_combine_bits, &reader->error);
    if (!status && samples) {
        for (size_t i = 0; i < 3 * all; i++)
            samples[i] = isfinite(samples[i]) ? samples[i] : 0;
        tsr_partition_by_samples(self.regions, samples, all);
        status =
            tsr_reader_run(reader, tsr_divide_up(self.geometry->triangle_count, TRIANGLES_PER_STEP), route_step, &self);
    }
    tsr_free(samples);
    tsr_partition_release(self.regions);
    return status;
}

typedef struct trader {
    tsr_reader *reader;
    tsr_ranks *ranks;
    uint32_t *places;        /* of the triangles, in the order of their ranks */
    size_t *sent, *received; /* where each rank's triangles start, and their end */
    tsr_cargo from;
    char *to;
} trader;

/* A counting sort, whose cursors end as the ranks' starts. */
static tsr_status sort_by_rank(trader *self)
{
    const size_t count = self->reader->geometry.triangle_count, ranks = self->ranks->count;
    if (!(self->sent = tsr_alloc(ranks + 2, sizeof *self->sent, &self->reader->error)) ||
        !(self->received = tsr_alloc(ranks + 1, sizeof *self->received, &self->reader->error)))
        return TSR_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        self->sent[self->places[i] + 2]++;
    for (size_t rank = 0; rank < ranks; rank++)
        self->sent[rank + 2] += self->sent[rank + 1];
    for (size_t i = 0; i < count; i++)
        self->places[i] = (uint32_t)self->sent[self->places[i] + 1]++;
    return TSR_OK;
}

static tsr_status pack_step(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const trader self = *(const trader *)context;
    const size_t end = TSR_MIN((step + 1) * TRIANGLES_PER_STEP, self.sent[self.ranks->count]);
    const size_t bytes = self.from.element_bytes;
    for (size_t i = step * TRIANGLES_PER_STEP; i < end; i++)
        memcpy(self.to + self.places[i] * bytes, (const char *)self.from.block->data + i * bytes, bytes);
    return TSR_OK;
}

static tsr_status pack(trader *self, tsr_cargo cargo, tsr_parcels *out)
{
    const size_t count = self->sent[self->ranks->count];
    if (!(out->starts = tsr_alloc(self->ranks->count + 1, sizeof *out->starts, &self->reader->error)))
        return TSR_ERROR_MEMORY;
    for (uint32_t rank = 0; rank <= self->ranks->count; rank++)
        out->starts[rank] = self->sent[rank] * cargo.element_bytes;
    TSR_TRY(tsr_reader_alloc(self->reader, &out->block, count, cargo.element_bytes));
    self->from = cargo, self->to = out->block.data;
    return tsr_reader_run(self->reader, tsr_divide_up(count, TRIANGLES_PER_STEP), pack_step, self);
}

static tsr_status damaged(const trader *self, uint32_t rank)
{
    return tsr_fail(&self->reader->error, TSR_ERROR_FORMAT, "rank %u sent it damaged triangles", rank);
}

/* The first array to arrive says how many triangles each rank sends. */
static tsr_status check_sizes(const trader *self, const tsr_parcels *in, size_t element_bytes, bool is_first)
{
    for (uint32_t rank = 0; rank < self->ranks->count; rank++) {
        if (is_first)
            self->received[rank + 1] = in->starts[rank + 1] / element_bytes;
        if (in->starts[rank + 1] != self->received[rank + 1] * element_bytes)
            return damaged(self, rank);
    }
    return TSR_OK;
}

/* Its result is the same on all ranks. */
static tsr_status ship(trader *self, tsr_status status, tsr_cargo cargo, bool is_first)
{
    tsr_parcels out = {0}, in;
    if (!status)
        status = pack(self, cargo, &out);
    tsr_block_free(cargo.block);
    status = tsr_ranks_trade(self->ranks, status, &out, &in, &self->reader->error);
    if (!status)
        status = check_sizes(self, &in, cargo.element_bytes, is_first);
    *cargo.block = in.block, in.block = (tsr_block){0};
    tsr_parcels_free(&in);
    tsr_parcels_free(&out);
    return tsr_ranks_combine(self->ranks, status, NULL, 0, NULL, &self->reader->error);
}

static tsr_status ship_any(trader *self, const tsr_cargo *list, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (list[i].block->data)
            TSR_TRY(ship(self, TSR_OK, list[i], false));
    return TSR_OK;
}

static tsr_status ship_geometry(trader *self)
{
    tsr_geometry *geometry = &self->reader->geometry;
    const tsr_cargo corners = geometry->indices.data ? (tsr_cargo){&geometry->indices, sizeof(uint32_t[3])}
                                                     : (tsr_cargo){&geometry->positions, sizeof(float[9])};
    const tsr_cargo others[] = {{&geometry->triangle_colors, sizeof(tsr_color)},
                                {&geometry->uvs, sizeof(float[6])},
                                {&geometry->texture_numbers, sizeof(uint16_t)}};
    TSR_TRY(ship(self, TSR_OK, corners, true));
    for (size_t index = 0; index < geometry->field_count; index++) {
        tsr_geometry_field *field = &geometry->fields[index];
        if (field->on_cells)
            TSR_TRY(ship(self, TSR_OK, (tsr_cargo){&field->values, field->components * sizeof(float)}, false));
    }
    return ship_any(self, others, TSR_COUNT(others));
}

static tsr_status ship_ids(trader *self, uint64_t first_id)
{
    tsr_geometry *geometry = &self->reader->geometry;
    tsr_block *ids = &geometry->triangle_ids;
    const tsr_status status = tsr_reader_alloc(self->reader, ids, geometry->triangle_count, sizeof(uint32_t));
    for (size_t i = 0; !status && i < geometry->triangle_count; i++)
        ((uint32_t *)ids->data)[i] = (uint32_t)(first_id + i);
    return ship(self, status, (tsr_cargo){ids, sizeof(uint32_t)}, false);
}

static tsr_status check_below(const trader *self, const uint32_t *numbers, size_t per_triangle, uint64_t limit)
{
    for (uint32_t rank = 0; numbers && rank < self->ranks->count; rank++)
        for (size_t i = per_triangle * self->received[rank]; i < per_triangle * self->received[rank + 1]; i++)
            if (numbers[i] >= limit)
                return damaged(self, rank);
    return TSR_OK;
}

static tsr_status adopt(const trader *self, uint64_t total)
{
    tsr_geometry *geometry = &self->reader->geometry;
    geometry->triangle_count = self->received[self->ranks->count];
    if (!geometry->indices.data)
        geometry->vertex_count = 3 * geometry->triangle_count;
    TSR_TRY(check_below(self, geometry->indices.data, 3, geometry->whole_vertex_count));
    return check_below(self, geometry->triangle_ids.data, 1, total);
}

static tsr_status ship_all(trader *self, uint64_t first_id, uint64_t total, const tsr_cargo *extras, size_t extra_count)
{
    TSR_TRY(ship_geometry(self));
    TSR_TRY(ship_any(self, extras, extra_count));
    TSR_TRY(ship_ids(self, first_id));
    return tsr_ranks_combine(self->ranks, adopt(self, total), NULL, 0, NULL, &self->reader->error);
}

tsr_status tsr_trade_triangles(tsr_reader *reader, tsr_status status, uint32_t *routes, uint64_t first_id,
                               uint64_t total, const tsr_cargo *extras, size_t extra_count)
{
    trader self = {.reader = reader, .ranks = reader->division.ranks};
    self.places = routes;
    status = tsr_ranks_combine(self.ranks, status ? status : sort_by_rank(&self), NULL, 0, NULL, &reader->error);
    if (!status && self.received)
        status = ship_all(&self, first_id, total, extras, extra_count);
    tsr_free(self.sent);
    tsr_free(self.received);
    return status;
}

/* Of some facets: how many have a successor that is not much nearer than a facet from far away in the run. */
static double count_jumps(const tsr_geometry *geometry)
{
    const size_t count = geometry->triangle_count;
    double jumps = 0;
    for (size_t probe = 0; probe < PROBES_PER_RANK; probe++) {
        const size_t facet = probe * (count - 1) / PROBES_PER_RANK;
        const tsr_vec3 at = tsr_geometry_position(geometry, 3 * facet);
        const tsr_vec3 next = tsr_geometry_position(geometry, 3 * (facet + 1));
        const tsr_vec3 far = tsr_geometry_position(geometry, 3 * ((facet + count / 2) % count));
        jumps += 2 * tsr_length(tsr_subtract(next, at)) > tsr_length(tsr_subtract(far, at));
    }
    return jumps;
}

tsr_status tsr_regroup_facets(tsr_reader *reader, tsr_status status, uint64_t first_id, uint64_t total)
{
    tsr_ranks *ranks = reader->division.ranks;
    if (!ranks || ranks->count == 1)
        return status;
    const size_t count = reader->geometry.triangle_count;
    double jumps = status || count < 2 ? -INFINITY : count_jumps(&reader->geometry);
    TSR_TRY(tsr_ranks_combine(ranks, status, &jumps, sizeof jumps, tsr_combine_sums, &reader->error));
    if (2 * jumps <= (double)PROBES_PER_RANK * ranks->count)
        return TSR_OK;
    tsr_block routes;
    status = tsr_reader_alloc(reader, &routes, count, sizeof(uint32_t));
    for (size_t facet = 0; !status && facet < count; facet++)
        ((uint32_t *)routes.data)[facet] = (uint32_t)(3 * facet);
    status = tsr_route_triangles(reader, status, routes.data);
    status = tsr_trade_triangles(reader, status, routes.data, first_id, total, NULL, 0);
    tsr_block_free(&routes);
    return status;
}
