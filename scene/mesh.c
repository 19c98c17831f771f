/* Meshes: runs the stages of the build, and counts references. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/shared_array.h"
#include "scene/shares/share.h"

tsr_tree tsr_tree_in(const tsr_block *arrays)
{
    return (tsr_tree){.nodes = arrays[TSR_MESH_NODES].data,
                      .clusters = arrays[TSR_MESH_CLUSTERS].data,
                      .vertices = arrays[TSR_MESH_VERTICES].data,
                      .corners = arrays[TSR_MESH_CORNERS].data,
                      .ids = arrays[TSR_MESH_IDS].data,
                      .vertex_colors = arrays[TSR_MESH_VERTEX_COLORS].data,
                      .triangle_colors = arrays[TSR_MESH_TRIANGLE_COLORS].data,
                      .values = arrays[TSR_MESH_VALUES].data,
                      .uvs = arrays[TSR_MESH_UVS].data,
                      .diagonals = arrays[TSR_MESH_DIAGONALS].data,
                      .textures = arrays[TSR_MESH_TEXTURES].data,
                      .texels = arrays[TSR_MESH_TEXELS].data};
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

void tsr_build_share(tsr_build *build, const tsr_mesh *earlier, tsr_mesh_array array)
{
    tsr_mesh *mesh = build->mesh;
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
    const bool has_normals = source->normals.data || (earlier && earlier->info.has_normals);
    mesh->has_vertex_colors = earlier && !new_colors ? earlier->has_vertex_colors : source->colors.data != NULL;
    mesh->primitive = source->primitive;
    const bool is_surface = mesh->primitive == TSR_TRIANGLES;
    const bool has_vertex_data = has_normals || mesh->has_vertex_colors || build->has_vertex_fields;
    mesh->welded =
        earlier ? earlier->welded : is_surface && !(build->never_weld || mesh->has_indices || has_vertex_data);
    /* Unconnected triangles have their own normals at their vertices, and lines and points have none. */
    mesh->flat = source->flat || (!has_normals && !(is_surface && mesh->has_indices));
    mesh->info = (tsr_mesh_info){.vertex_count = source->vertex_count,
                                 .triangle_count = source->triangle_count,
                                 .has_colors = new_colors || (earlier && earlier->info.has_colors),
                                 .has_normals = has_normals,
                                 .primitive = source->primitive,
                                 .memory_bytes = sizeof *mesh};
    return TSR_OK;
}

tsr_status tsr_build_contents(tsr_build *build, tsr_geometry *owned)
{
    const tsr_mesh *mesh = build->mesh;
    TSR_TRY(tsr_build_skipped(build));
    if (mesh->info.skipped_triangles < mesh->info.triangle_count) {
        TSR_TRY(tsr_build_clusters(build));
        tsr_block_free(&owned->indices);
        TSR_TRY(tsr_build_vertices(build));
    }
    TSR_TRY(tsr_build_fields(build));
    TSR_TRY(tsr_build_textures(build));
    TSR_TRY(tsr_build_diagonals(build));
    tsr_geometry_free(owned);
    return TSR_OK;
}

tsr_status tsr_build_all(tsr_build *build, tsr_geometry *owned)
{
    TSR_TRY(tsr_build_begin(build));
    tsr_mesh *mesh = build->mesh;
    mesh->info.left_out_elements = owned->left_out_elements;
    TSR_TRY(tsr_build_buckets(build));
    TSR_TRY(tsr_build_contents(build, owned));
    if (!mesh->cluster_count)
        return TSR_OK;
    if (!mesh->flat && !mesh->info.has_normals)
        TSR_TRY(tsr_build_normals(build));
    TSR_TRY(tsr_build_nodes(build));
    return tsr_build_replicas(build);
}

tsr_status tsr_build_end(tsr_build *build, tsr_status status, tsr_mesh **mesh)
{
    tsr_free(build->fields);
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

tsr_status tsr_build_mesh(tsr_build build, tsr_geometry *owned, tsr_mesh **mesh)
{
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_status status = tsr_source_check(&build.source, build.error);
    if (!status)
        status = tsr_source_fields(&build, NULL);
    if (!status)
        status = tsr_build_all(&build, owned);
    if (!status)
        status = tsr_progress_finish(build.progress, build.error);
    tsr_geometry_free(owned);
    tsr_build_end(&build, status, mesh);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_mesh_create(tsr_runtime *runtime, const tsr_mesh_desc *desc, tsr_mesh **mesh, tsr_error *error)
{
    tsr_build build = {.error = error};
    if (mesh)
        *mesh = NULL;
    TSR_TRY(TSR_DESC_READ(tsr_mesh_desc, &build.source, desc, error));
    const tsr_status status = mesh ? tsr_team_of(runtime, &build.team, error)
                                   : tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: mesh is NULL", __func__);
    tsr_progress progress = tsr_progress_start(build.source.progress, build.source.progress_context, 1);
    build.progress = &progress;
    if (!build.source.ranks)
        return status ? status : tsr_build_mesh(build, &(tsr_geometry){0}, mesh);
    TSR_TRY(tsr_ranks_check(build.source.ranks, error));
    return tsr_share_build(build, status, &(tsr_geometry){0}, mesh ? mesh : &(tsr_mesh *){NULL});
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
    tsr_ranks_release(mesh->ranks);
    tsr_free(mesh->replicas);
    tsr_free(mesh->ranges);
    tsr_free(mesh->fields);
    tsr_free(mesh);
}

tsr_status tsr_mesh_get_info(const tsr_mesh *mesh, tsr_mesh_info *info, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    return TSR_DESC_WRITE(tsr_mesh_info, &mesh->info, info, error);
}

tsr_status tsr_mesh_get_field_info(const tsr_mesh *mesh, uint64_t index, tsr_field_info *info, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    if (index >= mesh->info.field_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the mesh has no field %zu: it has %zu", (size_t)index,
                        (size_t)mesh->info.field_count);
    const tsr_field *field = &mesh->fields[index];
    const tsr_value_range range = mesh->ranges[field->first_range];
    tsr_field_info ours = {.name = field->name, .components = field->components, .on_cells = field->on_cells};
    if (range.low <= range.high)
        ours.has_range = true, ours.range[0] = range.low, ours.range[1] = range.high;
    return TSR_DESC_WRITE(tsr_field_info, &ours, info, error);
}
