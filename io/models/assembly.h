/* Puts the parts of a scene graph together into one geometry, each in its place. */
#ifndef TSR_IO_MODELS_ASSEMBLY_H
#define TSR_IO_MODELS_ASSEMBLY_H

#include "base/maths.h"
#include "io/models/textures.h"

enum { TSR_MOST_SCENE_DEPTH = 256 };

/* Where the three axes and the origin go. */
typedef struct tsr_affine {
    tsr_vec3 x, y, z, origin;
} tsr_affine;

#define TSR_UNMOVED ((tsr_affine){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}})

typedef struct tsr_part_vertex {
    tsr_vec3 position, normal;
    tsr_color color; /* with an alpha of zero, the vertex has none */
    float uv[2];
} tsr_part_vertex;

/* Starts zeroed but for the reader. */
typedef struct tsr_assembly {
    tsr_reader *reader;
    tsr_affine placement; /* these two apply to what is added next */
    uint16_t texture;
    tsr_names images;
    size_t vertex_count;
    tsr_list positions, normals, colors, uvs, indices, joined, texture_numbers, lines, points;
    bool any_normal, any_color;
} tsr_assembly;

/* `inner` applies first. */
tsr_affine tsr_affine_join(tsr_affine outer, tsr_affine inner);
tsr_vec3 tsr_affine_apply(const tsr_affine *placement, tsr_vec3 point);

/* Refuses a scene whose `weight`, a count of the nodes and corners of all instances, is out of all proportion to that
 * of what its files hold. */
tsr_status tsr_assembly_check_weight(tsr_reader *reader, double weight, double own_weight);

tsr_status tsr_assembly_add_vertex(tsr_assembly *assembly, tsr_part_vertex vertex);

/* A point, a line or a triangle, by the count of corners. A triangle may continue the fan of a polygon. */
tsr_status tsr_assembly_add_primitive(tsr_assembly *assembly, const uint32_t *corners, size_t count, bool joined);

/* The polygon whose corners are the last `count` vertices. */
tsr_status tsr_assembly_add_polygon(tsr_assembly *assembly, size_t count);

/* Hands all to the reader's geometry. */
tsr_status tsr_assembly_finish(tsr_assembly *assembly);
void tsr_assembly_free(tsr_assembly *assembly);

#endif
