/* VRML97 (ISO/IEC 14772-1): the graph that the parser builds, and the shapes that are drawn from it. */
#ifndef TSR_IO_MODELS_VRML_H
#define TSR_IO_MODELS_VRML_H

#include "io/models/assembly.h"

/* Nodes, fields and links refer to each other by number. Number 0 is an empty one of each. */
typedef struct tsr_vrml_node {
    tsr_word type;
    uint32_t last_field, depth;
    uint32_t inlined; /* the root of an Inline's file */
    uint16_t texture; /* of an ImageTexture */
    double weight;    /* see tsr_assembly_check_weight */
} tsr_vrml_node;

typedef struct tsr_vrml_link {
    uint32_t node, next;
} tsr_vrml_link;

typedef struct tsr_vrml_field {
    tsr_word name, text; /* the first of its strings */
    uint32_t previous, first_link, last_link;
    size_t first_number, number_count; /* TRUE and FALSE are 1 and 0 */
} tsr_vrml_field;

typedef struct tsr_vrml_numbers {
    const double *values;
    size_t count;
} tsr_vrml_numbers;

typedef struct tsr_vrml {
    tsr_assembly assembly;
    tsr_list nodes, fields, links, numbers;
    tsr_list texts; /* a block for each file, which the words point into */
    tsr_names inlined;
    tsr_color color; /* these two are the current shape's */
    tsr_affine uv_transform;
} tsr_vrml;

/* Adds a file's nodes, and those of the files that it inlines, under a new root. */
tsr_status tsr_vrml_parse(tsr_vrml *vrml, tsr_reader *file, uint32_t depth, uint32_t *root);

const tsr_vrml_field *tsr_vrml_field_of(const tsr_vrml *vrml, const tsr_vrml_node *node, const char *name);
const tsr_vrml_node *tsr_vrml_child(const tsr_vrml *vrml, const tsr_vrml_node *node, const char *name);
tsr_vrml_numbers tsr_vrml_numbers_of(const tsr_vrml *vrml, const tsr_vrml_node *node, const char *name);
double tsr_vrml_number(const tsr_vrml *vrml, const tsr_vrml_node *node, const char *name, double otherwise);
tsr_vec3 tsr_vrml_vector(const tsr_vrml *vrml, const tsr_vrml_node *node, const char *name, tsr_vec3 otherwise);

/* Adds a vertex of the current shape. `uv` has its x and y. */
tsr_status tsr_vrml_add_vertex(tsr_vrml *vrml, tsr_part_vertex vertex, tsr_vec3 uv);

typedef tsr_status tsr_vrml_shape(tsr_vrml *vrml, const tsr_vrml_node *node);
tsr_vrml_shape tsr_vrml_face_set, tsr_vrml_line_set, tsr_vrml_point_set, tsr_vrml_elevation_grid, tsr_vrml_box,
    tsr_vrml_sphere, tsr_vrml_cone, tsr_vrml_cylinder;

static inline const tsr_vrml_node *tsr_vrml_node_at(const tsr_vrml *vrml, uint32_t number)
{
    return TSR_ITEMS(vrml->nodes, tsr_vrml_node) + number;
}

static inline const tsr_vrml_link *tsr_vrml_link_at(const tsr_vrml *vrml, uint32_t number)
{
    return TSR_ITEMS(vrml->links, tsr_vrml_link) + number;
}

#endif
