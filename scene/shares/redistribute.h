/* Sends each triangle to every cell that it may show in, and builds the cell's meshes there, in the tree spaces that
 * they had. So a triangle keeps its bits, and one that is drawn in several cells has the same keys in each.
 *
 * A mesh travels once, however many instances it has, and with only the planes of fields that their looks show. */
#ifndef TSR_SCENE_SHARES_REDISTRIBUTE_H
#define TSR_SCENE_SHARES_REDISTRIBUTE_H

#include "scene/shares/commit.h"

/* In pixels, how far from its primitive a fragment may seem to lie. Cells test a sample as if it were at the centre of
 * its pixel, and the ends of lines have corners. */
static inline double tsr_fragment_reach(double radius, bool has_samples)
{
    return 1.5 * radius + (has_samples ? 0.75 : 1.0 / 64);
}

/* All of this rank's instances of one mesh, in their order. */
typedef struct tsr_family {
    const tsr_mesh *mesh;
    const size_t *members; /* their places in the version */
    size_t count;
    uint32_t key; /* the first instance's first id, which tells it from all other families on all ranks */
    /* The planes of values that they show, by their first values: those on vertices, and then those on cells. */
    size_t *planes;
    uint32_t plane_counts[2];
} tsr_family;

/* Which of the family's planes of its kind a look with a field shows. */
static inline uint32_t tsr_family_plane(const tsr_family *family, const tsr_instance_look *look)
{
    const size_t *planes = family->planes + (look->on_cells ? family->plane_counts[0] : 0);
    uint32_t plane = 0;
    while (plane < family->plane_counts[look->on_cells] && planes[plane] != look->first_value)
        plane++;
    return plane;
}

/* Some of a cluster's triangles, on their way to a rank. */
typedef struct tsr_route {
    uint32_t rank, family, cluster;
    uint64_t triangles[TSR_CLUSTER_TRIANGLES / 64];
} tsr_route;

typedef struct tsr_move {
    const tsr_commit *commit;
    tsr_family *families; /* by their keys */
    size_t family_count;
    tsr_route *routes; /* by rank, family and cluster */
    size_t route_count, route_capacity;
} tsr_move;

enum {
    TSR_HAS_VERTEX_COLORS = 1,
    TSR_HAS_TRIANGLE_COLORS = 2,
    TSR_HAS_UVS = 4,
    TSR_HAS_DIAGONALS = 8,
    TSR_HAS_GIVEN_NORMALS = 16,
    TSR_IS_FLAT = 32,
};

/* A parcel is a row of consignments, one for each family that has triangles for the cell. Each is this head, its
 * triangles and its vertices. If the receiver lacks the family, its instances follow, each with its palette if it has
 * one, and then each texture's width, height and texels. All sizes are multiples of four. */
typedef struct tsr_consignment {
    tsr_tree_space space;
    double bounds[6];
    uint32_t key, primitive, flags, plane_counts[2];
    uint32_t triangle_count, vertex_count, instance_count, texture_count;
    uint32_t whole_triangle_count;
} tsr_consignment;

/* A vertex is a tsr_vertex, its colour and its values. A triangle is its corners, its id, its diagonals,
 * its colour, its uvs and its values. These are where they start and end, in words. */
typedef struct tsr_records {
    size_t vertex_color, vertex_values, vertex_end;
    size_t id, color, uvs, values, end;
} tsr_records;

static inline tsr_records tsr_records_of(const tsr_consignment *head)
{
    tsr_records at = {.vertex_color = sizeof(tsr_vertex) / 4, .id = 3 - (size_t)head->primitive};
    at.vertex_values = at.vertex_color + !!(head->flags & TSR_HAS_VERTEX_COLORS);
    at.vertex_end = at.vertex_values + head->plane_counts[0];
    at.color = at.id + 1 + !!(head->flags & TSR_HAS_DIAGONALS);
    at.uvs = at.color + !!(head->flags & TSR_HAS_TRIANGLE_COLORS);
    at.values = at.uvs + (head->flags & TSR_HAS_UVS ? sizeof(tsr_triangle_uvs) / 4 : 0);
    at.end = at.values + head->plane_counts[1];
    return at;
}

typedef struct tsr_sent_instance {
    double transform[3][4];
    tsr_color color, edge_color;
    uint32_t first_id, plane;
    uint32_t has_palette, on_cells, spheres;
    float start, slope, bias, edge_width, point_size, line_width, transparency;
} tsr_sent_instance;

typedef struct tsr_sent_palette {
    tsr_color colors[TSR_LEGEND_COLORS], nan_color;
    uint32_t log_scale, has_alpha;
} tsr_sent_palette;

/* Reads a parcel, and never past its end. */
typedef struct tsr_cursor {
    const char *at, *end;
} tsr_cursor;

/* NULL if there are fewer. */
static inline const void *tsr_cursor_take(tsr_cursor *cursor, size_t count, size_t element_bytes)
{
    const char *taken = cursor->at;
    if (count > (size_t)(cursor->end - taken) / element_bytes)
        return NULL;
    cursor->at += count * element_bytes;
    return taken;
}

/* A consignment whose head, sizes and numbers have been checked. */
typedef struct tsr_arrival {
    tsr_consignment head;
    uint32_t from;
    const uint32_t *triangles, *vertices;
    tsr_cursor instances, textures;
} tsr_arrival;

/* Collective. */
tsr_status tsr_redistribute(const tsr_commit *commit);

/* redistribute_routes.c */

tsr_status tsr_move_find_routes(tsr_move *move);

/* Whether the bounds of its mesh reach into a rank's cell. */
bool tsr_move_may_show(const tsr_move *move, const tsr_instance *instance, uint32_t rank);

/* redistribute_pack.c */

/* Without its counts. */
tsr_consignment tsr_family_head(const tsr_family *family);

tsr_status tsr_move_pack(const tsr_move *move, tsr_parcels *out);

/* redistribute_check.c: lists the consignments by their keys and senders. The caller frees the list. */
tsr_status tsr_move_check(const tsr_move *move, const tsr_parcels *in, tsr_arrival **arrivals, size_t *count);

/* redistribute_build.c: makes one mesh of a family's arrivals, and gives it to `own`'s instances, or else adds theirs.
 * `spent`, if not NULL, is freed as soon as they have been read. */
tsr_status tsr_move_settle(const tsr_move *move, const tsr_family *own, const tsr_arrival *arrivals, size_t count,
                           tsr_parcels *spent);

#endif
