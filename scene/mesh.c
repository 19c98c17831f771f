/* Meshes: checks a desc, runs the stages of the build, and counts references. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/build.h"
#include "scene/shared_array.h"

#define TYPE(type) (1U << (type))
#define FLOATS (TYPE(TSR_FLOAT32) | TYPE(TSR_FLOAT64))

/* Fills in an array's defaults. */
static tsr_status check_array(tsr_array *array, const char *name, tsr_type usual, uint32_t allowed, tsr_error *error)
{
    static const size_t type_bytes[] = {[TSR_FLOAT32] = 4, [TSR_FLOAT64] = 8, [TSR_UINT8] = 1,  [TSR_UINT16] = 2,
                                        [TSR_UINT32] = 4,  [TSR_INT32] = 4,   [TSR_UINT64] = 8, [TSR_INT64] = 8};
    array->type = array->type ? array->type : usual;
    if ((size_t)array->type >= TSR_COUNT(type_bytes) || !(allowed & TYPE(array->type)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a mesh's %s cannot have the type %d", name, (int)array->type);
    const size_t element_bytes = 3 * type_bytes[array->type];
    array->stride_bytes = array->stride_bytes ? array->stride_bytes : element_bytes;
    if (array->stride_bytes < element_bytes)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a mesh's %s take %zu bytes an element, but their stride is %zu",
                        name, element_bytes, array->stride_bytes);
    return TSR_OK;
}

tsr_status tsr_source_check(tsr_mesh_desc *source, tsr_error *error)
{
    TSR_TRY(check_array(&source->positions, "positions", TSR_FLOAT32, FLOATS, error));
    TSR_TRY(check_array(&source->indices, "indices", TSR_UINT32, ~FLOATS, error));
    TSR_TRY(check_array(&source->normals, "normals", TSR_FLOAT32, FLOATS, error));
    TSR_TRY(check_array(&source->colors, "colors", TSR_UINT8, FLOATS | TYPE(TSR_UINT8), error));
    TSR_TRY(check_array(&source->triangle_colors, "triangle_colors", TSR_UINT8, FLOATS | TYPE(TSR_UINT8), error));
    if (!source->indices.data && !source->triangle_count) {
        if (source->vertex_count % 3)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "a mesh without indices needs its vertices in threes, not %zu",
                            (size_t)source->vertex_count);
        source->triangle_count = source->vertex_count / 3;
    }
    if (source->triangle_count > TSR_MAX_PRIMITIVES || source->vertex_count > TSR_MAX_PRIMITIVES)
        return tsr_fail(error, TSR_ERROR_LIMIT, "%zu triangles and %zu vertices: the limit for each is %u",
                        (size_t)source->triangle_count, (size_t)source->vertex_count, TSR_MAX_PRIMITIVES);
    if (source->vertex_count && !source->positions.data)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the mesh has vertices, but no positions");
    return TSR_OK;
}

tsr_tree tsr_tree_in(const tsr_block *arrays)
{
    return (tsr_tree){.nodes = arrays[TSR_MESH_NODES].data,
                      .clusters = arrays[TSR_MESH_CLUSTERS].data,
                      .vertices = arrays[TSR_MESH_VERTICES].data,
                      .corners = arrays[TSR_MESH_CORNERS].data,
                      .ids = arrays[TSR_MESH_IDS].data,
                      .vertex_colors = arrays[TSR_MESH_VERTEX_COLORS].data,
                      .triangle_colors = arrays[TSR_MESH_TRIANGLE_COLORS].data};
}

tsr_status tsr_build_array(tsr_build *build, tsr_mesh_array array, size_t count, size_t element_bytes)
{
    tsr_mesh *mesh = build->mesh;
    TSR_TRY(tsr_shared_alloc(TSR_SHARED(mesh, array), count, element_bytes, &tsr_team_layout(build->team)->geometry,
                             build->error));
    mesh->info.memory_bytes += mesh->arrays[array].bytes;
    mesh->tree = tsr_tree_in(mesh->arrays);
    return TSR_OK;
}

void tsr_build_share(tsr_build *build, tsr_mesh_array array)
{
    tsr_mesh *mesh = build->mesh;
    const tsr_mesh *earlier = build->earlier;
    const tsr_replica *replica = array < TSR_MESH_SOURCES ? tsr_mesh_replica(earlier, UINT32_MAX) : NULL;
    tsr_shared_retain(TSR_SHARED(mesh, array), (replica ? replica->arrays : earlier->arrays)[array],
                      (replica ? replica->owners : earlier->owners)[array]);
    mesh->info.memory_bytes += mesh->arrays[array].bytes;
    mesh->tree = tsr_tree_in(mesh->arrays);
}

tsr_status tsr_build_begin(tsr_build *build)
{
    const tsr_mesh_desc *source = &build->source;
    const tsr_mesh *earlier = build->earlier;
    tsr_mesh *mesh = build->mesh = tsr_alloc(1, sizeof *mesh, build->error);
    if (!mesh)
        return TSR_ERROR_MEMORY;
    build->policy = &tsr_team_layout(build->team)->interleaved;
    atomic_init(&mesh->references, 1);
    mesh->born_ns = tsr_now_ns();
    const bool new_colors = source->colors.data || source->triangle_colors.data;
    mesh->always_flat = source->flat;
    mesh->has_indices = earlier ? earlier->has_indices : source->indices.data != NULL;
    mesh->has_normals = source->normals.data || (earlier && earlier->has_normals);
    mesh->has_vertex_colors = earlier && !new_colors ? earlier->has_vertex_colors : source->colors.data != NULL;
    mesh->welded = earlier ? earlier->welded
                           : !(build->never_weld || mesh->has_indices || mesh->has_normals || mesh->has_vertex_colors);
    /* Unconnected triangles have their own normals at their vertices. */
    mesh->flat = source->flat || (!mesh->has_indices && !mesh->has_normals);
    mesh->info = (tsr_mesh_info){.vertex_count = source->vertex_count,
                                 .triangle_count = source->triangle_count,
                                 .has_colors = new_colors || (earlier && earlier->info.has_colors),
                                 .memory_bytes = sizeof *mesh};
    return TSR_OK;
}

tsr_status tsr_build_all(tsr_build *build, tsr_geometry *owned)
{
    TSR_TRY(tsr_build_begin(build));
    tsr_mesh *mesh = build->mesh;
    mesh->info.left_out_elements = owned->left_out_elements;
    TSR_TRY(tsr_build_buckets(build));
    TSR_TRY(tsr_build_skipped(build));
    if (mesh->info.skipped_triangles == mesh->info.triangle_count)
        return TSR_OK;
    TSR_TRY(tsr_build_clusters(build));
    tsr_block_free(&owned->indices);
    TSR_TRY(tsr_build_vertices(build));
    tsr_geometry_free(owned);
    if (!mesh->flat && !mesh->has_normals)
        TSR_TRY(tsr_build_normals(build));
    TSR_TRY(tsr_build_nodes(build));
    return tsr_build_replicas(build);
}

tsr_status tsr_build_end(tsr_build *build, tsr_status status, tsr_mesh **mesh)
{
    tsr_free(build->buckets);
    tsr_block_free(&build->tags);
    tsr_block_free(&build->cluster_bounds);
    if (status)
        tsr_mesh_release(build->mesh);
    else
        build->mesh->info.build_ms = tsr_ms(tsr_now_ns() - build->mesh->born_ns);
    *mesh = status ? NULL : build->mesh;
    return status;
}

static tsr_status build_mesh(tsr_build build, tsr_geometry *owned, tsr_mesh **mesh)
{
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_status status = tsr_source_check(&build.source, build.error);
    if (!status)
        status = tsr_build_all(&build, owned);
    if (!status)
        status = tsr_progress_finish(build.progress, build.error);
    tsr_geometry_free(owned);
    tsr_build_end(&build, status, mesh);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_mesh_from_geometry(tsr_team *team, tsr_geometry *geometry, tsr_progress *progress, tsr_mesh **mesh,
                                  tsr_error *error)
{
    const tsr_mesh_desc source = {
        .vertex_count = geometry->triangle_count ? geometry->vertex_count : 0,
        .triangle_count = geometry->triangle_count,
        .positions = {.data = geometry->positions.data, .type = geometry->double_positions ? TSR_FLOAT64 : TSR_FLOAT32},
        .indices.data = geometry->indices.data,
        .normals.data = geometry->normals.data,
        .colors = {.data = geometry->colors.data, .stride_bytes = sizeof(tsr_color)},
        .triangle_colors = {.data = geometry->triangle_colors.data, .stride_bytes = sizeof(tsr_color)},
        .flat = geometry->flat};
    return build_mesh((tsr_build){.team = team, .error = error, .progress = progress, .source = source}, geometry,
                      mesh);
}

tsr_status tsr_mesh_create(tsr_runtime *runtime, const tsr_mesh_desc *desc, tsr_mesh **mesh, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    *mesh = NULL;
    tsr_team *team = NULL;
    tsr_mesh_desc source;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    TSR_TRY(TSR_DESC_READ(tsr_mesh_desc, &source, desc, error));
    tsr_progress progress = tsr_progress_start(source.progress, source.progress_context, 1);
    return build_mesh((tsr_build){.team = team, .error = error, .progress = &progress, .source = source},
                      &(tsr_geometry){0}, mesh);
}

tsr_mesh *tsr_mesh_retain(tsr_mesh *mesh)
{
    atomic_fetch_add_explicit(&mesh->references, 1, memory_order_relaxed);
    return mesh;
}

void tsr_mesh_release(tsr_mesh *mesh)
{
    /* Each release publishes its thread's use of the mesh to the last one. */
    if (!mesh || atomic_fetch_sub_explicit(&mesh->references, 1, memory_order_acq_rel) > 1)
        return;
    for (int array = 0; array < TSR_MESH_ARRAYS; array++)
        tsr_shared_release(TSR_SHARED(mesh, array));
    for (uint32_t node = 0; node < mesh->replica_slots; node++)
        for (int array = 0; array < TSR_MESH_SOURCES; array++)
            tsr_shared_release(TSR_SHARED(&mesh->replicas[node], array));
    tsr_free(mesh->replicas);
    tsr_free(mesh);
}

tsr_status tsr_mesh_get_info(const tsr_mesh *mesh, tsr_mesh_info *info, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    return TSR_DESC_WRITE(tsr_mesh_info, &mesh->info, info, error);
}
