/* Vertex normals, weighted by area. They are summed in fixed point, so the order of the sums does not matter. */
#include "base/error.h"
#include "scene/build.h"

/* A cross product of tree coordinates is at most 8. This keeps 14 bits for an edge of a millionth of the mesh's size,
 * and overflows only where dozens of mesh-sized triangles overlap at one vertex. */
#define FIXED_ONE 0x1p54

typedef struct summing {
    const tsr_build *build;
    tsr_normal_sum *sums;
} summing;

static tsr_vec3 position_of(const tsr_vertex *vertices, tsr_corners corners, int which)
{
    const tsr_vertex *vertex = &vertices[tsr_corner(corners, which)];
    return (tsr_vec3){vertex->x, vertex->y, vertex->z};
}

static void sum_cluster(const summing *self, tsr_cluster cluster)
{
    const tsr_mesh *mesh = self->build->mesh;
    const tsr_vertex *vertices = mesh->tree.vertices + cluster.first_vertex;
    const uint32_t *sources = (const uint32_t *)mesh->arrays[TSR_MESH_SOURCES].data + cluster.first_vertex;
    uint64_t local[TSR_CLUSTER_VERTICES][4] = {{0}};
    for (size_t i = 0; i < cluster.vertex_count; i++)
        __builtin_prefetch(self->sums[sources[i]], 1);
    for (size_t i = 0; i < cluster.triangle_count; i++) {
        const tsr_corners corners = mesh->tree.corners[cluster.first_triangle + i];
        const tsr_vec3 first = position_of(vertices, corners, 0);
        const tsr_vec3 normal = tsr_scale(tsr_cross(tsr_subtract(position_of(vertices, corners, 1), first),
                                                    tsr_subtract(position_of(vertices, corners, 2), first)),
                                          FIXED_ONE);
        const int64_t fixed[4] = {(int64_t)normal.x, (int64_t)normal.y, (int64_t)normal.z, 0};
        for (int corner = 0; corner < 3; corner++)
            for (int axis = 0; axis < 4; axis++)
                local[tsr_corner(corners, corner)][axis] += (uint64_t)fixed[axis];
    }
    for (size_t i = 0; i < cluster.vertex_count; i++)
        for (int axis = 0; axis < 3; axis++)
            atomic_fetch_add_explicit(&self->sums[sources[i]][axis], local[i][axis], memory_order_relaxed);
}

static void sum_bucket(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const summing *self = context;
    const tsr_bucket *bucket = &self->build->buckets[index];
    for (size_t i = 0; i < bucket->cluster_count; i++)
        sum_cluster(self, self->build->mesh->tree.clusters[bucket->first_cluster + i]);
}

static void pack_bucket(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const summing *self = context;
    const tsr_mesh *mesh = self->build->mesh;
    const tsr_bucket bucket = self->build->buckets[index];
    const uint32_t *sources = mesh->arrays[TSR_MESH_SOURCES].data;
    const tsr_array sums = {.data = self->sums, .stride_bytes = sizeof *self->sums};
    for (size_t i = bucket.first_vertex; i < bucket.first_vertex + bucket.vertex_count; i++) {
        tsr_fetch_ahead(&sums, sources + i);
        double sum[3];
        for (int axis = 0; axis < 3; axis++)
            sum[axis] = (double)(int64_t)atomic_load_explicit(&self->sums[sources[i]][axis], memory_order_relaxed);
        mesh->tree.vertices[i].normal = tsr_pack_normal(tsr_vec3_of(sum));
    }
}

tsr_status tsr_build_sum_normals(const tsr_build *build, tsr_block *sums)
{
    TSR_TRY(tsr_block_alloc(sums, build->source.vertex_count, sizeof(tsr_normal_sum), build->policy, build->error));
    return tsr_build_loop(build, 0.95, tsr_bucket_count(build), sum_bucket, &(summing){build, sums->data});
}

tsr_status tsr_build_pack_normals(const tsr_build *build, const tsr_block *sums)
{
    return tsr_build_loop(build, 0.99, tsr_bucket_count(build), pack_bucket, &(summing){build, sums->data});
}

tsr_status tsr_build_normals(tsr_build *build)
{
    tsr_block sums;
    tsr_status status = tsr_build_sum_normals(build, &sums);
    if (!status)
        status = tsr_build_pack_normals(build, &sums);
    tsr_block_free(&sums);
    return status;
}
