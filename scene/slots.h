/* The order in which a mesh keeps fields and texture coordinates: that of its tree's vertices or triangles, followed by
 * those of the triangles that it skips, since a refit may bring them back. */
#ifndef TSR_SCENE_SLOTS_H
#define TSR_SCENE_SLOTS_H

#include "scene/mesh.h"

typedef struct tsr_slots {
    size_t drawn, count;
    const uint32_t *sources; /* of those that are drawn */
    const tsr_skipped_triangle *skipped;
    bool on_cells;
} tsr_slots;

static inline tsr_slots tsr_slots_of(const tsr_mesh *mesh, bool on_cells)
{
    const size_t skipped = mesh->ranks ? mesh->own.skipped_triangles : mesh->info.skipped_triangles;
    const size_t triangles = mesh->ranks ? mesh->own.triangle_count : mesh->info.triangle_count;
    const tsr_skipped_triangle *records = mesh->arrays[TSR_MESH_SKIPPED].data;
    if (on_cells)
        return (tsr_slots){triangles - skipped, triangles, mesh->tree.ids, records, true};
    const tsr_cluster last = mesh->cluster_count ? mesh->tree.clusters[mesh->cluster_count - 1] : (tsr_cluster){0};
    const size_t vertices = last.first_vertex + last.vertex_count;
    return (tsr_slots){vertices, vertices + 3 * skipped, mesh->arrays[TSR_MESH_SOURCES].data, records, false};
}

/* The index of the slot's vertex or triangle in the mesh's source. */
static inline size_t tsr_slot_source(const tsr_slots *slots, size_t slot)
{
    if (slot < slots->drawn)
        return slots->sources[slot];
    const size_t beyond = slot - slots->drawn;
    return slots->on_cells ? slots->skipped[beyond].id : slots->skipped[beyond / 3].sources[beyond % 3];
}

#endif
