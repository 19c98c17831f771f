/* The arrays that a reader hands over. */
#include "scene/geometry.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"

#include <stdio.h>
#include <string.h>

tsr_status tsr_geometry_add_field(tsr_geometry *geometry, const char *name, bool on_cells, uint32_t components,
                                  size_t count, const tsr_policy *policy, tsr_geometry_field **field, tsr_error *error)
{
    TSR_TRY(TSR_GROW(geometry->fields, geometry->field_capacity, geometry->field_count + 1, error));
    tsr_geometry_field *added = *field = &geometry->fields[geometry->field_count];
    *added = (tsr_geometry_field){.on_cells = on_cells, .components = components};
    size_t length = strnlen(name, sizeof added->name - 1);
    while (length && (name[length] & 0xc0) == 0x80)
        length--;
    memcpy(added->name, name, length);
    TSR_TRY(tsr_block_alloc(&added->values, count, components * sizeof(float), policy, error));
    geometry->field_count++;
    return TSR_OK;
}

tsr_status tsr_geometry_add_texture(tsr_geometry *geometry, uint32_t width, uint32_t height, const tsr_policy *policy,
                                    tsr_geometry_texture **texture, tsr_error *error)
{
    if (!width || !height || TSR_MAX(width, height) > TSR_MAX_PICTURE_SIDE || geometry->texture_count == TSR_NO_TEXTURE)
        return tsr_fail(error, TSR_ERROR_LIMIT, "there may be up to %d textures, of 1 to %d pixels a side",
                        TSR_NO_TEXTURE, TSR_MAX_PICTURE_SIDE);
    TSR_TRY(TSR_GROW(geometry->textures, geometry->texture_capacity, geometry->texture_count + 1, error));
    tsr_geometry_texture *added = *texture = &geometry->textures[geometry->texture_count];
    *added = (tsr_geometry_texture){.width = width, .height = height};
    TSR_TRY(tsr_block_alloc(&added->pixels, (size_t)width * height, sizeof(tsr_color), policy, error));
    geometry->texture_count++;
    return TSR_OK;
}

void tsr_geometry_warn(tsr_geometry *geometry, const char *format, ...)
{
    tsr_error clause;
    va_list arguments;
    va_start(arguments, format);
    tsr_error_set_list(&clause, TSR_OK, format, arguments);
    va_end(arguments);
    const size_t used = strlen(geometry->warning), room = sizeof geometry->warning - used;
    if (room > 3 && !strstr(geometry->warning, clause.message))
        snprintf(geometry->warning + used, room, "%s%.*s", used ? "; " : "", (int)room - 3, clause.message);
}

void tsr_geometry_free(tsr_geometry *geometry)
{
    tsr_block *const blocks[] = {
        &geometry->positions,       &geometry->indices,   &geometry->lines,           &geometry->points,
        &geometry->normals,         &geometry->colors,    &geometry->triangle_colors, &geometry->uvs,
        &geometry->texture_numbers, &geometry->diagonals, &geometry->vertex_numbers,  &geometry->triangle_ids};
    for (size_t i = 0; i < TSR_COUNT(blocks); i++)
        tsr_block_free(blocks[i]);
    for (size_t i = 0; i < geometry->field_count; i++)
        tsr_block_free(&geometry->fields[i].values);
    for (size_t i = 0; i < geometry->texture_count; i++)
        tsr_block_free(&geometry->textures[i].pixels);
    tsr_free(geometry->fields);
    tsr_free(geometry->textures);
    *geometry = (tsr_geometry){0};
}
