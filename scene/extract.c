/* From a volume to a mesh. */
#include "scene/extract.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/mesh.h"
#include "scene/shares/brick.h"

/* A slice if there is a plane. */
typedef struct wish {
    double value;
    const double *plane;
    const char *field;
} wish;

static tsr_status add_up(tsr_ranks *ranks, tsr_status status, size_t own_vertices, tsr_geometry *geometry,
                         bool *has_triangles, tsr_error *error)
{
    double counts[2] = {(double)own_vertices, (double)geometry->triangle_count};
    if (ranks)
        status = tsr_ranks_combine(ranks, status, counts, sizeof counts, tsr_combine_sums, error);
    *has_triangles = counts[1] > 0;
    geometry->whole_vertex_count = ranks ? (size_t)counts[0] : 0;
    return status;
}

static tsr_status make_geometry(tsr_team *team, tsr_status status, const tsr_volume *volume, wish wanted,
                                tsr_geometry *geometry, tsr_error *error)
{
    tsr_voxel_box needed = {0};
    if (!status)
        status = wanted.plane ? tsr_slice_plan(volume, wanted.plane, &needed, error)
                              : tsr_flying_edges_plan(volume, wanted.value, &needed, error);
    tsr_volume *fetched = NULL;
    if (volume->ranks)
        status = tsr_brick_fetch(team, status, volume, needed, &fetched, error);
    if (status) {
        tsr_volume_release(fetched);
        return status;
    }
    const tsr_volume *source = fetched ? fetched : volume;
    size_t own_vertices = 0;
    status = wanted.plane ? tsr_slice(team, source, wanted.plane, wanted.field, geometry, &own_vertices, error)
                          : tsr_flying_edges(team, source, wanted.value, geometry, &own_vertices, error);
    tsr_volume_release(fetched);
    bool has_triangles;
    TSR_TRY(add_up(volume->ranks, status, own_vertices, geometry, &has_triangles, error));
    const double *bounds = volume->info.bounds;
    if (wanted.plane && !has_triangles)
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "the slice's plane misses the volume, which is from (%.9g, %.9g, %.9g) to (%.9g, %.9g, %.9g)",
                        bounds[0], bounds[1], bounds[2], bounds[3], bounds[4], bounds[5]);
    return TSR_OK;
}

static tsr_status extract(tsr_runtime *runtime, const tsr_volume *volume, wish wanted, tsr_mesh **mesh,
                          tsr_error *error)
{
    if (volume->ranks)
        TSR_TRY(tsr_ranks_check(volume->ranks, error));
    tsr_team *team = NULL;
    tsr_status status = tsr_team_of(runtime, &team, error);
    const int64_t start_ns = tsr_now_ns();
    tsr_geometry geometry = {0};
    const fenv_t hosts = tsr_fp_mode_enter();
    status = make_geometry(team, status, volume, wanted, &geometry, error);
    tsr_fp_mode_leave(&hosts);
    const double read_ms = tsr_ms(tsr_now_ns() - start_ns);
    tsr_progress progress = tsr_progress_start(NULL, NULL, 1);
    if (!status)
        status = tsr_shares_from_geometry(team, volume->ranks, &geometry, &progress, 1, mesh, error);
    if (!status)
        (*mesh)->info.read_ms = read_ms;
    tsr_geometry_free(&geometry);
    return status;
}

tsr_status tsr_volume_extract_surface(tsr_runtime *runtime, const tsr_volume *volume, double value, tsr_mesh **mesh,
                                      tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    *mesh = NULL;
    TSR_REQUIRE(volume, error);
    return extract(runtime, volume, (wish){.value = value}, mesh, error);
}

tsr_status tsr_volume_extract_slice(tsr_runtime *runtime, const tsr_volume *volume, const double plane[4],
                                    const char *field, tsr_mesh **mesh, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    *mesh = NULL;
    TSR_REQUIRE(volume, error);
    TSR_REQUIRE(plane, error);
    return extract(runtime, volume, (wish){.plane = plane, .field = field ? field : "value"}, mesh, error);
}
