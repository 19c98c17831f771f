/* The bottom of the kd-tree: splits each bucket until its parts are clusters, and numbers their vertices. */
#include "base/error.h"
#include "scene/build.h"
#include "scene/kd_split.h"
#include "scene/shared_array.h"

enum { HASH_BITS = 14, LOOK_AHEAD = 16 };

typedef struct workspace {
    _Alignas(TSR_CACHE_LINE) tsr_block centres;
    tsr_status status;
    /* A vertex's hash gives its probable number in the present cluster. Entries are checked, never cleared; a
     * collision only stores a vertex twice. */
    uint8_t number_by_hash[1 << HASH_BITS];
} workspace;

typedef struct cutter {
    const tsr_build *build;
    workspace *workspaces;
} cutter;

/* What tells two vertices apart: the source's index, or the position's bits. */
typedef struct identity {
    uint64_t low, high;
} identity;

static inline identity identify(const tsr_build *build, uint64_t vertex, bool weld)
{
    identity its = {vertex, 0};
    if (weld) {
        const tsr_vertex position =
            tsr_to_tree(&build->mesh->space, tsr_source_vector(&build->source.positions, vertex));
        uint32_t bits[4];
        memcpy(bits, &position, sizeof bits);
        its = (identity){bits[0] | (uint64_t)bits[1] << 32, bits[2]};
    }
    return its;
}

/* Writes the triangles' corners, and returns how many vertices they have, which may be too many. */
static inline __attribute__((always_inline)) size_t number_vertices(const tsr_build *build, workspace *space,
                                                                    const tsr_centre *centres, size_t count,
                                                                    tsr_corners *corners, bool weld)
{
    const tsr_mesh_desc source = build->source;
    identity known[TSR_CLUSTER_VERTICES + 3];
    memset(known, 0xff, sizeof known);
    uint32_t known_count = 0;
    for (size_t i = 0; i < count && known_count <= TSR_CLUSTER_VERTICES; i++) {
        uint64_t vertices[3];
        tsr_source_triangle(&source, centres[i].triangle, vertices);
        tsr_corners packed = (uint32_t)i << 24;
        for (int corner = 0; corner < 3; corner++) {
            const identity its = identify(build, vertices[corner], weld);
            uint8_t *entry =
                &space->number_by_hash[(its.low + its.high * 0x2545f491U) * 0x9e3779b97f4a7c15U >> (64 - HASH_BITS)];
            const uint32_t guess = *entry,
                           fresh = (known[guess].low != its.low) | (weld && known[guess].high != its.high);
            const uint32_t number = guess + ((known_count - guess) & -fresh);
            known[number] = its;
            known_count += fresh;
            *entry = (uint8_t)number;
            packed |= number << (8 * corner);
        }
        corners[i] = packed;
    }
    return known_count;
}

static size_t number_points(size_t count, tsr_corners *corners)
{
    for (uint32_t i = 0; i < count; i++)
        corners[i] = i * 0x01010101U;
    return count;
}

typedef struct range {
    tsr_centre *centres, *spare;
    size_t first_triangle, count;
    uint16_t depth;       /* of this kd node */
    uint16_t plane_depth; /* of the plane before it */
} range;

static bool make_cluster(const cutter *self, workspace *space, tsr_bucket *bucket, range part)
{
    const tsr_tree *tree = &self->build->mesh->tree;
    tsr_corners *corners = tree->corners + part.first_triangle;
    const size_t vertices = self->build->mesh->primitive == TSR_POINTS ? number_points(part.count, corners)
                            : self->build->mesh->welded
                                ? number_vertices(self->build, space, part.centres, part.count, corners, true)
                                : number_vertices(self->build, space, part.centres, part.count, corners, false);
    if (vertices > TSR_CLUSTER_VERTICES)
        return false;
    for (size_t i = 0; i < part.count; i++)
        tree->ids[part.first_triangle + i] = part.centres[i].triangle;
    ((uint16_t *)self->build->tags.data)[part.first_triangle] = part.plane_depth;
    bucket->cluster_count++;
    bucket->vertex_count += vertices;
    return true;
}

/* Splits in the ratio of whole clusters, so that all of them come out nearly full. */
static void cut(const cutter *self, workspace *space, tsr_bucket *bucket, range whole)
{
    range pending[64] = {whole}; /* a part is at most two thirds of its parent */
    for (size_t pending_count = 1; pending_count;) {
        const range part = pending[--pending_count];
        if (part.count <= TSR_CLUSTER_TRIANGLES && make_cluster(self, space, bucket, part))
            continue;
        const size_t clusters = TSR_MAX(tsr_divide_up(part.count, TSR_CLUSTER_TRIANGLES), 2);
        const size_t low = part.count * (clusters / 2) / clusters;
        const uint16_t deeper = (uint16_t)(part.depth + 1);
        tsr_kd_split(part.centres, part.spare, part.count, low);
        pending[pending_count++] = (range){
            part.spare + low, part.centres + low, part.first_triangle + low, part.count - low, deeper, part.depth};
        pending[pending_count++] =
            (range){part.spare, part.centres, part.first_triangle, low, deeper, part.plane_depth};
    }
}

static void find_centres(const tsr_build *build, const uint32_t *ids, size_t count, tsr_centre *centres)
{
    const tsr_mesh_desc source = build->source;
    const tsr_tree_space space = build->mesh->space;
    for (size_t i = 0; i < count; i++) {
        if (source.indices.data && i + LOOK_AHEAD < count)
            __builtin_prefetch(tsr_element(&source.indices, ids[i + LOOK_AHEAD]));
        uint64_t vertices[3];
        tsr_source_triangle(&source, ids[i], vertices);
        const tsr_vec3 corners[3] = {tsr_source_vector(&source.positions, vertices[0]),
                                     tsr_source_vector(&source.positions, vertices[1]),
                                     tsr_source_vector(&source.positions, vertices[2])};
        centres[i] = tsr_centre_of(&space, corners, ids[i]);
    }
}

static void cut_bucket(void *context, size_t index, uint32_t worker)
{
    const cutter *self = context;
    const tsr_build *build = self->build;
    workspace *space = &self->workspaces[worker];
    tsr_bucket bucket = build->buckets[index];
    const size_t count = bucket.triangle_count;
    if (!count || space->status)
        return;
    space->status = tsr_block_reserve(&space->centres, 2 * tsr_round_up(count, 8192), sizeof(tsr_centre), NULL, NULL);
    if (space->status)
        return;
    /* The shallowest plane between this bucket and the last one that has triangles. */
    size_t before = index ? index - 1 : 0;
    while (before && !build->buckets[before].triangle_count)
        before--;
    const int plane_depth = index ? (int)build->bucket_levels - (64 - __builtin_clzll(index ^ before)) : 0;

    tsr_centre *centres = space->centres.data;
    find_centres(build, build->mesh->tree.ids + bucket.first_triangle, count, centres);
    cut(self, space, &bucket,
        (range){centres, centres + count, bucket.first_triangle, count, (uint16_t)build->bucket_levels,
                (uint16_t)plane_depth});
    build->buckets[index].cluster_count = bucket.cluster_count;
    build->buckets[index].vertex_count = bucket.vertex_count;
}

/* Then the list of ids is that of the vertices' sources too. */
static bool are_ids_sources(const tsr_mesh *mesh)
{
    return mesh->primitive == TSR_POINTS && !mesh->has_indices;
}

/* Now that each bucket's place is known: records its clusters, and where their vertices come from. */
static void list_clusters(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const tsr_build *build = context;
    const tsr_mesh_desc source = build->source;
    const tsr_tree tree = build->mesh->tree;
    const tsr_bucket bucket = build->buckets[index];
    const size_t end = bucket.first_triangle + bucket.triangle_count;
    uint8_t *plane_depths = build->mesh->arrays[TSR_MESH_PLANE_DEPTHS].data;
    size_t triangle = bucket.first_triangle, first_vertex = bucket.first_vertex;
    for (size_t cluster = bucket.first_cluster; triangle < end; cluster++) {
        uint32_t *sources = (uint32_t *)build->mesh->arrays[TSR_MESH_SOURCES].data + first_vertex, highest = 0;
        const size_t first = triangle;
        do {
            if (are_ids_sources(build->mesh)) {
                highest = tsr_corner(tree.corners[triangle], 0);
                continue;
            }
            uint64_t vertices[3];
            tsr_source_triangle(&source, tree.ids[triangle], vertices);
            for (int corner = 0; corner < 3; corner++) {
                const uint32_t number = tsr_corner(tree.corners[triangle], corner);
                sources[number] = (uint32_t)vertices[corner];
                highest = TSR_MAX(highest, number);
            }
        } while (++triangle < end && tsr_corner(tree.corners[triangle], 3));
        tree.clusters[cluster] =
            (tsr_cluster){first_vertex, (uint32_t)first, (uint16_t)(triangle - first), (uint16_t)(highest + 1)};
        plane_depths[cluster] = (uint8_t)((const uint16_t *)build->tags.data)[first];
        first_vertex += highest + 1;
    }
}

static tsr_status cut_buckets(tsr_build *build)
{
    const uint32_t workers = tsr_team_layout(build->team)->worker_count;
    tsr_block workspaces;
    TSR_TRY(tsr_block_alloc(&workspaces, workers, sizeof(workspace), NULL, build->error));
    cutter self = {build, workspaces.data};
    tsr_status status = tsr_build_loop(build, 0.7, tsr_bucket_count(build), cut_bucket, &self);
    for (workspace *space = self.workspaces; space < self.workspaces + workers; space++) {
        if (space->status)
            status = tsr_fail(build->error, space->status, "out of memory while building the kd-tree");
        tsr_block_free(&space->centres);
    }
    tsr_block_free(&workspaces);
    return status;
}

tsr_status tsr_build_clusters(tsr_build *build)
{
    tsr_mesh *mesh = build->mesh;
    const size_t drawable = mesh->info.triangle_count - mesh->info.skipped_triangles;
    TSR_TRY(tsr_build_array(build, TSR_MESH_CORNERS, drawable + TSR_CLUSTER_SLACK, sizeof(tsr_corners)));
    TSR_TRY(cut_buckets(build));
    size_t vertex_count = 0;
    for (tsr_bucket *bucket = build->buckets; bucket < build->buckets + tsr_bucket_count(build); bucket++) {
        bucket->first_cluster = mesh->cluster_count, mesh->cluster_count += bucket->cluster_count;
        bucket->first_vertex = vertex_count, vertex_count += bucket->vertex_count;
    }
    TSR_TRY(tsr_build_array(build, TSR_MESH_CLUSTERS, mesh->cluster_count, sizeof(tsr_cluster)));
    if (are_ids_sources(mesh))
        tsr_shared_retain(TSR_SHARED(mesh, TSR_MESH_SOURCES), mesh->arrays[TSR_MESH_IDS], mesh->owners[TSR_MESH_IDS]);
    else
        TSR_TRY(tsr_build_array(build, TSR_MESH_SOURCES, vertex_count, sizeof(uint32_t)));
    TSR_TRY(tsr_build_array(build, TSR_MESH_PLANE_DEPTHS, mesh->cluster_count, 1));
    TSR_TRY(tsr_build_loop(build, 0.78, tsr_bucket_count(build), list_clusters, build));
    tsr_block_free(&build->tags);
    return TSR_OK;
}
