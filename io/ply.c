/* PLY: from decoded records to the geometry's arrays. */
#include "io/ply.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/formats.h"
#include "io/words.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_FIELDS = 3 * TSR_PLY_MOST_FIELDS };

static tsr_status alloc_colors(tsr_ply *ply, const tsr_ply_element *element, tsr_colors *colors, size_t count)
{
    if (!element->has_color || colors->narrow.data)
        return TSR_OK;
    const tsr_ply_type type = tsr_ply_find(element, TSR_PLY_COLOR)->type;
    const tsr_color_scale scale = type >= TSR_PLY_FLOAT32 ? TSR_COLORS_REALS
                                  : type >= TSR_PLY_INT16 ? TSR_COLORS_WORDS
                                                          : TSR_COLORS_BYTES;
    return tsr_colors_alloc(colors, ply->reader, count, scale);
}

static tsr_status alloc_vertices(tsr_ply *ply, const tsr_ply_element *element, uint64_t count)
{
    bool floats = ply->binary;
    for (size_t index = 0; index < element->property_count; index++)
        floats &=
            element->properties[index].role >= TSR_PLY_NORMAL || element->properties[index].type == TSR_PLY_FLOAT32;
    TSR_TRY(tsr_reader_alloc_vertices(ply->reader, count, !floats));
    if (element->has_normal)
        TSR_TRY(tsr_reader_alloc(ply->reader, &ply->reader->geometry.normals, count, sizeof(float[3])));
    if (element->has_uvs)
        TSR_TRY(tsr_reader_alloc(ply->reader, &ply->vertex_uvs, count, sizeof(float[2])));
    return alloc_colors(ply, element, &ply->vertex_colors, count);
}

static float *cell_field_named(const tsr_geometry *geometry, const char *name)
{
    for (size_t index = 0; index < geometry->field_count; index++)
        if (geometry->fields[index].on_cells && strcmp(geometry->fields[index].name, name) == 0)
            return geometry->fields[index].values.data;
    return NULL;
}

/* Faces, strips and edges share a field of one name, which is NaN for those that lack it. */
static tsr_status alloc_fields(tsr_ply *ply, const tsr_ply_element *element, size_t count)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    const bool on_cells = element->kind != TSR_PLY_VERTICES;
    for (size_t index = 0; index < element->property_count; index++) {
        const tsr_ply_property *property = &element->properties[index];
        if (tsr_ply_is_left_over(element, property))
            tsr_geometry_warn(geometry, "the property '%s' was left out", property->name);
        if (property->role < TSR_PLY_FIELDS)
            continue;
        float **values = &element->fields[property->role - TSR_PLY_FIELDS];
        if (on_cells && (*values = cell_field_named(geometry, property->name)))
            continue;
        if (geometry->field_count == MOST_FIELDS)
            return tsr_fail(&ply->reader->error, TSR_ERROR_LIMIT, "there are more than %d fields", MOST_FIELDS);
        TSR_TRY(tsr_reader_add_scalars(ply->reader, property->name, on_cells, count, values));
        for (size_t cell = 0; on_cells && cell < count; cell++)
            (*values)[cell] = NAN;
    }
    return TSR_OK;
}

static tsr_status alloc_lines(tsr_ply *ply)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    uint64_t count = 0;
    for (size_t index = 0; index < ply->element_count; index++) {
        tsr_ply_element *element = &ply->elements[index];
        element->first_line = count;
        if (element->kind == TSR_PLY_EDGES) {
            count += element->count;
        } else if (element->kind == TSR_PLY_UNREADABLE_EDGES && element->count) {
            geometry->left_out_elements += element->count;
            tsr_geometry_warn(geometry, "edges without vertex1 and vertex2 were left out");
        }
    }
    return tsr_reader_alloc_lines_and_points(ply->reader, count, 0);
}

static void free_arrays(tsr_ply *ply)
{
    tsr_polygons_free(&ply->polygons);
    tsr_colors_free(&ply->vertex_colors);
    tsr_colors_free(&ply->face_colors);
    tsr_block_free(&ply->vertex_uvs);
}

tsr_status tsr_ply_alloc_share(tsr_ply *ply, uint64_t triangle_count, uint64_t vertex_count)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    free_arrays(ply);
    tsr_geometry_free(geometry);
    TSR_TRY(tsr_polygons_alloc(&ply->polygons, ply->reader, triangle_count));
    TSR_TRY(alloc_lines(ply));
    if (ply->texture_files.bytes)
        TSR_TRY(tsr_reader_alloc(ply->reader, &geometry->texture_numbers, triangle_count, sizeof(uint16_t)));
    const size_t cells = geometry->triangle_count + geometry->line_count;
    for (size_t index = 0; index < ply->element_count; index++) {
        const tsr_ply_element *element = &ply->elements[index];
        const bool vertices = element->kind == TSR_PLY_VERTICES;
        TSR_TRY(vertices ? alloc_vertices(ply, element, vertex_count)
                         : alloc_colors(ply, element, &ply->face_colors, cells));
        if (!vertices && element->has_uvs && !geometry->uvs.data)
            TSR_TRY(tsr_reader_alloc(ply->reader, &geometry->uvs, triangle_count, sizeof(float[6])));
        if (vertices || cells)
            TSR_TRY(alloc_fields(ply, element, vertices ? vertex_count : cells));
    }
    return TSR_OK;
}

tsr_status tsr_ply_alloc(tsr_ply *ply, uint64_t triangle_count)
{
    return tsr_ply_alloc_share(ply, triangle_count, ply->vertex_count);
}

tsr_status tsr_ply_realloc_vertices(tsr_ply *ply, uint64_t count)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    const tsr_ply_element *element = ply->elements;
    while (element->kind != TSR_PLY_VERTICES)
        element++;
    tsr_block_free(&geometry->positions);
    tsr_block_free(&geometry->normals);
    tsr_block_free(&ply->vertex_uvs);
    tsr_colors_free(&ply->vertex_colors);
    float **values = element->fields;
    for (size_t index = 0; index < geometry->field_count; index++) {
        tsr_geometry_field *field = &geometry->fields[index];
        if (field->on_cells)
            continue;
        tsr_block_free(&field->values);
        TSR_TRY(tsr_reader_alloc(ply->reader, &field->values, count, sizeof(float)));
        *values++ = field->values.data;
    }
    return alloc_vertices(ply, element, count);
}

static void store_fields(const tsr_ply_element *element, size_t index, const double *values)
{
    for (size_t field = 0; field < element->field_count; field++)
        element->fields[field][index] = (float)values[TSR_PLY_FIELDS + field];
}

static void store_floats(tsr_block *array, size_t vertex, const double xyz[3])
{
    float *to = (float *)array->data + 3 * vertex;
    to[0] = (float)xyz[0], to[1] = (float)xyz[1], to[2] = (float)xyz[2];
}

static void store_vertex(tsr_ply *ply, const tsr_ply_element *element, size_t vertex, const double *values)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    if (geometry->double_positions)
        memcpy((double *)geometry->positions.data + 3 * vertex, values + TSR_PLY_POSITION, sizeof(double[3]));
    else
        store_floats(&geometry->positions, vertex, values + TSR_PLY_POSITION);
    if (element->has_normal)
        store_floats(&geometry->normals, vertex, values + TSR_PLY_NORMAL);
    if (element->has_color)
        tsr_colors_set(&ply->vertex_colors, vertex, values + TSR_PLY_COLOR);
    for (size_t axis = 0; element->has_uvs && axis < 2; axis++)
        ((float *)ply->vertex_uvs.data)[2 * vertex + axis] = (float)values[TSR_PLY_UV + axis];
    store_fields(element, vertex, values);
}

static void store_cell(tsr_ply *ply, const tsr_ply_element *element, size_t cell, const double *values)
{
    if (element->has_color)
        tsr_colors_set(&ply->face_colors, cell, values + TSR_PLY_COLOR);
    store_fields(element, cell, values);
}

static tsr_status store_edge(tsr_ply *ply, const tsr_ply_element *element, size_t record, const double *values,
                             tsr_error *error)
{
    tsr_geometry *geometry = &ply->reader->geometry;
    const size_t line = element->first_line + record;
    for (size_t end = 0; end < 2; end++) {
        if (!tsr_ply_is_vertex(ply, values[TSR_PLY_ENDS + end]))
            return tsr_ply_bad_corner(ply, element, record, values[TSR_PLY_ENDS + end], error);
        ((uint32_t *)geometry->lines.data)[2 * line + end] = (uint32_t)values[TSR_PLY_ENDS + end];
    }
    store_cell(ply, element, geometry->triangle_count + line, values);
    return TSR_OK;
}

tsr_status tsr_ply_store(tsr_ply *ply, const tsr_ply_element *element, size_t record,
                         const double values[TSR_PLY_ROLES], size_t first_triangle, tsr_face_writer *writer,
                         tsr_error *error)
{
    if (element->kind == TSR_PLY_VERTICES) {
        store_vertex(ply, element, record, values);
        return TSR_OK;
    }
    if (element->kind == TSR_PLY_EDGES)
        return store_edge(ply, element, record, values, error);
    if (element->kind == TSR_PLY_FACES)
        tsr_write_face_end(writer);
    writer->corners = 0;
    const size_t end = TSR_MIN(writer->next, writer->end);
    for (size_t triangle = first_triangle; (element->has_color || element->field_count) && triangle < end; triangle++)
        store_cell(ply, element, triangle, values);
    if (element->has_uvs || element->has_texture_number)
        tsr_ply_store_uvs(ply, element, values, first_triangle, end);
    return TSR_OK;
}

tsr_status tsr_ply_bad_corner(const tsr_ply *ply, const tsr_ply_element *element, uint64_t record, double index,
                              tsr_error *error)
{
    if (index != floor(index))
        return tsr_fail(error, TSR_ERROR_FORMAT, "%s %" PRIu64 " has an index that is not a whole number",
                        element->name, record);
    return tsr_fail(error, TSR_ERROR_FORMAT,
                    "%s %" PRIu64 " has the index %.0f, out of range for %zu vertices counted from 0", element->name,
                    record, index, (size_t)ply->vertex_count);
}

static tsr_status read_whole(tsr_ply *ply)
{
    TSR_TRY(tsr_ply_read_header(ply));
    if (tsr_ply_is_divisible(ply))
        TSR_TRY(tsr_reader_defer_if_large(ply->reader));
    return ply->binary ? tsr_ply_read_binary(ply) : tsr_ply_read_text(ply);
}

static tsr_status read_all(tsr_ply *ply)
{
    tsr_reader *reader = ply->reader;
    TSR_TRY(reader->division.ranks ? tsr_ply_read_share(ply, tsr_ply_read_header(ply)) : read_whole(ply));
    TSR_TRY(tsr_colors_finish(&ply->vertex_colors, reader, &reader->geometry.colors));
    TSR_TRY(tsr_colors_finish(&ply->face_colors, reader, &reader->geometry.triangle_colors));
    TSR_TRY(tsr_polygons_finish(&ply->polygons, reader));
    return tsr_ply_finish_textures(ply);
}

static tsr_status read_ply(tsr_reader *reader)
{
    tsr_ply ply = {.reader = reader};
    const tsr_status status = read_all(&ply);
    free_arrays(&ply);
    for (size_t index = 0; index < ply.element_count; index++) {
        tsr_free(ply.elements[index].properties);
        tsr_free(ply.elements[index].fields);
    }
    tsr_list_free(&ply.texture_files);
    tsr_free(ply.elements);
    return status;
}

static bool recognises_ply(const tsr_source *source)
{
    tsr_word head = {source->head, source->head_size};
    return tsr_word_is(tsr_word_take(&head), "ply") && tsr_word_among(tsr_word_take(&head), "format comment obj_info");
}

const tsr_format tsr_ply_format = {"PLY", ".ply", recognises_ply, read_ply};
