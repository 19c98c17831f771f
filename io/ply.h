/* PLY (Greg Turk, "The PLY Polygon File Format", 1994): what its header, text and binary readers share. */
#ifndef TSR_IO_PLY_H
#define TSR_IO_PLY_H

#include "io/colors.h"
#include "io/models/list.h"
#include "io/polygons.h"

enum { TSR_PLY_MOST_FIELDS = 64, TSR_PLY_MOST_UVS = 2 * 64 }; /* of an element, and of a face */

typedef enum tsr_ply_type {
    TSR_PLY_NO_TYPE,
    TSR_PLY_INT8,
    TSR_PLY_UINT8,
    TSR_PLY_INT16,
    TSR_PLY_UINT16,
    TSR_PLY_INT32,
    TSR_PLY_UINT32,
    TSR_PLY_INT64,
    TSR_PLY_UINT64,
    TSR_PLY_FLOAT32,
    TSR_PLY_FLOAT64,
} tsr_ply_type;

/* What a property means. A record is decoded into an array of doubles, by role. */
typedef enum tsr_ply_role {
    TSR_PLY_POSITION = 0, /* each of these three has three components */
    TSR_PLY_NORMAL = 3,
    TSR_PLY_COLOR = 6,
    TSR_PLY_UV = 9, /* and these two have two */
    TSR_PLY_ENDS = 11,
    TSR_PLY_TEXTURE = 13,
    TSR_PLY_CORNERS,
    TSR_PLY_UV_LIST, /* its length */
    TSR_PLY_UNUSED,
    TSR_PLY_LISTED_UVS,
    TSR_PLY_FIELDS = TSR_PLY_LISTED_UVS + TSR_PLY_MOST_UVS,
    TSR_PLY_ROLES = TSR_PLY_FIELDS + TSR_PLY_MOST_FIELDS,
} tsr_ply_role;

typedef enum tsr_ply_kind {
    TSR_PLY_OTHER,
    TSR_PLY_VERTICES,
    TSR_PLY_FACES,
    TSR_PLY_STRIPS,
    TSR_PLY_EDGES,
    TSR_PLY_UNREADABLE_EDGES,
} tsr_ply_kind;

typedef struct tsr_ply_property {
    char name[64];
    tsr_ply_role role;
    tsr_ply_type type, length_type; /* only a list has a length */
    uint32_t bytes, length_bytes;
} tsr_ply_property;

typedef struct tsr_ply_element {
    char name[32];
    tsr_ply_kind kind;
    uint64_t count; /* of records; zero if they have no properties */
    tsr_ply_property *properties;
    size_t property_count, property_capacity;
    size_t least_bytes; /* of a binary record whose lists are empty */
    bool has_lists, has_normal, has_color, has_uvs, has_texture_number;
    size_t field_count;
    float **fields;
    uint64_t first_line;
} tsr_ply_element;

typedef struct tsr_ply {
    tsr_reader *reader;
    bool binary, swap;
    uint64_t data_offset;
    uint64_t vertex_count; /* in the file */
    tsr_ply_element *elements;
    size_t element_count, element_capacity;
    tsr_polygons polygons;
    tsr_colors vertex_colors, face_colors;
    tsr_list texture_files; /* a line each */
    tsr_block vertex_uvs;
} tsr_ply;

/* Also refuses counts that the rest of the file is too short for. */
tsr_status tsr_ply_read_header(tsr_ply *ply);
tsr_status tsr_ply_read_text(tsr_ply *ply);
tsr_status tsr_ply_read_binary(tsr_ply *ply);

/* Whether ranks can each read a part of the file. */
bool tsr_ply_is_divisible(const tsr_ply *ply);

/* Collective. `status` is that of reading the header. */
tsr_status tsr_ply_read_share(tsr_ply *ply, tsr_status status);

/* Settles what each of the element's properties is for. */
tsr_status tsr_ply_assign_roles(tsr_ply *ply, tsr_ply_element *element);

/* Whether a property has no role, though it holds data that someone may miss. */
bool tsr_ply_is_left_over(const tsr_ply_element *element, const tsr_ply_property *property);

/* Loads the textures, once the triangles are final. */
tsr_status tsr_ply_finish_textures(tsr_ply *ply);

/* Stores the texture and its coordinates for a face's triangles. */
void tsr_ply_store_uvs(tsr_ply *ply, const tsr_ply_element *element, const double values[TSR_PLY_ROLES],
                       size_t first_triangle, size_t end);

/* The element's property with this role, or NULL. */
const tsr_ply_property *tsr_ply_find(const tsr_ply_element *element, tsr_ply_role role);

/* Allocates all arrays, in place of any earlier ones. */
tsr_status tsr_ply_alloc(tsr_ply *ply, uint64_t triangle_count);
tsr_status tsr_ply_alloc_share(tsr_ply *ply, uint64_t triangle_count, uint64_t vertex_count);

/* Replaces only the vertices' arrays. */
tsr_status tsr_ply_realloc_vertices(tsr_ply *ply, uint64_t count);

/* Stores a record's values. The triangles that it gave, if any, run from `first_triangle` to the writer's next. */
tsr_status tsr_ply_store(tsr_ply *ply, const tsr_ply_element *element, size_t record,
                         const double values[TSR_PLY_ROLES], size_t first_triangle, tsr_face_writer *writer,
                         tsr_error *error);

/* Fails for an index that tsr_ply_write_corner has refused. */
tsr_status tsr_ply_bad_corner(const tsr_ply *ply, const tsr_ply_element *element, uint64_t record, double index,
                              tsr_error *error);

static inline bool tsr_ply_is_read(const tsr_ply_element *element)
{
    return element->kind != TSR_PLY_OTHER && element->kind != TSR_PLY_UNREADABLE_EDGES;
}

static inline bool tsr_ply_has_triangles(const tsr_ply_element *element)
{
    return element->kind == TSR_PLY_FACES || element->kind == TSR_PLY_STRIPS;
}

/* Keeps an item of a list, if it is a texture coordinate that there is room for. */
static inline void tsr_ply_keep_item(tsr_ply_role role, uint64_t item, double value, double values[TSR_PLY_ROLES])
{
    if (role == TSR_PLY_UV_LIST && item < TSR_PLY_MOST_UVS)
        values[TSR_PLY_LISTED_UVS + item] = value;
}

static inline bool tsr_ply_is_vertex(const tsr_ply *ply, double index)
{
    return index >= 0 && index < (double)(int64_t)ply->vertex_count && (uint32_t)index == index;
}

static inline bool tsr_ply_ends_strip(double index)
{
    return index == -1 || index == UINT32_MAX;
}

/* False if the index is no vertex's. */
static inline bool tsr_ply_write_corner(const tsr_ply *ply, tsr_ply_kind kind, double index, tsr_face_writer *writer)
{
    if (kind == TSR_PLY_STRIPS && tsr_ply_ends_strip(index)) {
        writer->corners = 0;
        return true;
    }
    if (!tsr_ply_is_vertex(ply, index))
        return false;
    if (kind == TSR_PLY_STRIPS)
        tsr_write_strip_corner(writer, (uint32_t)index);
    else
        tsr_write_polygon_corner(writer, (uint32_t)index);
    return true;
}

#endif
