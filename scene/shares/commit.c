/* Commits a scene: makes what the ranks have into parts of one whole, with its ids, bounds and ranges. Without cells
 * that takes a few ballots, and touches no geometry. */
#include "scene/shares/commit.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/shares/brick.h"
#include "scene/slots.h"

#include <string.h>

/* Each is the greatest of the ranks' values. What must be alike is there twice, the second time negated. */
typedef struct facts {
    double bounds[6]; /* the minima are negated */
    double radius, pixel_length, is_translucent, wants_cells;
    double shares[2], medium[2];
} facts;

static uint64_t hashed(uint64_t hash, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        hash = (hash ^ ((const uint8_t *)data)[i]) * 0x100000001b3U + 1;
    return hash;
}

static void set_alike(double pair[2], uint64_t hash)
{
    pair[0] = (double)(hash % (1ULL << 52)), pair[1] = -pair[0];
}

static uint64_t hash_of_shares(const tsr_scene_version *version)
{
    uint64_t hash = 0;
    for (const tsr_instance *each = version->instances; each < tsr_instances_end(version); each++) {
        const tsr_palette *palette = each->look.palette;
        if (!each->mesh->ranks)
            continue;
        hash = hashed(hash, &each->mesh->info.triangle_count, sizeof each->mesh->info.triangle_count);
        hash = hashed(hashed(hash, &each->hidden, sizeof each->hidden), each->transform, sizeof each->transform);
        hash = palette ? hashed(hash + each->look.plane, palette->field, strlen(palette->field)) : hash;
    }
    return hash;
}

static facts facts_of(const tsr_scene_version *version, const tsr_commit_desc *desc)
{
    const tsr_medium *medium = version->medium;
    facts own = {.pixel_length = desc->pixel_length, .is_translucent = !!medium, .wants_cells = desc->cells};
    for (int side = 0; side < 6; side++)
        own.bounds[side] = version->has_bounds ? version->info.bounds[side] * (side < 3 ? -1 : 1) : -INFINITY;
    for (const tsr_instance *each = version->instances; each < tsr_instances_end(version); each++) {
        if (!tsr_instance_is_drawn(each))
            continue;
        own.radius = fmax(own.radius, tsr_instance_radius(each));
        own.is_translucent = own.is_translucent != 0 || tsr_look_is_glass(&each->look);
    }
    set_alike(own.shares, hash_of_shares(version));
    const uint64_t manner = medium ? medium->maximum_intensity + 2U * !medium->volume->ranks : 0;
    set_alike(own.medium, medium ? hashed(manner, medium->bounds, sizeof medium->bounds) : 0);
    return own;
}

static tsr_status agree_on_facts(tsr_commit *self, const tsr_commit_desc *desc, bool *needs_cells)
{
    tsr_scene_version *version = self->version;
    facts all = facts_of(version, desc);
    TSR_TRY(tsr_ranks_combine(self->ranks, TSR_OK, &all, sizeof all, tsr_combine_greatest, self->error));
    if (all.shares[0] != -all.shares[1])
        return tsr_fail(self->error, TSR_ERROR_ARGUMENT, "the ranks' scenes differ in their instances of shares");
    if (all.medium[0] != -all.medium[1])
        return tsr_fail(self->error, TSR_ERROR_ARGUMENT, "the ranks' scenes differ in their medium");
    version->has_bounds = isfinite(all.bounds[0]);
    for (int side = 0; side < 6 && version->has_bounds; side++)
        version->info.bounds[side] = all.bounds[side] * (side < 3 ? -1 : 1);
    version->whole.is_translucent = all.is_translucent != 0;
    version->whole.widest_radius = all.radius, version->whole.pixel_length = all.pixel_length;
    *needs_cells = version->whole.is_translucent || all.wants_cells != 0;
    return TSR_OK;
}

typedef struct tally {
    uint64_t instances, triangles;
} tally;

/* Numbers the triangles of the shares, or of the other instances. Returns `next` with those added. */
static tally give_ids(tsr_scene_version *version, bool of_shares, tally next)
{
    for (tsr_instance *each = version->instances; each < tsr_instances_end(version); each++)
        if (!each->mesh->ranks != of_shares)
            each->first_id = (uint32_t)next.triangles, next.triangles += each->mesh->info.triangle_count,
            next.instances++;
    return next;
}

static tsr_status agree_on_ids(tsr_commit *self, tally *tallies)
{
    tsr_scene_version *version = self->version;
    const tally own = give_ids(version, false, (tally){0});
    TSR_TRY(tsr_ranks_gather(self->ranks, TSR_OK, &own, sizeof own, tallies, self->error));
    tally all = give_ids(version, true, (tally){0});
    for (uint32_t rank = 0; rank < self->ranks->count; rank++) {
        if (rank == self->ranks->rank)
            give_ids(version, false, all);
        all.instances += tallies[rank].instances, all.triangles += tallies[rank].triangles;
    }
    if (all.triangles > TSR_MAX_PRIMITIVES)
        return tsr_fail(self->error, TSR_ERROR_LIMIT, "the ranks' scenes have %zu triangles; the limit is %u",
                        (size_t)all.triangles, TSR_MAX_PRIMITIVES);
    version->whole.instance_count = all.instances, version->info.triangle_count = all.triangles;
    return TSR_OK;
}

/* A plane of a field that some look shows without a range. */
typedef struct topic {
    char key[1 + TSR_FIELD_NAME_BYTES + sizeof(uint32_t)]; /* whether it is none, the name, and the plane */
    tsr_value_range range;
} topic;

static topic topic_of(const tsr_instance *instance)
{
    const tsr_palette *palette = instance->look.palette;
    if (!palette || instance->mesh->ranks || palette->range[0] != 0 || palette->range[1] != 0)
        return (topic){.key = {true}};
    topic found = {.range = instance->look.own_range};
    memcpy(found.key + 1, palette->field, strlen(palette->field));
    memcpy(found.key + 1 + TSR_FIELD_NAME_BYTES, &instance->look.plane, sizeof(uint32_t));
    return found;
}

static void keep_first_topic(void *into, const void *from, size_t bytes)
{
    topic *kept = into;
    const topic *other = from;
    const int order = memcmp(other->key, kept->key, sizeof kept->key);
    if (order < 0)
        memcpy(kept, other, bytes);
    else if (!order)
        kept->range =
            (tsr_value_range){fminf(kept->range.low, other->range.low), fmaxf(kept->range.high, other->range.high),
                              fminf(kept->range.least_positive, other->range.least_positive)};
}

/* One ballot for each topic, in the order of their keys. */
static tsr_status agree_on_ranges(tsr_commit *self)
{
    tsr_scene_version *version = self->version;
    for (topic last = {0}, next;; last = next) {
        next = (topic){.key = {true}};
        for (const tsr_instance *each = version->instances; each < tsr_instances_end(version); each++) {
            const topic own = topic_of(each);
            if (memcmp(own.key, last.key, sizeof own.key) > 0)
                keep_first_topic(&next, &own, sizeof own);
        }
        TSR_TRY(tsr_ranks_combine(self->ranks, TSR_OK, &next, sizeof next, keep_first_topic, self->error));
        if (next.key[0])
            return TSR_OK;
        for (tsr_instance *each = version->instances; each < tsr_instances_end(version); each++)
            if (memcmp(topic_of(each).key, next.key, sizeof next.key) == 0)
                tsr_look_rescale(&each->look, next.range);
    }
}

/* So that a sort-last split within the rank divides what is there. */
static void count_absent(tsr_scene_version *version)
{
    uint64_t held = 0;
    for (tsr_instance *each = version->instances; each < tsr_instances_end(version); each++) {
        each->absent_ids = each->first_id - (uint32_t)held;
        held += tsr_slots_of(each->mesh, true).count;
    }
    version->whole.absent_triangles = version->info.triangle_count - held;
}

/* From here on, every failure is one of all ranks. */
static tsr_status agree(tsr_commit *self, const tsr_commit_desc *desc, tally *tallies)
{
    bool needs_cells = false;
    TSR_TRY(agree_on_facts(self, desc, &needs_cells));
    if (self->version->medium && self->version->medium->volume->ranks)
        TSR_TRY(tsr_brick_widen(self->team, TSR_OK, &self->version->medium, self->error));
    TSR_TRY(agree_on_ids(self, tallies));
    TSR_TRY(agree_on_ranges(self));
    if (needs_cells)
        TSR_TRY(tsr_commit_cells(self));
    count_absent(self->version);
    return TSR_OK;
}

static tsr_status begin(tsr_commit *self, tsr_runtime *runtime, tsr_scene *own, const tsr_commit_desc *desc,
                        tsr_commit_desc *ours, tsr_scene **committed)
{
    tsr_error *error = self->error;
    TSR_REQUIRE(committed, error);
    TSR_REQUIRE(own, error);
    TSR_TRY(tsr_team_of(runtime, &self->team, error));
    if (desc)
        TSR_TRY(TSR_DESC_READ(tsr_commit_desc, ours, desc, error));
    if (!(ours->pixel_length >= 0 && isfinite(ours->pixel_length)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a commit's pixel_length must be finite, and not negative");
    TSR_TRY(tsr_scene_copy_for(self->ranks, own, committed, &self->version, error));
    for (const tsr_instance *each = self->version->instances; each < tsr_instances_end(self->version); each++)
        if (each->mesh->ranks && each->mesh->ranks != self->ranks)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the scene has a share that other ranks made");
    const tsr_medium *medium = self->version->medium;
    if (medium && medium->volume->ranks && medium->volume->ranks != self->ranks)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the scene has a brick that other ranks made");
    return TSR_OK;
}

tsr_status tsr_scene_commit(tsr_runtime *runtime, tsr_ranks *ranks, tsr_scene *own, const tsr_commit_desc *desc,
                            tsr_scene **committed, tsr_error *error)
{
    if (committed)
        *committed = NULL;
    TSR_TRY(tsr_ranks_check(ranks, error));
    tsr_error unread;
    tsr_commit self = {.ranks = ranks, .error = error ? error : &unread};
    tsr_commit_desc ours = {0};
    tally *tallies = NULL;
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_status status = begin(&self, runtime, own, desc, &ours, committed);
    if (!status && !(tallies = tsr_alloc(ranks->count, sizeof *tallies, self.error)))
        status = TSR_ERROR_MEMORY;
    const tsr_status agreed = tsr_ranks_agree(ranks, status, self.error);
    status = agreed || status ? agreed : agree(&self, &ours, tallies);
    tsr_fp_mode_leave(&hosts);
    tsr_free(tallies);
    if (status && committed)
        tsr_scene_destroy(*committed), *committed = NULL;
    return status;
}
