/* Checks a mesh desc, and fills in its defaults. */
#include "base/desc.h"
#include "base/error.h"
#include "scene/build.h"

#define TYPE(type) (1U << (type))
#define FLOATS (TYPE(TSR_FLOAT32) | TYPE(TSR_FLOAT64))
#define CHANNELS (FLOATS | TYPE(TSR_UINT8))

static tsr_status check_array(tsr_array *array, const char *name, size_t components, tsr_type usual, uint32_t allowed,
                              tsr_error *error)
{
    array->type = array->type ? array->type : usual;
    if (!tsr_type_bytes(array->type) || !(allowed & TYPE(array->type)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a mesh's %s cannot have the type %d", name, (int)array->type);
    const size_t element_bytes = components * tsr_type_bytes(array->type);
    array->stride_bytes = array->stride_bytes ? array->stride_bytes : element_bytes;
    if (array->stride_bytes < element_bytes)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a mesh's %s take %zu bytes an element, but their stride is %zu",
                        name, element_bytes, array->stride_bytes);
    return TSR_OK;
}

static tsr_status check_shape(tsr_mesh_desc *source, tsr_error *error)
{
    if ((uint32_t)source->primitive > TSR_POINTS)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_primitive", (int)source->primitive);
    const size_t corners = tsr_corners_of(source->primitive);
    TSR_TRY(check_array(&source->positions, "positions", 3, TSR_FLOAT32, FLOATS, error));
    TSR_TRY(check_array(&source->indices, "indices", corners, TSR_UINT32, ~FLOATS, error));
    TSR_TRY(check_array(&source->normals, "normals", 3, TSR_FLOAT32, FLOATS, error));
    TSR_TRY(check_array(&source->colors, "colors", 3, TSR_UINT8, CHANNELS, error));
    TSR_TRY(check_array(&source->triangle_colors, "triangle_colors", 3, TSR_UINT8, CHANNELS, error));
    TSR_TRY(check_array(&source->diagonals, "diagonals", 1, TSR_UINT8, TYPE(TSR_UINT8), error));
    TSR_TRY(check_array(&source->vertex_numbers, "vertex_numbers", 1, TSR_UINT32, ~FLOATS, error));
    if (source->vertex_numbers.data && !source->ranks)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the mesh has vertex_numbers, but no ranks");
    if (source->diagonals.data && source->primitive != TSR_TRIANGLES)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "only triangles can have diagonals");
    if (!source->indices.data && !source->triangle_count) {
        if (source->vertex_count % corners)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "a mesh without indices needs its vertices in %s, not %zu",
                            corners == 3 ? "threes" : "twos", (size_t)source->vertex_count);
        source->triangle_count = source->vertex_count / corners;
    }
    if (source->triangle_count > TSR_MAX_PRIMITIVES || source->vertex_count > TSR_MAX_PRIMITIVES)
        return tsr_fail(error, TSR_ERROR_LIMIT, "%zu %ss and %zu vertices: the limit for each is %u",
                        (size_t)source->triangle_count, tsr_primitive_name(source->primitive),
                        (size_t)source->vertex_count, TSR_MAX_PRIMITIVES);
    if (source->vertex_count && !source->positions.data)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the mesh has vertices, but no positions");
    return TSR_OK;
}

static tsr_status read_field(const tsr_mesh_desc *source, size_t index, tsr_field_desc *field, tsr_error *error)
{
    TSR_TRY(TSR_DESC_READ(tsr_field_desc, field, tsr_desc_at(source->fields, index), error));
    if (!field->name || strnlen(field->name, TSR_FIELD_NAME_BYTES) == TSR_FIELD_NAME_BYTES)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "field %zu needs a name of up to %d bytes", index,
                        TSR_FIELD_NAME_BYTES - 1);
    if (!field->values.data && (field->on_cells ? source->triangle_count : source->vertex_count))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the field '%s' has no values", field->name);
    field->components = TSR_MAX(field->components, 1);
    return check_array(&field->values, "field values", field->components, TSR_FLOAT32, ~0U, error);
}

tsr_status tsr_source_fields(tsr_build *build, const tsr_mesh *earlier)
{
    const size_t kept = earlier ? earlier->info.field_count : 0, given = build->source.field_count;
    if (!kept && !given)
        return TSR_OK;
    if (given > TSR_MAX_PRIMITIVES || (given && !build->source.fields))
        return tsr_fail(build->error, TSR_ERROR_ARGUMENT, "`fields` cannot hold the field_count of %zu", given);
    tsr_field_desc *fields = build->fields = tsr_alloc(kept + given, sizeof *fields, build->error);
    if (!fields)
        return TSR_ERROR_MEMORY;
    for (; build->field_count < kept; build->field_count++) {
        const tsr_field *field = &earlier->fields[build->field_count];
        fields[build->field_count] =
            (tsr_field_desc){.name = field->name, .components = field->components, .on_cells = field->on_cells};
    }
    for (size_t i = 0; i < given; i++) {
        tsr_field_desc field;
        TSR_TRY(read_field(&build->source, i, &field, build->error));
        size_t place = 0;
        while (place < kept &&
               (fields[place].on_cells != field.on_cells || strcmp(fields[place].name, field.name) != 0))
            place++;
        fields[place < kept ? place : build->field_count++] = field;
        build->has_vertex_fields |= !field.on_cells;
    }
    return TSR_OK;
}

tsr_status tsr_source_texture(const tsr_mesh_desc *source, size_t index, tsr_texture_desc *texture, tsr_error *error)
{
    TSR_TRY(TSR_DESC_READ(tsr_texture_desc, texture, tsr_desc_at(source->textures, index), error));
    if (!texture->width || !texture->height || !texture->pixels.data)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "texture %zu has no pixels", index);
    if (TSR_MAX(texture->width, texture->height) > TSR_MAX_PICTURE_SIDE)
        return tsr_fail(error, TSR_ERROR_LIMIT, "a texture of %ux%u is past the limit of %d pixels a side",
                        texture->width, texture->height, TSR_MAX_PICTURE_SIDE);
    return check_array(&texture->pixels, "texture pixels", 3, TSR_UINT8, CHANNELS, error);
}

static tsr_status check_textures(tsr_mesh_desc *source, tsr_error *error)
{
    TSR_TRY(check_array(&source->uvs, "uvs", 2, TSR_FLOAT32, FLOATS, error));
    TSR_TRY(check_array(&source->corner_uvs, "corner_uvs", 6, TSR_FLOAT32, FLOATS, error));
    TSR_TRY(check_array(&source->texture_numbers, "texture_numbers", 1, TSR_UINT16, ~FLOATS, error));
    if (!source->texture_count && !source->uvs.data && !source->corner_uvs.data && !source->texture_numbers.data)
        return TSR_OK;
    if (source->primitive != TSR_TRIANGLES)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "only triangles can have textures");
    if (!source->texture_count || !source->textures || !source->uvs.data == !source->corner_uvs.data)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a textured mesh needs textures, and either uvs or corner_uvs");
    if (source->texture_count > TSR_NO_TEXTURE)
        return tsr_fail(error, TSR_ERROR_LIMIT, "%zu textures: the limit is %d", source->texture_count, TSR_NO_TEXTURE);
    return TSR_OK;
}

tsr_status tsr_source_check(tsr_mesh_desc *source, tsr_error *error)
{
    TSR_TRY(check_shape(source, error));
    return check_textures(source, error);
}
