/* Copies a built mesh to each node that reads it. */
#include "base/error.h"
#include "numa/quota.h"
#include "scene/build.h"
#include "scene/shared_array.h"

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

/* A batch job's cgroup may allow far less than the nodes have free, and kills a process that takes more. */
static bool copies_fit(const tsr_policy *nodes, uint64_t bytes)
{
    for (uint32_t node = 0; node < TSR_MAX_NODES; node++)
        if (tsr_policy_has(nodes, node) && tsr_free_bytes_on(node) / FITS_WITHIN < bytes)
            return false;
    const uint64_t limit = tsr_memory_limit("/proc/self");
    return !limit || bytes * nodes->node_count <= limit / FITS_WITHIN;
}

static bool is_worth_it(const tsr_layout *layout, const tsr_mesh *mesh)
{
    if (layout->replication == TSR_REPLICATE_NEVER || mesh->arrays[TSR_MESH_VERTICES].bytes < TSR_LEAST_PLACED_BYTES)
        return false;
    return layout->replication == TSR_REPLICATE_ALWAYS || copies_fit(&layout->replicas, mesh->info.memory_bytes);
}

/* The earlier mesh's replica on the node, if that has a copy of this very array. */
static const tsr_replica *earlier_copy(const tsr_build *build, uint32_t node, int array)
{
    const tsr_mesh *earlier = build->earlier;
    if (!earlier || node >= earlier->replica_slots || !earlier->replicas[node].arrays[array].data)
        return NULL;
    const bool same = tsr_mesh_replica(earlier, UINT32_MAX)->arrays[array].data == build->mesh->arrays[array].data;
    return same ? &earlier->replicas[node] : NULL;
}

static tsr_status make_replica(const tsr_build *build, uint32_t node, tsr_replica *replica, tsr_error *error)
{
    tsr_policy policy = {0};
    tsr_policy_add(&policy, node);
    for (int array = 0; array < TSR_MESH_SOURCES; array++) {
        const tsr_block from = build->mesh->arrays[array];
        if (!from.data)
            continue;
        const tsr_replica *earlier = earlier_copy(build, node, array);
        if (earlier) {
            tsr_shared_retain(TSR_SHARED(replica, array), earlier->arrays[array], earlier->owners[array]);
            continue;
        }
        TSR_TRY(tsr_shared_alloc(TSR_SHARED(replica, array), from.bytes, 1, &policy, error));
        tsr_parallel_for(build->team, tsr_divide_up(from.bytes, CHUNK_BYTES), copy_chunk,
                         &(copy){from, replica->arrays[array]});
    }
    replica->tree = tsr_tree_in(replica->arrays);
    return TSR_OK;
}

static tsr_status make_replicas(const tsr_build *build, const tsr_policy *nodes, tsr_error *error)
{
    tsr_mesh *mesh = build->mesh;
    uint32_t slots = TSR_MAX_NODES;
    while (!tsr_policy_has(nodes, slots - 1))
        slots--;
    if (!(mesh->replicas = tsr_alloc(slots, sizeof(tsr_replica), error)))
        return TSR_ERROR_MEMORY;
    mesh->replica_slots = slots;
    for (uint32_t node = 0; node < slots; node++)
        if (tsr_policy_has(nodes, node))
            TSR_TRY(make_replica(build, node, &mesh->replicas[node], error));
    for (int array = 0; array < TSR_MESH_SOURCES; array++) {
        mesh->info.memory_bytes += (nodes->node_count - 1) * mesh->arrays[array].bytes;
        tsr_shared_release(TSR_SHARED(mesh, array));
    }
    mesh->tree = mesh->replicas[slots - 1].tree;
    return TSR_OK;
}

tsr_status tsr_build_replicas(tsr_build *build)
{
    const tsr_layout *layout = tsr_team_layout(build->team);
    tsr_mesh *mesh = build->mesh;
    if (!is_worth_it(layout, mesh))
        return TSR_OK;
    if (layout->replication == TSR_REPLICATE_ALWAYS)
        return make_replicas(build, &layout->replicas, build->error);
    /* Nobody asked for the copies, so where the address space has no room for them the mesh goes without. */
    if (make_replicas(build, &layout->replicas, NULL))
        for (; mesh->replica_slots; mesh->replica_slots--)
            for (int array = 0; array < TSR_MESH_SOURCES; array++)
                tsr_shared_release(TSR_SHARED(&mesh->replicas[mesh->replica_slots - 1], array));
    return TSR_OK;
}
