/* Refitting: keeps a mesh's clusters, and runs only the stages that fill and bound them. Nothing that is rounded
 * depends on the tree, so the picture is that of a new build, provided that the tree space is chosen anew. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/rebuild.h"

enum { BUCKET_CLUSTERS = 32 }; /* at most */

/* What one bucket's triangles are like at their new positions. */
typedef struct survey {
    double low[3], high[3];
    double twice_area;
    bool parted; /* whether corners that are welded have come apart */
} survey;

typedef struct surveyor {
    const tsr_build *build;
    const tsr_mesh *mesh;
    survey *surveys;
} surveyor;

static const survey nothing = {.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};

static inline void enclose(survey *self, const double low[3], const double high[3])
{
    for (int axis = 0; axis < 3; axis++) {
        self->low[axis] = TSR_MIN(self->low[axis], low[axis]);
        self->high[axis] = TSR_MAX(self->high[axis], high[axis]);
    }
}

/* Equal runs of clusters take the place of the buckets that the tree was built in. */
static tsr_status make_buckets(tsr_build *build, const tsr_mesh *mesh)
{
    while (mesh->cluster_count > (size_t)BUCKET_CLUSTERS << build->bucket_levels)
        build->bucket_levels++;
    const size_t count = tsr_bucket_count(build);
    if (!(build->buckets = tsr_alloc(count, sizeof(tsr_bucket), build->error)))
        return TSR_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const size_t begin = i * mesh->cluster_count / count, end = (i + 1) * mesh->cluster_count / count;
        const tsr_cluster first = mesh->tree.clusters[begin], last = mesh->tree.clusters[end - 1];
        build->buckets[i] =
            (tsr_bucket){.first_triangle = first.first_triangle,
                         .triangle_count = (size_t)last.first_triangle + last.triangle_count - first.first_triangle,
                         .first_cluster = begin,
                         .cluster_count = end - begin,
                         .first_vertex = first.first_vertex,
                         .vertex_count = last.first_vertex + last.vertex_count - first.first_vertex};
    }
    return TSR_OK;
}

static bool has_parted(const tsr_array *positions, const tsr_tree *tree, tsr_cluster cluster, const tsr_vec3 *vertices)
{
    bool parted = false;
    for (size_t i = cluster.first_triangle; i < (size_t)cluster.first_triangle + cluster.triangle_count; i++)
        for (int corner = 0; corner < 3; corner++) {
            const tsr_vec3 own = tsr_source_vector(positions, 3 * (size_t)tree->ids[i] + (size_t)corner);
            const tsr_vec3 welded = vertices[tsr_corner(tree->corners[i], corner)];
            parted |= (own.x != welded.x) | (own.y != welded.y) | (own.z != welded.z);
        }
    return parted;
}

static void survey_bucket(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const surveyor *self = context;
    const tsr_array positions = self->build->source.positions;
    const tsr_bucket bucket = self->build->buckets[index];
    const tsr_tree tree = self->mesh->tree;
    const uint32_t *sources = self->mesh->arrays[TSR_MESH_SOURCES].data;
    survey found = nothing;
    for (size_t number = bucket.first_cluster; number < bucket.first_cluster + bucket.cluster_count; number++) {
        const tsr_cluster cluster = tree.clusters[number];
        tsr_vec3 vertices[TSR_CLUSTER_VERTICES];
        for (size_t i = 0; i < cluster.vertex_count; i++) {
            tsr_fetch_ahead(&positions, sources + cluster.first_vertex + i);
            double at[3];
            tsr_vec3_store(vertices[i] = tsr_source_vector(&positions, sources[cluster.first_vertex + i]), at);
            enclose(&found, at, at);
        }
        for (size_t i = 0; i < cluster.triangle_count; i++) {
            const tsr_corners corners = tree.corners[cluster.first_triangle + i];
            found.twice_area += tsr_twice_area(vertices[tsr_corner(corners, 0)], vertices[tsr_corner(corners, 1)],
                                               vertices[tsr_corner(corners, 2)]);
        }
        found.parted |= self->mesh->welded && has_parted(&positions, &tree, cluster, vertices);
    }
    self->surveys[index] = found;
}

static tsr_status survey_all(const tsr_build *build, const tsr_mesh *mesh, survey *all)
{
    surveyor self = {build, mesh, tsr_alloc(tsr_bucket_count(build), sizeof(survey), build->error)};
    if (!self.surveys)
        return TSR_ERROR_MEMORY;
    tsr_parallel_for(build->team, tsr_bucket_count(build), survey_bucket, &self);
    for (const survey *each = self.surveys; each < self.surveys + tsr_bucket_count(build); each++) {
        enclose(all, each->low, each->high);
        all->twice_area += each->twice_area, all->parted |= each->parted;
    }
    tsr_free(self.surveys);
    return TSR_OK;
}

static bool stay_skipped(const tsr_array *positions, const tsr_mesh *mesh)
{
    const tsr_skipped_triangle *skipped = mesh->arrays[TSR_MESH_SKIPPED].data;
    for (size_t i = 0; i < mesh->info.skipped_triangles; i++) {
        const uint32_t *sources = skipped[i].sources;
        if (isfinite(tsr_twice_area(tsr_source_vector(positions, sources[0]), tsr_source_vector(positions, sources[1]),
                                    tsr_source_vector(positions, sources[2]))))
            return false;
    }
    return true;
}

/* `moved` is NULL if the positions stay. */
static tsr_status keep_tree(tsr_build *build, const tsr_mesh *earlier, const survey *moved)
{
    static const tsr_mesh_array kept[] = {TSR_MESH_CLUSTERS, TSR_MESH_CORNERS, TSR_MESH_IDS, TSR_MESH_SOURCES,
                                          TSR_MESH_PLANE_DEPTHS};
    build->earlier = earlier;
    TSR_TRY(tsr_build_begin(build));
    tsr_mesh *mesh = build->mesh;
    tsr_mesh_info *info = &mesh->info;
    mesh->cluster_count = earlier->cluster_count, mesh->node_count = earlier->node_count;
    mesh->space = moved ? tsr_space_around(tsr_vec3_of(moved->low), tsr_vec3_of(moved->high)) : earlier->space;
    memcpy(info->bounds, moved ? moved->low : earlier->info.bounds, sizeof(double[3]));
    memcpy(info->bounds + 3, moved ? moved->high : earlier->info.bounds + 3, sizeof(double[3]));
    info->area = moved ? moved->twice_area / 2 : earlier->info.area;
    info->skipped_triangles = earlier->info.skipped_triangles;
    info->left_out_elements = earlier->info.left_out_elements;
    info->refitted = true;
    for (size_t i = 0; i < TSR_COUNT(kept); i++)
        tsr_build_share(build, earlier, kept[i]);
    if (info->skipped_triangles)
        TSR_TRY(tsr_build_array(build, TSR_MESH_SKIPPED, info->skipped_triangles, sizeof(tsr_skipped_triangle)));
    TSR_TRY(tsr_build_skipped(build));
    TSR_TRY(tsr_build_fields(build));
    TSR_TRY(tsr_build_textures(build));
    TSR_TRY(tsr_build_diagonals(build));
    if (!mesh->cluster_count)
        return TSR_OK;
    TSR_TRY(tsr_build_vertices(build));
    if (moved && !mesh->flat && !mesh->info.has_normals)
        TSR_TRY(tsr_build_normals(build));
    if (moved)
        TSR_TRY(tsr_build_nodes(build));
    else
        tsr_build_share(build, earlier, TSR_MESH_NODES);
    return tsr_build_replicas(build);
}

static tsr_status refit(tsr_build *build, const tsr_mesh *earlier)
{
    const tsr_mesh_desc *source = &build->source;
    const bool moves = source->positions.data && earlier->cluster_count;
    TSR_TRY(tsr_source_fields(build, earlier));
    if (earlier->welded && (source->colors.data || build->has_vertex_fields || (source->normals.data && !source->flat)))
        return tsr_rebuild(build, earlier);
    if (source->positions.data && !stay_skipped(&source->positions, earlier))
        return tsr_rebuild(build, earlier);
    survey moved = nothing;
    if (earlier->cluster_count)
        TSR_TRY(make_buckets(build, earlier));
    if (moves)
        TSR_TRY(survey_all(build, earlier, &moved));
    if (isfinite(moved.twice_area) && !moved.parted)
        return keep_tree(build, earlier, moves ? &moved : NULL);
    tsr_free(build->buckets);
    build->buckets = NULL, build->bucket_levels = 0;
    return tsr_rebuild(build, earlier);
}

tsr_status tsr_mesh_refit(tsr_runtime *runtime, const tsr_mesh *mesh, const tsr_refit_desc *desc, tsr_mesh **refitted,
                          tsr_error *error)
{
    TSR_REQUIRE(refitted, error);
    *refitted = NULL;
    TSR_REQUIRE(mesh, error);
    if (mesh->ranks)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "a rank's share cannot be refitted, since it keeps no record of its seams; create it anew");
    tsr_refit_desc ours;
    tsr_build build = {.error = error, .original = mesh, .progress = &(tsr_progress){0}};
    TSR_TRY(tsr_team_of(runtime, &build.team, error));
    TSR_TRY(TSR_DESC_READ(tsr_refit_desc, &ours, desc, error));
    build.source = (tsr_mesh_desc){.positions = ours.positions,
                                   .normals = ours.normals,
                                   .colors = ours.colors,
                                   .triangle_colors = ours.triangle_colors,
                                   .flat = mesh->always_flat,
                                   .primitive = mesh->primitive,
                                   .fields = ours.fields,
                                   .field_count = ours.field_count};
    TSR_TRY(tsr_source_check(&build.source, error));
    build.source.vertex_count = mesh->info.vertex_count, build.source.triangle_count = mesh->info.triangle_count;
    const fenv_t hosts = tsr_fp_mode_enter();
    const int64_t begin_ns = tsr_now_ns();
    const tsr_status status = tsr_build_end(&build, refit(&build, mesh), refitted);
    if (!status)
        (*refitted)->info.build_ms = tsr_ms(tsr_now_ns() - begin_ns);
    tsr_fp_mode_leave(&hosts);
    return status;
}
