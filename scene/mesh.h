/* A mesh: an immutable, shared tree, and the facts about its source. */
#ifndef TSR_SCENE_MESH_H
#define TSR_SCENE_MESH_H

#include "base/maths.h"
#include "numa/memory.h"
#include "scene/tree.h"

#include <stdatomic.h>
#include <tessera/scene.h>

/* tree coordinates = (source coordinates - origin) * scale. The origin keeps map coordinates precise. The scale, a
 * power of two, keeps products of lengths within a float's range, for molecules as for galaxies. */
typedef struct tsr_tree_space {
    tsr_vec3 origin;
    double scale;
} tsr_tree_space;

static inline tsr_vertex tsr_to_tree(const tsr_tree_space *space, tsr_vec3 position)
{
    const tsr_vec3 inside = tsr_scale(tsr_subtract(position, space->origin), space->scale);
    return (tsr_vertex){.x = (float)inside.x, .y = (float)inside.y, .z = (float)inside.z};
}

typedef enum tsr_mesh_array {
    TSR_MESH_NODES,
    TSR_MESH_CLUSTERS,
    TSR_MESH_VERTICES,
    TSR_MESH_CORNERS,
    TSR_MESH_IDS,
    TSR_MESH_VERTEX_COLORS,
    TSR_MESH_TRIANGLE_COLORS,
    TSR_MESH_VALUES,
    TSR_MESH_UVS,
    TSR_MESH_DIAGONALS,
    TSR_MESH_TEXTURES,
    TSR_MESH_TEXELS,
    TSR_MESH_SOURCES,      /* for each of the tree's vertices, its index in the source */
    TSR_MESH_PLANE_DEPTHS, /* a uint8_t for each cluster: the depth of the kd plane before it */
    TSR_MESH_SKIPPED,
    TSR_MESH_ARRAYS
} tsr_mesh_array;

/* What the tree would hold of a triangle that it leaves out, since a refit may bring that back. */
typedef struct tsr_skipped_triangle {
    uint32_t id, sources[3];
    uint32_t normals[3], colors[3]; /* for each corner, as the tree's; a triangle's colour is the first */
} tsr_skipped_triangle;

/* Of the values that are drawn. Without any, low > high. */
typedef struct tsr_value_range {
    float low, high, least_positive;
} tsr_value_range;

/* A scalar has one plane of values. A vector has one of magnitudes, followed by one for each component. */
typedef struct tsr_field {
    char name[TSR_FIELD_NAME_BYTES];
    bool on_cells;
    uint32_t components;
    size_t first_value, first_range; /* among the tree's values and the mesh's ranges */
} tsr_field;

static inline size_t tsr_field_planes(const tsr_field *field)
{
    return field->components > 1 ? (size_t)field->components + 1 : 1;
}

/* A copy of the arrays before TSR_MESH_SOURCES, on one NUMA node. */
typedef struct tsr_replica {
    tsr_tree tree;
    tsr_block arrays[TSR_MESH_SOURCES];
    atomic_size_t *owners[TSR_MESH_SOURCES];
} tsr_replica;

struct tsr_mesh {
    atomic_size_t references;
    int64_t born_ns; /* with its address, tells it from every other mesh that there has been */
    tsr_mesh_info info;
    tsr_tree_space space;
    tsr_primitive primitive;
    tsr_field *fields;
    tsr_value_range *ranges;                          /* for each plane */
    bool flat;                                        /* whether the vertices have no normals */
    bool always_flat, has_indices, has_vertex_colors; /* as its source said */
    bool welded;                      /* whether equal positions are one vertex, as for STL's unconnected triangles */
    size_t node_count, cluster_count; /* both 0 if there is nothing to draw */
    tsr_tree tree;                    /* points into `arrays`, or is the last replica's */
    tsr_block arrays[TSR_MESH_ARRAYS];
    atomic_size_t *owners[TSR_MESH_ARRAYS]; /* how many meshes share each array */
    tsr_replica *replicas;                  /* by node number; some may be empty, but not the last */
    uint32_t replica_slots;
    /* Retained by a share; else NULL. A share's info, space, ranges, textures and ids are the whole's, and an empty one
     * may lack all other arrays. */
    tsr_ranks *ranks;
    struct {
        size_t triangle_count, skipped_triangles;
    } own; /* of a share */
};

/* The copy that workers read whose geometry comes from this node; NULL if the mesh is not replicated. */
static inline const tsr_replica *tsr_mesh_replica(const tsr_mesh *mesh, uint32_t node)
{
    if (!mesh->replica_slots)
        return NULL;
    return &mesh->replicas[node < mesh->replica_slots && mesh->replicas[node].tree.nodes ? node
                                                                                         : mesh->replica_slots - 1];
}

static inline const tsr_tree *tsr_mesh_tree(const tsr_mesh *mesh, uint32_t node)
{
    return mesh->replica_slots ? &tsr_mesh_replica(mesh, node)->tree : &mesh->tree;
}

tsr_mesh *tsr_mesh_retain(tsr_mesh *mesh);

#endif
