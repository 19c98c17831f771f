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
    TSR_MESH_SOURCES, /* for each of the tree's vertices, its index in the source */
    TSR_MESH_ARRAYS
} tsr_mesh_array;

struct tsr_mesh {
    atomic_size_t references;
    tsr_mesh_info info;
    tsr_tree_space space;
    bool flat;
    size_t node_count, cluster_count; /* both 0 if there is nothing to draw */
    tsr_tree tree;                    /* points into `arrays` */
    tsr_block arrays[TSR_MESH_ARRAYS];
};

tsr_mesh *tsr_mesh_retain(tsr_mesh *mesh);

#endif
