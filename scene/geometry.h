/* What a reader hands over: plain arrays that the mesh builder consumes. */
#ifndef TSR_SCENE_GEOMETRY_H
#define TSR_SCENE_GEOMETRY_H

#include "base/maths.h"
#include "scene/constants.h"
#include "scene/progress.h"

enum { TSR_MOST_PARTS = 3 };

typedef struct tsr_geometry_field {
    char name[TSR_FIELD_NAME_BYTES];
    bool on_cells; /* an element for each primitive; else for each vertex */
    uint32_t components;
    tsr_block values; /* floats, an element's side by side */
} tsr_geometry_field;

typedef struct tsr_geometry_texture {
    uint32_t width, height;
    tsr_block pixels; /* tsr_color, the top row first; alpha is not read */
} tsr_geometry_texture;

/* Blocks are tightly packed, may be larger than their counts need, and are empty where the file has no such array.
 * Primitives count through the triangles, then the lines, then the points. */
typedef struct tsr_geometry {
    size_t vertex_count, triangle_count, line_count, point_count;
    tsr_block positions; /* three floats a vertex, or three doubles */
    bool double_positions;
    tsr_block indices;         /* three uint32_t a triangle; empty: vertices in threes */
    tsr_block diagonals;       /* a uint8_t a triangle, as a tsr_mesh_desc's */
    tsr_block lines;           /* two uint32_t a line */
    tsr_block points;          /* a uint32_t a point; empty: the first point_count vertices */
    tsr_block normals;         /* three floats a vertex, of any length; zero or NaN: shade by the triangle's own */
    tsr_block colors;          /* a tsr_color a vertex; alpha is not read */
    tsr_block triangle_colors; /* a tsr_color a primitive */
    tsr_geometry_field *fields;
    size_t field_count, field_capacity;
    /* A texture's colour multiplies the vertices' or the triangle's, or stands alone without those. */
    tsr_block uvs;             /* six floats a triangle; (0, 0) is a texture's bottom left corner, and it repeats */
    tsr_block texture_numbers; /* a uint16_t a triangle, or TSR_NO_TEXTURE; empty: all have the first */
    tsr_geometry_texture *textures;
    size_t texture_count, texture_capacity;
    bool flat;
    /* Of a rank's share, if it has vertices in common with others: the whole's count, and each one's number there. */
    size_t whole_vertex_count;
    tsr_block vertex_numbers; /* uint32_t */
    tsr_block triangle_ids;   /* a uint32_t a triangle, in a share that is no run of the whole and has no other kind */
    uint64_t left_out_elements; /* that the file holds and the geometry does not */
    char warning[512];          /* one line that names whatever was left out; or empty */
} tsr_geometry;

static inline tsr_vec3 tsr_geometry_position(const tsr_geometry *geometry, size_t vertex)
{
    if (geometry->double_positions)
        return tsr_vec3_of((const double *)geometry->positions.data + 3 * vertex);
    const float *xyz = (const float *)geometry->positions.data + 3 * vertex;
    return (tsr_vec3){xyz[0], xyz[1], xyz[2]};
}

/* Appends a field with room for `count` elements, zeroed. A long name is cut short, between two UTF-8 characters. The
 * pointer lasts until the next is added. */
tsr_status tsr_geometry_add_field(tsr_geometry *geometry, const char *name, bool on_cells, uint32_t components,
                                  size_t count, const tsr_policy *policy, tsr_geometry_field **field, tsr_error *error);

/* Likewise. */
tsr_status tsr_geometry_add_texture(tsr_geometry *geometry, uint32_t width, uint32_t height, const tsr_policy *policy,
                                    tsr_geometry_texture **texture, tsr_error *error);

/* Adds a clause to the warning, unless that has it already or is full. */
void tsr_geometry_warn(tsr_geometry *geometry, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Leaves the geometry empty. */
void tsr_geometry_free(tsr_geometry *geometry);

/* Fills `most` meshes: one for each kind of primitive that there is, but at least one, and then NULL. The first counts
 * all that is left out. If the progress has room left after its present phase, the parts share that.
 *
 * Frees each of the geometry's arrays as soon as it has been used, and all of them on failure. It checks limits and
 * indices, though without a place in the file to name. */
tsr_status tsr_parts_from_geometry(tsr_team *team, tsr_geometry *geometry, tsr_progress *progress, size_t most,
                                   tsr_mesh **meshes, tsr_error *error);

/* Likewise, where each rank has a share of the geometry, and those with primitives have the same kinds of arrays. It is
 * collective unless `ranks` is NULL. */
tsr_status tsr_shares_from_geometry(tsr_team *team, tsr_ranks *ranks, tsr_geometry *geometry, tsr_progress *progress,
                                    size_t most, tsr_mesh **meshes, tsr_error *error);

static inline tsr_status tsr_mesh_from_geometry(tsr_team *team, tsr_geometry *geometry, tsr_progress *progress,
                                                tsr_mesh **mesh, tsr_error *error)
{
    return tsr_parts_from_geometry(team, geometry, progress, 1, mesh, error);
}

#endif
