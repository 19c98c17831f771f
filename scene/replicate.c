/* Copies a built mesh to each node that reads it. */
#include "base/error.h"
#include "scene/build.h"

enum { CHUNK_BYTES = 1 << 20, FITS_WITHIN = 8 };

typedef struct copy {
    tsr_block from, to;
} copy;

static void copy_chunk(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const copy *self = context;
    const size_t at = index * CHUNK_BYTES;
    memcpy((char *)self->to.data + at, (const char *)self->from.data + at, TSR_MIN(self->from.bytes - at, CHUNK_BYTES));
}

static bool is_worth_it(const tsr_layout *layout, const tsr_mesh *mesh)
{
    if (layout->replication == TSR_REPLICATE_NEVER || mesh->arrays[TSR_MESH_VERTICES].bytes < TSR_LEAST_PLACED_BYTES)
        return false;
    for (uint32_t node = 0; node < TSR_MAX_NODES && layout->replication == TSR_REPLICATE_IF_IT_FITS; node++)
        if (tsr_policy_has(&layout->replicas, node) && tsr_free_bytes_on(node) / FITS_WITHIN < mesh->info.memory_bytes)
            return false;
    return true;
}

static tsr_status make_replica(const tsr_build *build, uint32_t node, tsr_replica *replica)
{
    tsr_policy policy = {0};
    tsr_policy_add(&policy, node);
    for (int array = 0; array < TSR_MESH_SOURCES; array++) {
        const tsr_block from = build->mesh->arrays[array];
        if (!from.data)
            continue;
        TSR_TRY(tsr_block_alloc(&replica->arrays[array], from.bytes, 1, &policy, build->error));
        tsr_parallel_for(build->team, tsr_divide_up(from.bytes, CHUNK_BYTES), copy_chunk,
                         &(copy){from, replica->arrays[array]});
        build->mesh->info.memory_bytes += from.bytes;
    }
    replica->tree = tsr_tree_in(replica->arrays);
    return TSR_OK;
}

tsr_status tsr_build_replicas(tsr_build *build)
{
    const tsr_layout *layout = tsr_team_layout(build->team);
    tsr_mesh *mesh = build->mesh;
    if (!is_worth_it(layout, mesh))
        return TSR_OK;
    uint32_t slots = TSR_MAX_NODES;
    while (!tsr_policy_has(&layout->replicas, slots - 1))
        slots--;
    if (!(mesh->replicas = tsr_alloc(slots, sizeof(tsr_replica), build->error)))
        return TSR_ERROR_MEMORY;
    mesh->replica_slots = slots;
    for (uint32_t node = 0; node < slots; node++)
        if (tsr_policy_has(&layout->replicas, node))
            TSR_TRY(make_replica(build, node, &mesh->replicas[node]));
    for (int array = 0; array < TSR_MESH_SOURCES; array++) {
        mesh->info.memory_bytes -= mesh->arrays[array].bytes;
        tsr_block_free(&mesh->arrays[array]);
    }
    mesh->tree = mesh->replicas[slots - 1].tree;
    return TSR_OK;
}
