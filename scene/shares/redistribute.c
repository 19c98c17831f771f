/* Sorts the instances into families, and trades their triangles. */
#include "scene/shares/redistribute.h"

#include "base/error.h"

#include <stdlib.h>

static int by_mesh(const void *a, const void *b, void *context)
{
    const tsr_instance *instances = context;
    const size_t first = *(const size_t *)a, second = *(const size_t *)b;
    const uintptr_t meshes[2] = {(uintptr_t)instances[first].mesh, (uintptr_t)instances[second].mesh};
    return meshes[0] != meshes[1] ? (meshes[0] > meshes[1] ? 1 : -1) : (first > second) - (first < second);
}

static int by_key(const void *a, const void *b)
{
    const uint32_t first = ((const tsr_family *)a)->key, second = ((const tsr_family *)b)->key;
    return (first > second) - (first < second);
}

static void list_planes(tsr_family *family, const tsr_instance *instances)
{
    for (int on_cells = 0; on_cells < 2; on_cells++)
        for (size_t i = 0; i < family->count; i++) {
            const tsr_instance_look *look = &instances[family->members[i]].look;
            uint32_t *counts = family->plane_counts;
            if (look->palette && look->on_cells == on_cells && tsr_family_plane(family, look) == counts[on_cells])
                family->planes[counts[0] + counts[1]] = look->first_value, counts[on_cells]++;
        }
}

/* `room` has two elements for each instance. */
static void find_families(tsr_move *self, size_t *room)
{
    tsr_instance *instances = self->commit->version->instances;
    size_t count = 0;
    for (size_t i = 0; i < self->commit->version->info.instance_count; i++)
        if (instances[i].mesh->info.triangle_count)
            room[count++] = i;
    qsort_r(room, count, sizeof *room, by_mesh, instances);
    for (size_t next = 0; next < count;) {
        const tsr_instance *first = &instances[room[next]];
        tsr_family *family = &self->families[self->family_count++];
        *family = (tsr_family){first->mesh, room + next, .key = first->first_id, .planes = room + count + next};
        for (; next < count && instances[room[next]].mesh == family->mesh; next++)
            family->count++;
        list_planes(family, instances);
    }
    qsort(self->families, self->family_count, sizeof *self->families, by_key);
}

static tsr_status pack(tsr_move *self, size_t **room, tsr_parcels *out)
{
    const size_t count = self->commit->version->info.instance_count + 1;
    if (!(*room = tsr_alloc(2 * count, sizeof **room, self->commit->error)) ||
        !(self->families = tsr_alloc(count, sizeof *self->families, self->commit->error)))
        return TSR_ERROR_MEMORY;
    find_families(self, *room);
    TSR_TRY(tsr_move_find_routes(self));
    return tsr_move_pack(self, out);
}

/* Both the families and the arrivals are in the order of their keys. */
static tsr_status settle_all(const tsr_move *self, const tsr_arrival *arrivals, size_t count, tsr_parcels *in)
{
    for (size_t family = 0, first = 0, end = 0; family < self->family_count || first < count; first = end) {
        const bool is_own =
            family < self->family_count && (first == count || self->families[family].key <= arrivals[first].head.key);
        const tsr_family *own = is_own ? &self->families[family++] : NULL;
        while (end < count && arrivals[end].head.key == (own ? own->key : arrivals[first].head.key))
            end++;
        TSR_TRY(
            tsr_move_settle(self, own, end > first ? arrivals + first : NULL, end - first, end == count ? in : NULL));
    }
    return TSR_OK;
}

tsr_status tsr_redistribute(const tsr_commit *commit)
{
    tsr_move self = {.commit = commit};
    tsr_parcels out = {0}, in = {0};
    tsr_arrival *arrivals = NULL;
    size_t *room = NULL, count = 0;
    tsr_status status = pack(&self, &room, &out);
    tsr_free(self.routes);
    status = tsr_ranks_trade(commit->ranks, status, &out, &in, commit->error);
    tsr_parcels_free(&out);
    if (!status) {
        status = tsr_move_check(&self, &in, &arrivals, &count);
        status = status ? status : settle_all(&self, arrivals, count, &in);
        status = tsr_ranks_agree(commit->ranks, status, commit->error);
    }
    tsr_parcels_free(&in);
    tsr_free(arrivals);
    tsr_free(self.families);
    tsr_free(room);
    return status;
}
