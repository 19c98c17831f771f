/* The stages that turn a source into a mesh, in the order that they run. Each is parallel, and none depends on the
 * number of workers. They are apart so that every array can be freed as early as possible, and so that a refit can run
 * the later ones alone. */
#ifndef TSR_SCENE_BUILD_H
#define TSR_SCENE_BUILD_H

#include "scene/geometry.h"
#include "scene/slots.h"
#include "scene/source.h"

/* A subtree that is small enough to be built within one core's cache. */
typedef struct tsr_bucket {
    size_t first_triangle, triangle_count;
    size_t first_cluster, cluster_count;
    size_t first_vertex, vertex_count;
} tsr_bucket;

typedef struct tsr_build {
    tsr_team *team;
    const tsr_policy *policy; /* for working space */
    tsr_error *error;
    tsr_progress *progress;
    tsr_mesh_desc source;
    const tsr_mesh *earlier;  /* in a refit that keeps the tree: has what the source lacks */
    const tsr_mesh *original; /* in any refit */
    tsr_field_desc *fields;   /* the source's, checked; in a refit, the original's first, without values unless new */
    size_t field_count;
    bool has_vertex_fields; /* with values */
    bool never_weld;
    bool keeps_ranks_apart; /* a share without vertex numbers has no vertex in common with another */
    bool in_tree_space;     /* whether the source's positions are tree coordinates already */
    tsr_mesh *mesh;
    tsr_bucket *buckets;
    uint32_t bucket_levels; /* there are 2^bucket_levels buckets */
    /* A uint16_t for each triangle. At first its bucket; later, at a cluster's first triangle, the depth of the kd
     * plane before that cluster. */
    tsr_block tags;
    tsr_block cluster_bounds; /* six floats for each cluster */
} tsr_build;

static inline size_t tsr_bucket_count(const tsr_build *build)
{
    return (size_t)1 << build->bucket_levels;
}

/* From a mesh's or a replica's arrays. */
tsr_tree tsr_tree_in(const tsr_block *arrays);

/* Fills in the defaults of the source's arrays. */
tsr_status tsr_source_check(tsr_mesh_desc *source, tsr_error *error);

/* Lists the build's fields. `earlier` is NULL, except in a refit. */
tsr_status tsr_source_fields(tsr_build *build, const tsr_mesh *earlier);

/* One of a checked source's textures, with its defaults filled in. */
tsr_status tsr_source_texture(const tsr_mesh_desc *source, size_t index, tsr_texture_desc *texture, tsr_error *error);

/* The whole of it, from an unchecked source. `owned` is as for tsr_build_all, and is left empty. */
tsr_status tsr_build_mesh(tsr_build build, tsr_geometry *owned, tsr_mesh **mesh);

/* Allocates the mesh, without arrays. */
tsr_status tsr_build_begin(tsr_build *build);

/* Runs all stages on a checked source. `owned` holds those of its arrays that may be freed on the way. */
tsr_status tsr_build_all(tsr_build *build, tsr_geometry *owned);

/* Of those, the ones after tsr_build_buckets that read the source. */
tsr_status tsr_build_contents(tsr_build *build, tsr_geometry *owned);

/* Frees the working space, and hands over the mesh unless `status` is a failure. Returns `status`. */
tsr_status tsr_build_end(tsr_build *build, tsr_status status, tsr_mesh **mesh);

/* A parallel loop that takes the build's progress up to `fraction`. */
static inline tsr_status tsr_build_loop(const tsr_build *build, double fraction, size_t count, tsr_loop_body *body,
                                        void *context)
{
    tsr_progress_aim(build->progress, fraction);
    return tsr_progress_for(build->progress, build->team, count, body, context, build->error);
}

/* Allocates one of the mesh's arrays, and points the tree to it. */
tsr_status tsr_build_array(tsr_build *build, tsr_mesh_array array, size_t count, size_t element_bytes);

/* The same, with another mesh's array. */
void tsr_build_share(tsr_build *build, const tsr_mesh *earlier, tsr_mesh_array array);

/* The space for a mesh with these bounds. */
tsr_tree_space tsr_space_around(tsr_vec3 low, tsr_vec3 high);

/* Checks the indices, measures the mesh, and sorts the ids of its drawable triangles into buckets. */
tsr_status tsr_build_buckets(tsr_build *build);

/* Completes the records of skipped triangles, which have their ids, with what the source has. */
tsr_status tsr_build_skipped(tsr_build *build);

/* Cuts each bucket into clusters. The last stage to read a geometry's indices. */
tsr_status tsr_build_clusters(tsr_build *build);

/* Copies positions, normals and colours into the clusters. */
tsr_status tsr_build_vertices(tsr_build *build);

/* The last three stages to read the source. They run even if there is nothing to draw. */
tsr_status tsr_build_fields(tsr_build *build);
tsr_status tsr_build_textures(tsr_build *build);
tsr_status tsr_build_diagonals(tsr_build *build);

/* For a source without normals. */
tsr_status tsr_build_normals(tsr_build *build);

/* Its two halves. `sums` gets one for each of the source's vertices; the caller frees it, even on failure. */
typedef _Atomic uint64_t tsr_normal_sum[3]; /* relaxed, since a loop's end publishes them */
tsr_status tsr_build_sum_normals(const tsr_build *build, tsr_block *sums);
tsr_status tsr_build_pack_normals(const tsr_build *build, const tsr_block *sums);

tsr_status tsr_build_nodes(tsr_build *build);

/* Where the team's layout asks for them. */
tsr_status tsr_build_replicas(tsr_build *build);

/* The zero vector and NaN pack to 0. */
static inline uint32_t tsr_pack_normal(tsr_vec3 normal)
{
    const double length = tsr_length(normal);
    if (!(length > 0 && isfinite(length)))
        return 0;
    /* Truncating a positive number rounds down. The bias of 1024 falls out of each field. */
    const tsr_vec3 biased = tsr_add(tsr_scale(normal, TSR_NORMAL_ONE / length), (tsr_vec3){1024.5, 1024.5, 1024.5});
    return ((uint32_t)biased.x & 1023) | ((uint32_t)biased.y & 1023) << 10 | ((uint32_t)biased.z & 1023) << 20;
}

#endif
