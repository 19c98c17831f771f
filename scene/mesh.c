/* Meshes: checks a desc, runs the stages of the build, and counts references. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/build.h"
#include "scene/geometry.h"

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

static tsr_status check_source(tsr_mesh_desc *source, tsr_error *error)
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
    TSR_TRY(tsr_block_alloc(&mesh->arrays[array], count, element_bytes, &tsr_team_layout(build->team)->geometry,
                            build->error));
    mesh->info.memory_bytes += mesh->arrays[array].bytes;
    mesh->tree = tsr_tree_in(mesh->arrays);
    return TSR_OK;
}

/* `owned` holds those of the source's arrays that are ours to free. */
static tsr_status run_stages(tsr_build *build, tsr_geometry *owned)
{
    tsr_mesh_desc *source = &build->source;
    TSR_TRY(check_source(source, build->error));
    tsr_mesh *mesh = build->mesh = tsr_alloc(1, sizeof *mesh, build->error);
    if (!mesh)
        return TSR_ERROR_MEMORY;
    atomic_init(&mesh->references, 1);
    mesh->born_ns = tsr_now_ns();
    /* Unconnected triangles have their own normals at their vertices. */
    mesh->flat = source->flat || (!source->indices.data && !source->normals.data);
    mesh->info = (tsr_mesh_info){.vertex_count = source->vertex_count,
                                 .triangle_count = source->triangle_count,
                                 .left_out_elements = owned->left_out_elements,
                                 .has_colors = source->colors.data || source->triangle_colors.data,
                                 .memory_bytes = sizeof *mesh};
    TSR_TRY(tsr_build_buckets(build));
    if (mesh->info.skipped_triangles == mesh->info.triangle_count)
        return TSR_OK;
    TSR_TRY(tsr_build_clusters(build));
    tsr_block_free(&owned->indices);
    TSR_TRY(tsr_build_vertices(build));
    tsr_geometry_free(owned);
    if (!mesh->flat && !source->normals.data)
        TSR_TRY(tsr_build_normals(build));
    TSR_TRY(tsr_build_nodes(build));
    return tsr_build_replicas(build);
}

static tsr_status build_mesh(tsr_team *team, const tsr_mesh_desc *source, tsr_geometry *owned, tsr_mesh **mesh,
                             tsr_error *error)
{
    tsr_build build = {.team = team, .policy = &tsr_team_layout(team)->interleaved, .error = error, .source = *source};
    const int64_t begin_ns = tsr_now_ns();
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = run_stages(&build, owned);
    tsr_fp_mode_leave(&hosts);
    tsr_geometry_free(owned);
    tsr_free(build.buckets);
    tsr_block_free(&build.tags);
    tsr_block_free(&build.plane_depths);
    tsr_block_free(&build.cluster_bounds);
    if (status)
        tsr_mesh_release(build.mesh);
    else
        build.mesh->info.build_ms = tsr_ms(tsr_now_ns() - begin_ns);
    *mesh = status ? NULL : build.mesh;
    return status;
}

tsr_status tsr_mesh_from_geometry(tsr_team *team, tsr_geometry *geometry, tsr_mesh **mesh, tsr_error *error)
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
    return build_mesh(team, &source, geometry, mesh, error);
}

tsr_status tsr_mesh_create(tsr_runtime *runtime, const tsr_mesh_desc *desc, tsr_mesh **mesh, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    *mesh = NULL;
    tsr_team *team = NULL;
    tsr_mesh_desc source;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    TSR_TRY(TSR_DESC_READ(tsr_mesh_desc, &source, desc, error));
    return build_mesh(team, &source, &(tsr_geometry){0}, mesh, error);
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
        tsr_block_free(&mesh->arrays[array]);
    for (uint32_t node = 0; node < mesh->replica_slots; node++)
        for (int array = 0; array < TSR_MESH_SOURCES; array++)
            tsr_block_free(&mesh->replicas[node].arrays[array]);
    tsr_free(mesh->replicas);
    tsr_free(mesh);
}

tsr_status tsr_mesh_get_info(const tsr_mesh *mesh, tsr_mesh_info *info, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    return TSR_DESC_WRITE(tsr_mesh_info, &mesh->info, info, error);
}
