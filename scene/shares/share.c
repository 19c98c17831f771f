/* Builds a share: the stages of any mesh, in the whole's tree space, with its normals at the seams and with its ids. */
#include "scene/shares/share.h"

#include "base/error.h"
#include "base/fp_mode.h"

#include <inttypes.h>

enum { IDS_PER_CALL = 65536 };

typedef enum seams { FLAT_OR_GIVEN, KEPT_APART, BY_POSITIONS, BY_NUMBERS } seams;

/* What a rank tells the others, once it has surveyed its triangles. */
typedef struct report {
    uint64_t triangle_count, skipped_triangles, vertex_count;
    double area, bounds[6];
    tsr_number_range numbers;
    uint32_t seams, has_numbers;
} report;

typedef struct census {
    report whole;
    uint32_t first_holder; /* the lowest rank that has triangles, or 0 */
    uint64_t first_id;
    tsr_number_range unshared;
} census;

static report report_of(const tsr_build *build)
{
    const tsr_mesh *mesh = build->mesh;
    const tsr_array *numbers = &build->source.vertex_numbers;
    report own = {.triangle_count = mesh->info.triangle_count,
                  .skipped_triangles = mesh->info.skipped_triangles,
                  .vertex_count = mesh->info.vertex_count,
                  .area = mesh->info.area,
                  .numbers = {INFINITY, -INFINITY},
                  .seams = mesh->flat || mesh->info.has_normals ? FLAT_OR_GIVEN
                           : numbers->data                      ? BY_NUMBERS
                           : build->keeps_ranks_apart           ? KEPT_APART
                                                                : BY_POSITIONS,
                  .has_numbers = numbers->data != NULL};
    memcpy(own.bounds, mesh->info.bounds, sizeof own.bounds);
    for (size_t vertex = 0; numbers->data && vertex < own.vertex_count; vertex++) {
        const double number = tsr_source_number(numbers, vertex, 0);
        own.numbers = (tsr_number_range){TSR_MIN(own.numbers.low, number), TSR_MAX(own.numbers.high, number)};
    }
    return own;
}

static void add_report(report *whole, const report *part)
{
    const bool first = whole->skipped_triangles == whole->triangle_count;
    for (int side = 0; side < 6 && part->skipped_triangles < part->triangle_count; side++)
        whole->bounds[side] = first      ? part->bounds[side]
                              : side < 3 ? TSR_MIN(whole->bounds[side], part->bounds[side])
                                         : TSR_MAX(whole->bounds[side], part->bounds[side]);
    whole->triangle_count += part->triangle_count, whole->skipped_triangles += part->skipped_triangles;
    whole->vertex_count += part->vertex_count, whole->area += part->area;
    whole->numbers.high = fmax(whole->numbers.high, part->numbers.high);
}

/* Keeps the longer of the open ranges that remain. */
static void exclude(tsr_number_range *range, tsr_number_range other)
{
    if (other.high <= range->low || other.low >= range->high)
        return;
    if (other.low - range->low > range->high - other.high)
        range->high = other.low;
    else
        range->low = other.high;
}

/* All ranks come to the same verdict. */
static tsr_status add_up(const tsr_ranks *ranks, const report *all, census *self, tsr_error *error)
{
    *self = (census){.unshared = {all[ranks->rank].numbers.low - 1, all[ranks->rank].numbers.high + 1}};
    report *whole = &self->whole;
    for (uint32_t rank = 0; rank < ranks->count; rank++) {
        if (rank == ranks->rank)
            self->first_id = whole->triangle_count;
        else
            exclude(&self->unshared, all[rank].numbers);
        if (all[rank].triangle_count && !whole->triangle_count)
            self->first_holder = rank, whole->seams = all[rank].seams, whole->has_numbers = all[rank].has_numbers;
        if (all[rank].triangle_count && all[rank].has_numbers != whole->has_numbers)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "only one of the ranks %u and %u has vertex_numbers",
                            self->first_holder, rank);
        if (all[rank].triangle_count && all[rank].seams != whole->seams)
            return tsr_fail(error, TSR_ERROR_ARGUMENT,
                            "the ranks %u and %u differ in their primitive, indices, normals or `flat`",
                            self->first_holder, rank);
        add_report(whole, &all[rank]);
    }
    if (whole->triangle_count > TSR_MAX_PRIMITIVES)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the ranks have %" PRIu64 " primitives in all: the limit is %u",
                        whole->triangle_count, TSR_MAX_PRIMITIVES);
    if (whole->has_numbers)
        whole->vertex_count = (uint64_t)fmin(whole->numbers.high + 1, 0x1p63);
    return TSR_OK;
}

static tsr_status take_census(tsr_build *build, tsr_status status, census *self)
{
    tsr_ranks *ranks = build->source.ranks;
    report own = {0}, *all = NULL;
    if (!status && !(all = tsr_alloc(ranks->count, sizeof *all, build->error)))
        status = TSR_ERROR_MEMORY;
    if (!status)
        own = report_of(build);
    if (!status && (own.numbers.low < 0 || own.numbers.high >= 0x1p53))
        status = tsr_fail(build->error, TSR_ERROR_ARGUMENT, "vertex_numbers must be from 0 to below 2^53");
    status = tsr_ranks_gather(ranks, status, &own, sizeof own, all, build->error);
    if (!status && all)
        status = add_up(ranks, all, self, build->error);
    tsr_free(all);
    return status;
}

static tsr_status survey(tsr_build *build)
{
    tsr_mesh_desc *source = &build->source;
    /* An empty array may well be NULL, and then the textures would seem to lack their coordinates. */
    if (!source->triangle_count && (source->indices.data || !source->vertex_count)) {
        source->uvs = source->corner_uvs = source->texture_numbers = (tsr_array){0};
        source->texture_count = 0;
    }
    TSR_TRY(tsr_source_check(source, build->error));
    TSR_TRY(tsr_source_fields(build, NULL));
    TSR_TRY(tsr_build_begin(build));
    return tsr_build_buckets(build);
}

static tsr_status make_normals(tsr_build *build, tsr_status status, const census *all)
{
    const bool is_drawn = build->mesh->cluster_count;
    tsr_block sums = {0};
    if (!status && is_drawn)
        status = tsr_build_sum_normals(build, &sums);
    if (all->whole.seams != KEPT_APART)
        status = tsr_share_close_seams(build, status, all->unshared, sums.data);
    if (!status && is_drawn)
        status = tsr_build_pack_normals(build, &sums);
    tsr_block_free(&sums);
    return status;
}

typedef struct renaming {
    uint32_t *ids;
    size_t count;
    const uint32_t *listed; /* each triangle's id; NULL if they run on from the first */
    uint32_t first;
} renaming;

static uint32_t id_in_whole(const renaming *self, uint32_t triangle)
{
    return self->listed ? self->listed[triangle] : self->first + triangle;
}

static void rename_some(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const renaming self = *(const renaming *)context;
    for (size_t i = index * IDS_PER_CALL; i < TSR_MIN((index + 1) * IDS_PER_CALL, self.count); i++)
        self.ids[i] = id_in_whole(&self, self.ids[i]);
}

/* The source has been read, so ids need no longer be indices into it. */
static void give_ids(const tsr_build *build, const uint32_t *listed, uint32_t first)
{
    tsr_mesh *mesh = build->mesh;
    const tsr_slots slots = tsr_slots_of(mesh, true);
    renaming job = {mesh->tree.ids, slots.drawn, listed, first};
    tsr_parallel_for(build->team, tsr_divide_up(slots.drawn, IDS_PER_CALL), rename_some, &job);
    tsr_skipped_triangle *skipped = mesh->arrays[TSR_MESH_SKIPPED].data;
    for (size_t i = 0; i < slots.count - slots.drawn; i++)
        skipped[i].id = id_in_whole(&job, skipped[i].id);
}

static tsr_status finish_tree(tsr_build *build)
{
    if (build->mesh->cluster_count) {
        TSR_TRY(tsr_build_nodes(build));
        TSR_TRY(tsr_build_replicas(build));
    }
    return tsr_progress_finish(build->progress, build->error);
}

static void describe_whole(tsr_mesh *mesh, tsr_ranks *ranks, const report *whole)
{
    mesh->ranks = tsr_ranks_retain(ranks);
    mesh->own.triangle_count = mesh->info.triangle_count, mesh->own.skipped_triangles = mesh->info.skipped_triangles;
    mesh->info.triangle_count = whole->triangle_count, mesh->info.skipped_triangles = whole->skipped_triangles;
    mesh->info.vertex_count = whole->vertex_count, mesh->info.area = whole->area;
    memcpy(mesh->info.bounds, whole->bounds, sizeof whole->bounds);
}

static tsr_status fill(tsr_build *build, const census *all, tsr_geometry *owned)
{
    const report *whole = &all->whole;
    if (whole->skipped_triangles < whole->triangle_count)
        build->mesh->space = tsr_space_around(tsr_vec3_of(whole->bounds), tsr_vec3_of(whole->bounds + 3));
    tsr_block numbers = owned->vertex_numbers, ids = owned->triangle_ids; /* they outlast the other arrays */
    owned->vertex_numbers = owned->triangle_ids = (tsr_block){0};
    tsr_status status = tsr_build_contents(build, owned);
    if (!status)
        give_ids(build, ids.data, (uint32_t)all->first_id);
    tsr_block_free(&ids);
    if (whole->seams != FLAT_OR_GIVEN)
        status = make_normals(build, status, all);
    tsr_block_free(&numbers);
    if (!status)
        status = finish_tree(build);
    if (!status)
        describe_whole(build->mesh, build->source.ranks, whole);
    return status;
}

tsr_status tsr_share_build(tsr_build build, tsr_status status, tsr_geometry *owned, tsr_mesh **mesh)
{
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_ranks *ranks = build.source.ranks;
    census all = {0};
    const tsr_status agreed = take_census(&build, status ? status : survey(&build), &all);
    status = tsr_build_end(&build, agreed ? agreed : fill(&build, &all, owned), mesh);
    tsr_geometry_free(owned);
    /* What an empty share was told of the whole need not be true. */
    if (!status && !(*mesh)->own.triangle_count && ranks->rank != all.first_holder)
        tsr_mesh_release(*mesh), *mesh = NULL;
    if (!agreed)
        status = tsr_share_spread(build.team, ranks, status, all.first_holder, mesh, build.error);
    tsr_fp_mode_leave(&hosts);
    return status;
}
