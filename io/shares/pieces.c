/* Joins the pieces that ranks have read as one process would join them all: each rank's go behind an empty part that
 * has every kind of array that any piece has. */
#include "io/shares/shares.h"
#include "io/vtk/dataset.h"

#include <string.h>

enum { NORMALS = 1, COLORS = 2, TRIANGLE_COLORS = 4, FLAT = 8, VERTICES = 16 };

/* Without components, there is none. */
typedef struct proposal {
    char name[TSR_FIELD_NAME_BYTES];
    uint32_t components, on_cells;
} proposal;

static uint8_t traits_of(const tsr_vtk_parts *parts)
{
    unsigned traits = 0;
    for (size_t i = 0; i < parts->count; i++) {
        const tsr_geometry *part = &parts->items[i];
        traits |= (part->normals.data ? NORMALS : 0) | (part->colors.data ? COLORS : 0) |
                  (part->triangle_colors.data ? TRIANGLE_COLORS : 0) | (part->flat ? FLAT : 0) |
                  (part->vertex_count ? VERTICES : 0);
    }
    return (uint8_t)traits;
}

static proposal first_missing(const tsr_vtk_parts *parts, const tsr_geometry *all)
{
    for (size_t i = 0; i < parts->count; i++)
        for (size_t index = 0; index < parts->items[i].field_count; index++) {
            const tsr_geometry_field *field = &parts->items[i].fields[index];
            if (tsr_vtk_find_field(all, field))
                continue;
            proposal missing = {.components = field->components, .on_cells = field->on_cells};
            memcpy(missing.name, field->name, sizeof missing.name);
            return missing;
        }
    return (proposal){0};
}

static void keep_first(void *into, const void *from, size_t bytes)
{
    if (!((const proposal *)into)->components)
        memcpy(into, from, bytes);
}

/* A field at a time, the earliest first. */
static tsr_status list_fields(const tsr_vtk_parts *parts, tsr_reader *reader)
{
    tsr_status status = TSR_OK;
    for (size_t components = 0;;) {
        proposal next = first_missing(parts, &reader->geometry);
        TSR_TRY(tsr_ranks_combine(reader->division.ranks, status, &next, sizeof next, keep_first, &reader->error));
        if (!next.components)
            return TSR_OK;
        next.name[sizeof next.name - 1] = 0;
        tsr_geometry_field *added;
        status = tsr_vtk_count_components(reader, &components, next.components);
        if (!status)
            status = tsr_geometry_add_field(&reader->geometry, next.name, next.on_cells, next.components, 0, NULL,
                                            &added, &reader->error);
    }
}

tsr_status tsr_join_pieces(tsr_vtk_parts *parts, tsr_reader *reader, tsr_status status)
{
    uint8_t traits = traits_of(parts);
    TSR_TRY(tsr_ranks_combine(reader->division.ranks, status, &traits, 1, tsr_combine_bits, &reader->error));
    TSR_TRY(list_fields(parts, reader));
    tsr_geometry *all = &reader->geometry;
    all->flat = traits & FLAT;
    if (traits & NORMALS)
        TSR_TRY(tsr_reader_alloc(reader, &all->normals, 0, 1));
    if (traits & COLORS)
        TSR_TRY(tsr_reader_alloc(reader, &all->colors, 0, 1));
    if (traits & TRIANGLE_COLORS)
        TSR_TRY(tsr_reader_alloc(reader, &all->triangle_colors, 0, 1));
    TSR_TRY(tsr_vtk_parts_take(parts, reader));
    const tsr_geometry first = parts->items[parts->count - 1];
    memmove(parts->items + 1, parts->items, (parts->count - 1) * sizeof first);
    parts->items[0] = first;
    TSR_TRY(tsr_vtk_parts_join(parts, reader));
    return traits & VERTICES ? TSR_OK : tsr_vtk_check_anything_left(reader);
}
