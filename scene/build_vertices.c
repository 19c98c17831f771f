/* Copies the source's positions, normals and colours into the clusters, and bounds each cluster. In a refit, what the
 * source lacks comes from the earlier mesh. */
#include "base/error.h"
#include "scene/build.h"

enum { SKIPPED_PER_CALL = 4096 };

static uint32_t normal_at(const tsr_array *normals, size_t index)
{
    if (normals->type != TSR_PACKED_NORMALS)
        return tsr_pack_normal(tsr_source_vector(normals, index));
    return *(const uint32_t *)tsr_element(normals, index);
}

static void copy_positions(const tsr_build *build, const uint32_t *sources, size_t count, tsr_vertex *vertices,
                           float bounds[6])
{
    const tsr_array positions = build->source.positions;
    const tsr_tree_space space = build->mesh->space;
    float low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        tsr_fetch_ahead(&positions, sources + i);
        const tsr_vertex vertex = vertices[i] = tsr_to_tree(&space, tsr_source_vector(&positions, sources[i]));
        const float at[3] = {vertex.x, vertex.y, vertex.z};
        for (int axis = 0; axis < 3; axis++)
            low[axis] = TSR_MIN(low[axis], at[axis]), high[axis] = TSR_MAX(high[axis], at[axis]);
    }
    memcpy(bounds, low, sizeof low);
    memcpy(bounds + 3, high, sizeof high);
}

static void fill_vertices(const tsr_build *build, const tsr_bucket *bucket, const uint32_t *sources)
{
    const tsr_mesh_desc *source = &build->source;
    const tsr_mesh *mesh = build->mesh;
    tsr_vertex *vertices = mesh->tree.vertices;
    const size_t first = bucket->first_vertex, end = first + bucket->vertex_count;
    if (source->positions.data) {
        for (size_t i = bucket->first_cluster; i < bucket->first_cluster + bucket->cluster_count; i++) {
            const tsr_cluster cluster = mesh->tree.clusters[i];
            copy_positions(build, sources + cluster.first_vertex, cluster.vertex_count, vertices + cluster.first_vertex,
                           (float *)build->cluster_bounds.data + 6 * i);
        }
    } else {
        memcpy(vertices + first, build->earlier->tree.vertices + first, (end - first) * sizeof *vertices);
    }
    if (mesh->flat || !mesh->info.has_normals)
        return;
    for (size_t i = first; i < end && !source->normals.data; i++)
        vertices[i].normal = build->earlier->tree.vertices[i].normal;
    for (size_t i = first; i < end && source->normals.data; i++) {
        tsr_fetch_ahead(&source->normals, sources + i);
        vertices[i].normal = normal_at(&source->normals, sources[i]);
    }
}

static bool changes_vertices(const tsr_build *build)
{
    return build->source.positions.data || (build->source.normals.data && !build->mesh->flat);
}

static void fill_bucket(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const tsr_build *build = context;
    const tsr_mesh_desc *source = &build->source;
    const tsr_tree *tree = &build->mesh->tree;
    const tsr_bucket *bucket = &build->buckets[index];
    const uint32_t *sources = build->mesh->arrays[TSR_MESH_SOURCES].data;
    if (changes_vertices(build))
        fill_vertices(build, bucket, sources);
    if (source->colors.data)
        for (size_t i = bucket->first_vertex; i < bucket->first_vertex + bucket->vertex_count; i++) {
            tsr_fetch_ahead(&source->colors, sources + i);
            tree->vertex_colors[i] = tsr_source_color(&source->colors, sources[i]);
        }
    else if (source->triangle_colors.data)
        for (size_t i = bucket->first_triangle; i < bucket->first_triangle + bucket->triangle_count; i++)
            tree->triangle_colors[i] = tsr_source_color(&source->triangle_colors, tree->ids[i]);
}

tsr_status tsr_build_vertices(tsr_build *build)
{
    const tsr_bucket *last = &build->buckets[tsr_bucket_count(build) - 1];
    const size_t vertices = last->first_vertex + last->vertex_count;
    if (changes_vertices(build))
        TSR_TRY(tsr_build_array(build, TSR_MESH_VERTICES, vertices, sizeof(tsr_vertex)));
    else
        tsr_build_share(build, build->earlier, TSR_MESH_VERTICES);
    if (build->source.colors.data)
        TSR_TRY(tsr_build_array(build, TSR_MESH_VERTEX_COLORS, vertices, sizeof(uint32_t)));
    else if (build->source.triangle_colors.data)
        TSR_TRY(tsr_build_array(build, TSR_MESH_TRIANGLE_COLORS, last->first_triangle + last->triangle_count,
                                sizeof(uint32_t)));
    else if (build->earlier)
        tsr_build_share(build, build->earlier,
                        build->mesh->has_vertex_colors ? TSR_MESH_VERTEX_COLORS : TSR_MESH_TRIANGLE_COLORS);
    if (build->source.positions.data)
        TSR_TRY(tsr_block_alloc(&build->cluster_bounds, build->mesh->cluster_count, 6 * sizeof(float), build->policy,
                                build->error));
    return tsr_build_loop(build, 0.85, tsr_bucket_count(build), fill_bucket, build);
}

static void fill_skipped(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const tsr_build *build = context;
    const tsr_mesh_desc *source = &build->source;
    const size_t end = TSR_MIN((index + 1) * SKIPPED_PER_CALL, build->mesh->info.skipped_triangles);
    for (size_t i = index * SKIPPED_PER_CALL; i < end; i++) {
        tsr_skipped_triangle *triangle = (tsr_skipped_triangle *)build->mesh->arrays[TSR_MESH_SKIPPED].data + i;
        if (build->earlier) {
            *triangle = ((const tsr_skipped_triangle *)build->earlier->arrays[TSR_MESH_SKIPPED].data)[i];
        } else {
            uint64_t vertices[3];
            tsr_source_triangle(source, triangle->id, vertices);
            for (int corner = 0; corner < 3; corner++)
                triangle->sources[corner] = (uint32_t)vertices[corner];
        }
        for (int corner = 0; corner < 3; corner++) {
            if (source->normals.data)
                triangle->normals[corner] = normal_at(&source->normals, triangle->sources[corner]);
            if (source->colors.data)
                triangle->colors[corner] = tsr_source_color(&source->colors, triangle->sources[corner]);
            else if (source->triangle_colors.data)
                triangle->colors[corner] = tsr_source_color(&source->triangle_colors, triangle->id);
        }
    }
}

tsr_status tsr_build_skipped(tsr_build *build)
{
    return tsr_build_loop(build, 0.26, tsr_divide_up(build->mesh->info.skipped_triangles, SKIPPED_PER_CALL),
                          fill_skipped, build);
}
