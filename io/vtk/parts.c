/* Lays the parts' vertices and primitives end to end. Points that two parts share stay two vertices. */
#include "io/vtk/parts.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/vtk/dataset.h"

#include <string.h>

enum { TRIANGLES, LINES, POINTS, VERTICES, KIND_COUNT, UNCOLORED = 200 };

typedef struct tally {
    size_t of[KIND_COUNT];
} tally;

typedef struct joining {
    const tsr_vtk_parts *parts;
    tsr_geometry *whole;
    tally *before; /* each part; the last is the total */
} joining;

tsr_status tsr_vtk_parts_take(tsr_vtk_parts *parts, tsr_reader *reader)
{
    TSR_TRY(TSR_GROW(parts->items, parts->capacity, parts->count + 1, &reader->error));
    parts->items[parts->count++] = reader->geometry;
    reader->geometry = (tsr_geometry){0};
    return TSR_OK;
}

void tsr_vtk_parts_free(tsr_vtk_parts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        tsr_geometry_free(&parts->items[i]);
    tsr_free(parts->items);
}

static tally tally_of(const tsr_geometry *geometry)
{
    return (tally){{geometry->triangle_count, geometry->line_count, geometry->point_count, geometry->vertex_count}};
}

const tsr_geometry_field *tsr_vtk_find_field(const tsr_geometry *geometry, const tsr_geometry_field *like)
{
    for (size_t i = 0; i < geometry->field_count; i++) {
        const tsr_geometry_field *field = &geometry->fields[i];
        if (field->on_cells == like->on_cells && field->components == like->components &&
            strcmp(field->name, like->name) == 0)
            return field;
    }
    return NULL;
}

/* Copies a part's elements of `words` 32-bit words, or repeats the word `filler` where it has none. */
static void copy_elements(const joining *self, size_t part, bool on_cells, size_t words, const tsr_block *to,
                          const char *from, const void *filler)
{
    const tally own = tally_of(&self->parts->items[part]), *total = &self->before[self->parts->count];
    size_t start = 0;
    for (size_t kind = on_cells ? TRIANGLES : VERTICES; to->data && kind <= (on_cells ? POINTS : VERTICES); kind++) {
        uint32_t *place = (uint32_t *)to->data + (start + self->before[part].of[kind]) * words;
        const size_t count = own.of[kind] * words;
        if (from) {
            memcpy(place, from, count * sizeof *place);
            from += count * sizeof *place;
        } else {
            for (size_t i = 0; i < count; i++)
                memcpy(place + i, filler, sizeof *place);
        }
        start += total->of[kind];
    }
}

static void copy_indices(const tsr_block *to, size_t first, const uint32_t *from, size_t count, size_t first_vertex)
{
    for (size_t i = 0; i < count; i++)
        ((uint32_t *)to->data)[first + i] = (uint32_t)(first_vertex + (from ? from[i] : i));
}

static tsr_status copy_part(void *context, size_t index, tsr_workspace *workspace)
{
    (void)workspace;
    const joining *self = context;
    const tsr_geometry *part = &self->parts->items[index], *whole = self->whole;
    const size_t *before = self->before[index].of;
    const float zero = 0, nan = NAN;
    const tsr_color grey = {UNCOLORED, UNCOLORED, UNCOLORED, 255};
    if (part->double_positions == whole->double_positions)
        copy_elements(self, index, false, whole->double_positions ? 6 : 3, &whole->positions, part->positions.data,
                      &zero);
    else
        for (size_t i = 0; i < 3 * part->vertex_count; i++)
            ((double *)whole->positions.data)[3 * before[VERTICES] + i] = ((const float *)part->positions.data)[i];
    copy_indices(&whole->indices, 3 * before[TRIANGLES], part->indices.data, 3 * part->triangle_count,
                 before[VERTICES]);
    if (part->diagonals.data)
        memcpy((uint8_t *)whole->diagonals.data + before[TRIANGLES], part->diagonals.data, part->triangle_count);
    copy_indices(&whole->lines, 2 * before[LINES], part->lines.data, 2 * part->line_count, before[VERTICES]);
    copy_indices(&whole->points, before[POINTS], part->points.data, part->point_count, before[VERTICES]);
    copy_elements(self, index, false, 3, &whole->normals, part->normals.data, &zero);
    copy_elements(self, index, false, 1, &whole->colors, part->colors.data, &grey);
    copy_elements(self, index, true, 1, &whole->triangle_colors, part->triangle_colors.data, &grey);
    for (size_t i = 0; i < whole->field_count; i++) {
        const tsr_geometry_field *field = &whole->fields[i], *own = tsr_vtk_find_field(part, field);
        copy_elements(self, index, field->on_cells, field->components, &field->values, own ? own->values.data : NULL,
                      &nan);
    }
    return TSR_OK;
}

/* Gives the whole each of this part's arrays that it lacks. */
static tsr_status add_arrays(tsr_reader *reader, const tsr_geometry *part, size_t *components)
{
    tsr_geometry *whole = &reader->geometry;
    const size_t vertices = whole->vertex_count;
    const size_t primitives = whole->triangle_count + whole->line_count + whole->point_count;
    if (part->diagonals.data && !whole->diagonals.data)
        TSR_TRY(tsr_reader_alloc(reader, &whole->diagonals, whole->triangle_count, sizeof(uint8_t)));
    if (part->normals.data && !whole->normals.data)
        TSR_TRY(tsr_reader_alloc(reader, &whole->normals, vertices, sizeof(float[3])));
    if (part->colors.data && !whole->colors.data)
        TSR_TRY(tsr_reader_alloc(reader, &whole->colors, vertices, sizeof(tsr_color)));
    if (part->triangle_colors.data && !whole->triangle_colors.data)
        TSR_TRY(tsr_reader_alloc(reader, &whole->triangle_colors, primitives, sizeof(tsr_color)));
    for (size_t i = 0; i < part->field_count; i++) {
        const tsr_geometry_field *field = &part->fields[i];
        if (tsr_vtk_find_field(whole, field))
            continue;
        TSR_TRY(tsr_vtk_count_components(reader, components, field->components));
        tsr_geometry_field *added;
        TSR_TRY(tsr_geometry_add_field(whole, field->name, field->on_cells, field->components,
                                       field->on_cells ? primitives : vertices,
                                       &tsr_team_layout(reader->team)->interleaved, &added, &reader->error));
    }
    return TSR_OK;
}

static tsr_status join(joining *self, tsr_reader *reader)
{
    const tsr_vtk_parts *parts = self->parts;
    tsr_geometry *whole = self->whole;
    bool doubles = false;
    for (size_t i = 0; i < parts->count; i++) {
        const tsr_geometry *part = &parts->items[i];
        for (size_t kind = 0; kind < KIND_COUNT; kind++)
            self->before[i + 1].of[kind] = self->before[i].of[kind] + tally_of(part).of[kind];
        doubles |= part->double_positions;
        whole->flat |= part->flat;
        whole->left_out_elements += part->left_out_elements;
        if (*part->warning)
            tsr_geometry_warn(whole, "%s", part->warning);
    }
    const size_t *total = self->before[parts->count].of;
    TSR_TRY(tsr_vtk_check_count(reader, total[TRIANGLES] + total[LINES] + total[POINTS], "primitives"));
    TSR_TRY(tsr_reader_alloc_vertices(reader, total[VERTICES], doubles));
    TSR_TRY(tsr_reader_alloc_triangles(reader, total[TRIANGLES]));
    if ((whole->line_count = total[LINES]))
        TSR_TRY(tsr_reader_alloc(reader, &whole->lines, total[LINES], sizeof(uint32_t[2])));
    if ((whole->point_count = total[POINTS]))
        TSR_TRY(tsr_reader_alloc(reader, &whole->points, total[POINTS], sizeof(uint32_t)));
    for (size_t i = 0, components = 0; i < parts->count; i++)
        TSR_TRY(add_arrays(reader, &parts->items[i], &components));
    return tsr_reader_run(reader, parts->count, copy_part, self);
}

tsr_status tsr_vtk_parts_join(tsr_vtk_parts *parts, tsr_reader *reader)
{
    if (parts->count == 1) {
        reader->geometry = parts->items[--parts->count];
        return TSR_OK;
    }
    joining self = {parts, &reader->geometry, tsr_alloc(parts->count + 1, sizeof(tally), &reader->error)};
    const tsr_status status = self.before ? join(&self, reader) : TSR_ERROR_MEMORY;
    tsr_free(self.before);
    return status;
}
