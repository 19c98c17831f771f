/* What a reader hands over: plain arrays that the mesh builder consumes. */
#ifndef TSR_SCENE_GEOMETRY_H
#define TSR_SCENE_GEOMETRY_H

#include "scene/progress.h"

/* Blocks are tightly packed, may be larger than their counts need, and are empty where the file has no such array. */
typedef struct tsr_geometry {
    size_t vertex_count, triangle_count;
    tsr_block positions; /* three floats a vertex, or three doubles */
    bool double_positions;
    tsr_block indices;         /* three uint32_t a triangle; empty: vertices in threes */
    tsr_block normals;         /* three floats a vertex, of any length; zero or NaN: shade by the triangle's own */
    tsr_block colors;          /* a tsr_color a vertex; alpha is not read */
    tsr_block triangle_colors; /* a tsr_color a triangle */
    bool flat;
    uint64_t left_out_elements; /* points and lines beside the triangles */
} tsr_geometry;

/* Leaves the geometry empty. */
void tsr_geometry_free(tsr_geometry *geometry);

/* Frees each of the geometry's arrays as soon as it has been used, and all of them on failure. It checks limits and
 * indices, though without a place in the file to name. */
tsr_status tsr_mesh_from_geometry(tsr_team *team, tsr_geometry *geometry, tsr_progress *progress, tsr_mesh **mesh,
                                  tsr_error *error);

#endif
