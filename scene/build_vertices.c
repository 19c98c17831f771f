/* Copies the source's positions, normals and colours into the clusters, and bounds each cluster. */
#include "base/error.h"
#include "scene/build.h"

/* NaN becomes a light grey, so that a spoilt vertex does not stand out. */
static uint8_t channel_of(double value)
{
    return isnan(value) ? 204 : (uint8_t)lrint(TSR_CLAMP(value, 0, 1) * 255);
}

static uint32_t color_at(const tsr_array *colors, size_t index)
{
    tsr_color color = {.alpha = 255};
    if (colors->type == TSR_UINT8) {
        memcpy(&color, tsr_element(colors, index), 3);
    } else {
        const tsr_vec3 value = tsr_source_vector(colors, index);
        color = (tsr_color){channel_of(value.x), channel_of(value.y), channel_of(value.z), 255};
    }
    uint32_t bytes;
    memcpy(&bytes, &color, sizeof bytes);
    return bytes;
}

static void copy_positions(const tsr_build *build, const uint32_t *sources, size_t count, tsr_vertex *vertices,
                           float bounds[6])
{
    const tsr_array positions = build->source.positions;
    const tsr_tree_space space = build->mesh->space;
    float low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        const tsr_vertex vertex = vertices[i] = tsr_to_tree(&space, tsr_source_vector(&positions, sources[i]));
        const float at[3] = {vertex.x, vertex.y, vertex.z};
        for (int axis = 0; axis < 3; axis++)
            low[axis] = TSR_MIN(low[axis], at[axis]), high[axis] = TSR_MAX(high[axis], at[axis]);
    }
    memcpy(bounds, low, sizeof low);
    memcpy(bounds + 3, high, sizeof high);
}

static void fill_bucket(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const tsr_build *build = context;
    const tsr_mesh_desc *source = &build->source;
    const tsr_tree *tree = &build->mesh->tree;
    const tsr_bucket *bucket = &build->buckets[index];
    const uint32_t *sources = build->mesh->arrays[TSR_MESH_SOURCES].data;
    for (size_t i = bucket->first_cluster; i < bucket->first_cluster + bucket->cluster_count; i++) {
        const tsr_cluster cluster = tree->clusters[i];
        copy_positions(build, sources + cluster.first_vertex, cluster.vertex_count,
                       tree->vertices + cluster.first_vertex, (float *)build->cluster_bounds.data + 6 * i);
    }
    const size_t end = bucket->first_vertex + bucket->vertex_count;
    if (source->normals.data && !build->mesh->flat)
        for (size_t i = bucket->first_vertex; i < end; i++)
            tree->vertices[i].normal = tsr_pack_normal(tsr_source_vector(&source->normals, sources[i]));
    if (tree->vertex_colors)
        for (size_t i = bucket->first_vertex; i < end; i++)
            tree->vertex_colors[i] = color_at(&source->colors, sources[i]);
    if (tree->triangle_colors)
        for (size_t i = bucket->first_triangle; i < bucket->first_triangle + bucket->triangle_count; i++)
            tree->triangle_colors[i] = color_at(&source->triangle_colors, tree->ids[i]);
}

tsr_status tsr_build_vertices(tsr_build *build)
{
    const tsr_bucket *last = &build->buckets[tsr_bucket_count(build) - 1];
    const size_t vertices = last->first_vertex + last->vertex_count;
    TSR_TRY(tsr_build_array(build, TSR_MESH_VERTICES, vertices, sizeof(tsr_vertex)));
    if (build->source.colors.data)
        TSR_TRY(tsr_build_array(build, TSR_MESH_VERTEX_COLORS, vertices, sizeof(uint32_t)));
    else if (build->source.triangle_colors.data)
        TSR_TRY(tsr_build_array(build, TSR_MESH_TRIANGLE_COLORS, last->first_triangle + last->triangle_count,
                                sizeof(uint32_t)));
    TSR_TRY(tsr_block_alloc(&build->cluster_bounds, build->mesh->cluster_count, 6 * sizeof(float), build->policy,
                            build->error));
    tsr_parallel_for(build->team, tsr_bucket_count(build), fill_bucket, build);
    return TSR_OK;
}
