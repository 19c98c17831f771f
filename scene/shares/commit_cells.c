/* Chooses a committed scene's cells: a bricked volume's, or those that hold equal numbers of a sample of triangles. */
#include "base/error.h"
#include "scene/shares/redistribute.h"
#include "scene/slots.h"

#include <stdlib.h>

enum { LEAST_SAMPLES = 4096, SAMPLES_PER_RANK = 64 };

typedef struct sample {
    double at[3];
} sample;

static uint64_t drawn_triangles(const tsr_instance *instance)
{
    return tsr_instance_is_drawn(instance) ? tsr_slots_of(instance->mesh, true).drawn : 0;
}

static sample centre_of(const tsr_instance *instance, size_t triangle)
{
    const tsr_mesh *mesh = instance->mesh;
    const tsr_cluster *cluster = mesh->tree.clusters;
    for (size_t count = mesh->cluster_count; count > 1; count -= count / 2)
        cluster += cluster[count / 2].first_triangle <= triangle ? count / 2 : 0;
    tsr_vec3 sum = {0};
    for (int corner = 0; corner < 3; corner++) {
        const tsr_vertex at =
            mesh->tree.vertices[cluster->first_vertex + tsr_corner(mesh->tree.corners[triangle], corner)];
        sum = tsr_add(sum, (tsr_vec3){at.x, at.y, at.z});
    }
    sample centre;
    tsr_vec3_store(tsr_instance_point(instance, tsr_add(mesh->space.origin, tsr_scale(sum, 1 / mesh->space.scale / 3))),
                   centre.at);
    return centre;
}

/* The samples are evenly spaced among the triangles of all ranks, of which this rank's start at `first`. */
static void take_samples(const tsr_scene_version *version, uint64_t first, uint64_t total, sample *samples,
                         size_t count)
{
    size_t next = 0;
    for (const tsr_instance *each = version->instances; each < tsr_instances_end(version); each++) {
        const uint64_t end = first + drawn_triangles(each);
        for (uint64_t triangle; next < count && (triangle = (2 * next + 1) * total / (2 * count)) < end; next++)
            if (triangle >= first)
                samples[next] = centre_of(each, triangle - first);
        first = end;
    }
}

/* A total order, so that all ranks sort alike. */
static int compare_along(const sample *a, const sample *b, int axis)
{
    int order = 0;
    for (int tried = 0; tried < 3 && !order; tried++, axis = (axis + 1) % 3)
        order = (a->at[axis] > b->at[axis]) - (a->at[axis] < b->at[axis]);
    return order;
}

static int compare(const void *a, const void *b, void *axis)
{
    return compare_along(a, b, (int)*(const uint32_t *)axis);
}

static uint32_t longest_axis(const sample *samples, size_t count)
{
    uint32_t longest = 0;
    double lengths[3];
    for (uint32_t axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i++)
            low = TSR_MIN(low, samples[i].at[axis]), high = TSR_MAX(high, samples[i].at[axis]);
        longest = (lengths[axis] = high - low) > lengths[longest] ? axis : longest;
    }
    return longest;
}

/* Ranks that are left without samples repeat the parting above them. The recursion halves the ranks. */
// NOLINTNEXTLINE(misc-no-recursion)
static void halve(tsr_partition *partition, uint32_t first, uint32_t ranks, sample *samples, size_t count,
                  tsr_parting parting)
{
    if (ranks < 2)
        return;
    const uint32_t middle = tsr_partition_middle(first, ranks);
    const size_t low = count * (middle - first) / ranks;
    if (count) {
        parting.axis = longest_axis(samples, count);
        qsort_r(samples, count, sizeof *samples, compare, &parting.axis);
        const double below = samples[low ? low - 1 : 0].at[parting.axis], above = samples[low].at[parting.axis];
        parting.place = TSR_CLAMP(below / 2 + above / 2, below, above);
    }
    partition->partings[middle] = parting;
    halve(partition, first, middle - first, samples, low, parting);
    halve(partition, middle, first + ranks - middle, samples + low, count - low, parting);
}

void tsr_partition_by_samples(tsr_partition *partition, double *samples, size_t count)
{
    halve(partition, 0, partition->rank_count, (sample *)samples, count, (tsr_parting){0});
}

static tsr_status part_by_samples(const tsr_commit *commit, tsr_status status)
{
    tsr_scene_version *version = commit->version;
    tsr_ranks *ranks = commit->ranks;
    const size_t most = TSR_MAX(LEAST_SAMPLES, (size_t)SAMPLES_PER_RANK * ranks->count);
    uint64_t own = 0, first = 0, total = 0, *held = NULL;
    sample *samples = NULL;
    for (const tsr_instance *each = version->instances; each < tsr_instances_end(version); each++)
        own += drawn_triangles(each);
    if (!status && !((held = tsr_alloc(ranks->count, sizeof *held, commit->error)) &&
                     (samples = tsr_alloc(most, sizeof *samples, commit->error))))
        status = TSR_ERROR_MEMORY;
    status = tsr_ranks_gather(ranks, status, &own, sizeof own, held, commit->error);
    if (!status && samples) {
        for (uint32_t rank = 0; rank < ranks->count; rank++)
            first += rank < ranks->rank ? held[rank] : 0, total += held[rank];
        const size_t count = TSR_MIN(total, most);
        take_samples(version, first, total, samples, count);
        status = tsr_ranks_combine(ranks, status, samples, count * sizeof *samples, tsr_combine_bits, commit->error);
        if (!status)
            halve(version->partition, 0, ranks->count, samples, count, (tsr_parting){0});
    }
    tsr_free(samples);
    tsr_free(held);
    return status;
}

static tsr_status choose_partition(const tsr_commit *commit)
{
    tsr_scene_version *version = commit->version;
    const tsr_medium *medium = version->medium;
    if (medium && (version->partition = tsr_partition_retain(medium->volume->partition))) {
        version->to_cells = &medium->to_voxels;
        return TSR_OK;
    }
    const tsr_status status = tsr_partition_create(commit->ranks->count, &version->partition, commit->error);
    if (!medium)
        return part_by_samples(commit, status);
    if (!status)
        tsr_partition_evenly(version->partition, medium->bounds, (const double[]){1, 1, 1}, false);
    return tsr_ranks_agree(commit->ranks, status, commit->error);
}

/* Copies cost little where triangles are few, and many triangles are seldom shown in a few pixels. */
static double usual_pixel_length(const tsr_scene_info *info)
{
    const double diagonal = tsr_length(tsr_subtract(tsr_vec3_of(info->bounds + 3), tsr_vec3_of(info->bounds)));
    return diagonal / TSR_CLAMP(sqrt((double)info->triangle_count) / 4, 16, 256);
}

tsr_status tsr_commit_cells(const tsr_commit *commit)
{
    tsr_scene_version *version = commit->version;
    TSR_TRY(choose_partition(commit));
    if (version->whole.pixel_length == 0)
        version->whole.pixel_length = usual_pixel_length(&version->info);
    return commit->ranks->count > 1 && version->info.triangle_count ? tsr_redistribute(commit) : TSR_OK;
}
