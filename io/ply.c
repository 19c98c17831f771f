/* PLY: from decoded records to the geometry's arrays. */
#include "io/ply.h"

#include "base/alloc.h"
#include "io/formats.h"
#include "io/words.h"

#include <inttypes.h>
#include <math.h>

const tsr_ply_property *tsr_ply_find(const tsr_ply_element *element, tsr_ply_role role)
{
    for (size_t index = 0; index < element->property_count; index++)
        if (element->properties[index].role == role)
            return &element->properties[index];
    return NULL;
}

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

static tsr_status alloc_vertices(tsr_ply *ply, const tsr_ply_element *element)
{
    bool floats = ply->binary;
    for (size_t index = 0; index < element->property_count; index++)
        floats &=
            element->properties[index].role >= TSR_PLY_NORMAL || element->properties[index].type == TSR_PLY_FLOAT32;
    TSR_TRY(tsr_reader_alloc_vertices(ply->reader, element->count, !floats));
    if (element->has_normal)
        TSR_TRY(tsr_reader_alloc(ply->reader, &ply->reader->geometry.normals, element->count, sizeof(float[3])));
    return alloc_colors(ply, element, &ply->vertex_colors, element->count);
}

static void free_arrays(tsr_ply *ply)
{
    tsr_polygons_free(&ply->polygons);
    tsr_colors_free(&ply->vertex_colors);
    tsr_colors_free(&ply->face_colors);
}

tsr_status tsr_ply_alloc(tsr_ply *ply, uint64_t triangle_count)
{
    free_arrays(ply);
    tsr_geometry_free(&ply->reader->geometry);
    TSR_TRY(tsr_polygons_alloc(&ply->polygons, ply->reader, triangle_count));
    for (size_t index = 0; index < ply->element_count; index++) {
        const tsr_ply_element *element = &ply->elements[index];
        if (element->kind == TSR_PLY_VERTICES)
            TSR_TRY(alloc_vertices(ply, element));
        else if (element->kind == TSR_PLY_EDGES)
            ply->reader->geometry.left_out_elements += element->count;
        else if (tsr_ply_has_triangles(element))
            TSR_TRY(alloc_colors(ply, element, &ply->face_colors, triangle_count));
    }
    return TSR_OK;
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
}

void tsr_ply_store(tsr_ply *ply, const tsr_ply_element *element, size_t record, const double values[TSR_PLY_ROLES],
                   size_t first_triangle, tsr_face_writer *writer)
{
    if (element->kind == TSR_PLY_VERTICES) {
        store_vertex(ply, element, record, values);
        return;
    }
    if (element->kind == TSR_PLY_FACES)
        tsr_write_face_end(writer);
    writer->corners = 0;
    if (element->has_color)
        for (size_t triangle = first_triangle; triangle < writer->next && triangle < writer->end; triangle++)
            tsr_colors_set(&ply->face_colors, triangle, values + TSR_PLY_COLOR);
}

tsr_status tsr_ply_bad_corner(const tsr_ply *ply, const tsr_ply_element *element, uint64_t record, double index,
                              tsr_error *error)
{
    if (index != floor(index))
        return tsr_fail(error, TSR_ERROR_FORMAT, "%s %" PRIu64 " has an index that is not a whole number",
                        element->name, record);
    return tsr_fail(error, TSR_ERROR_FORMAT,
                    "%s %" PRIu64 " has the index %.0f, out of range for %zu vertices counted from 0", element->name,
                    record, index, ply->reader->geometry.vertex_count);
}

static tsr_status read_all(tsr_ply *ply)
{
    tsr_reader *reader = ply->reader;
    TSR_TRY(tsr_ply_read_header(ply));
    TSR_TRY(ply->binary ? tsr_ply_read_binary(ply) : tsr_ply_read_text(ply));
    TSR_TRY(tsr_colors_finish(&ply->vertex_colors, reader, &reader->geometry.colors));
    TSR_TRY(tsr_colors_finish(&ply->face_colors, reader, &reader->geometry.triangle_colors));
    return tsr_polygons_finish(&ply->polygons, reader);
}

static tsr_status read_ply(tsr_reader *reader)
{
    tsr_ply ply = {.reader = reader};
    const tsr_status status = read_all(&ply);
    free_arrays(&ply);
    for (size_t index = 0; index < ply.element_count; index++)
        tsr_free(ply.elements[index].properties);
    tsr_free(ply.elements);
    return status;
}

static bool recognises_ply(const tsr_source *source)
{
    tsr_word head = {source->head, source->head_size};
    return tsr_word_is(tsr_word_take(&head), "ply") && tsr_word_among(tsr_word_take(&head), "format comment obj_info");
}

const tsr_format tsr_ply_format = {"PLY", ".ply", recognises_ply, read_ply};
