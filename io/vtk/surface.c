/* Turns cells into triangles, lines and points, in the cells' order. One pass counts what each step of cells gives, and
 * the same code then writes it into place. */
#include "io/polygons.h"
#include "io/vtk/gather.h"
#include "io/vtk/shared_faces.h"

typedef struct tally {
    uint64_t triangles, lines, points;
} tally;

typedef struct surface {
    tsr_vtk_dataset *dataset;
    tsr_vtk_shared_faces faces;
    tsr_polygons polygons;
    tsr_block tallies; /* of each step; then, of all before it, and one more */
    tsr_block cells;   /* a uint32_t a primitive; empty if cells have no arrays */
    bool writing;
} surface;

/* While counting, all its pointers are NULL and its face writer has no room. */
typedef struct pen {
    tsr_face_writer faces;
    uint32_t *lines, *points;
    size_t next_line, next_point;
    uint64_t next_face;
} pen;

static void write_polygon(pen *out, const uint32_t *corners, size_t count, bool reversed)
{
    for (size_t corner = 0; corner < count; corner++)
        tsr_write_polygon_corner(&out->faces, corners[reversed && corner ? count - corner : corner]);
    tsr_write_face_end(&out->faces);
}

static void write_outer_faces(const surface *self, size_t index, tsr_vtk_cell *cell, pen *out)
{
    const tsr_vtk_dataset *dataset = self->dataset;
    for (size_t face = 0; face < cell->face_count; face++) {
        const bool outer = dataset->kind == TSR_VTK_UNSTRUCTURED
                               ? !((const bool *)self->faces.shared.data)[out->next_face + face]
                               : tsr_vtk_grid_face_is_outer(dataset, index, face);
        if (!outer && cell->shape->form == TSR_VTK_SOLID)
            continue;
        const uint32_t *corners;
        const size_t count = tsr_vtk_next_face(cell, face, &corners);
        if (outer && count >= 3)
            write_polygon(out, corners, count, self->writing && tsr_vtk_is_inside_out(dataset, cell));
    }
}

static void write_cell(const surface *self, size_t index, tsr_vtk_cell *cell, pen *out)
{
    const uint32_t *ids = cell->ids;
    switch (cell->shape->form) {
    case TSR_VTK_DOTS:
        for (size_t i = 0; out->points && i < cell->id_count; i++)
            out->points[out->next_point + i] = ids[i];
        out->next_point += cell->id_count;
        break;
    case TSR_VTK_PATH:
        for (size_t i = 0; out->lines && i + 1 < cell->id_count; i++)
            out->lines[2 * (out->next_line + i)] = ids[i], out->lines[2 * (out->next_line + i) + 1] = ids[i + 1];
        out->next_line += cell->id_count - 1;
        out->faces.left_out += cell->id_count < 2;
        break;
    case TSR_VTK_POLYGON:
        write_polygon(out, ids, cell->id_count, false);
        break;
    case TSR_VTK_PIXEL:
        write_polygon(out, (const uint32_t[]){ids[0], ids[1], ids[3], ids[2]}, 4, false);
        break;
    case TSR_VTK_STRIP:
        for (size_t i = 0; i < cell->id_count; i++)
            tsr_write_strip_corner(&out->faces, ids[i]);
        tsr_write_face_end(&out->faces);
        break;
    default:
        write_outer_faces(self, index, cell, out);
    }
}

static tally tally_of(const pen *out)
{
    return (tally){out->faces.next, out->next_line, out->next_point};
}

static void note_cell(const surface *self, size_t index, tally from, tally to)
{
    const tsr_geometry *geometry = &self->dataset->reader->geometry;
    uint32_t *cells = self->cells.data;
    for (size_t i = from.triangles; i < to.triangles; i++)
        cells[i] = (uint32_t)index;
    for (size_t i = from.lines; i < to.lines; i++)
        cells[geometry->triangle_count + i] = (uint32_t)index;
    for (size_t i = from.points; i < to.points; i++)
        cells[geometry->triangle_count + geometry->line_count + i] = (uint32_t)index;
}

static tsr_status write_step(void *context, size_t step, tsr_workspace *workspace)
{
    surface *self = context;
    const tsr_vtk_dataset *dataset = self->dataset;
    tsr_geometry *geometry = &dataset->reader->geometry;
    tally *own = (tally *)self->tallies.data + step;
    pen out = {0};
    if (self->writing)
        out = (pen){tsr_polygons_begin(&self->polygons, &geometry->indices, own->triangles, own[1].triangles),
                    geometry->lines.data,
                    geometry->points.data,
                    own->lines,
                    own->points,
                    0};
    if (self->faces.firsts.data)
        out.next_face = ((const uint64_t *)self->faces.firsts.data)[step];
    const size_t end = tsr_vtk_step_end(dataset, step);
    for (size_t index = step * TSR_VTK_CELLS_PER_STEP; index < end; index = tsr_vtk_cell_after(dataset, index)) {
        tsr_vtk_cell cell;
        tsr_vtk_cell_at(dataset, index, &cell);
        const tally before = tally_of(&out);
        if (!cell.ghost)
            write_cell(self, index, &cell, &out);
        out.next_face += cell.face_count;
        if (self->cells.data)
            note_cell(self, index, before, tally_of(&out));
    }
    if (self->writing)
        return tsr_polygons_end(&self->polygons, &out.faces, &workspace->error);
    *own = tally_of(&out);
    return TSR_OK;
}

static bool cells_have_arrays(const tsr_geometry *geometry)
{
    for (size_t i = 0; i < geometry->field_count; i++)
        if (geometry->fields[i].on_cells)
            return true;
    return false;
}

static tsr_status write_primitives(surface *self)
{
    tsr_reader *reader = self->dataset->reader;
    tsr_geometry *geometry = &reader->geometry;
    const size_t steps = tsr_vtk_step_count(self->dataset);
    TSR_TRY(tsr_reader_alloc(reader, &self->tallies, steps + 1, sizeof(tally)));
    TSR_TRY(tsr_reader_run(reader, steps, write_step, self));
    tally *tallies = self->tallies.data, total = {0};
    for (size_t step = 0; step <= steps; step++) {
        tsr_sum_before(&tallies[step].triangles, &total.triangles);
        tsr_sum_before(&tallies[step].lines, &total.lines);
        tsr_sum_before(&tallies[step].points, &total.points);
    }
    const uint64_t primitives = total.triangles + total.lines + total.points;
    TSR_TRY(tsr_vtk_check_count(reader, primitives, "primitives"));
    TSR_TRY(tsr_polygons_alloc(&self->polygons, reader, total.triangles));
    if ((geometry->line_count = total.lines))
        TSR_TRY(tsr_reader_alloc(reader, &geometry->lines, total.lines, sizeof(uint32_t[2])));
    if ((geometry->point_count = total.points))
        TSR_TRY(tsr_reader_alloc(reader, &geometry->points, total.points, sizeof(uint32_t)));
    if (cells_have_arrays(geometry))
        TSR_TRY(tsr_reader_alloc(reader, &self->cells, primitives, sizeof(uint32_t)));
    self->writing = true;
    TSR_TRY(tsr_reader_run(reader, steps, write_step, self));
    return tsr_vtk_gather_cells(reader, &self->cells);
}

/* Particle codes write points without cells, and mean them to be seen. */
static void keep_bare_points(const tsr_vtk_dataset *dataset)
{
    tsr_geometry *geometry = &dataset->reader->geometry;
    geometry->vertex_count = geometry->point_count = dataset->point_count;
    tsr_block_free(&geometry->triangle_colors);
    size_t kept = 0;
    for (size_t i = 0; i < geometry->field_count; i++) {
        if (geometry->fields[i].on_cells)
            tsr_block_free(&geometry->fields[i].values);
        else
            geometry->fields[kept++] = geometry->fields[i];
    }
    geometry->field_count = kept;
}

static tsr_status build(surface *self)
{
    tsr_vtk_dataset *dataset = self->dataset;
    tsr_reader *reader = dataset->reader;
    tsr_geometry *geometry = &reader->geometry;
    tsr_vtk_census census;
    TSR_TRY(tsr_vtk_check_count(reader, tsr_vtk_cell_count(dataset), "cells"));
    TSR_TRY(tsr_vtk_check_cells(dataset, &census));
    geometry->left_out_elements += census.unknown_count;
    /* A grid's boundary has edges, which normals that are averaged over its faces would smear. */
    geometry->flat = census.any_solid && !geometry->normals.data;
    if (census.any_solid && dataset->kind == TSR_VTK_UNSTRUCTURED)
        TSR_TRY(tsr_vtk_find_shared_faces(dataset, &self->faces));
    if (census.only_triangles) {
        tsr_vtk_list *list = &dataset->lists[TSR_VTK_POLYGONS];
        geometry->triangle_count = list->count;
        geometry->indices = list->ids;
        list->ids = (tsr_block){0};
    } else {
        TSR_TRY(write_primitives(self));
    }
    TSR_TRY(tsr_vtk_gather_points(dataset));
    return tsr_polygons_finish(&self->polygons, reader);
}

tsr_status tsr_vtk_finish(tsr_vtk_dataset *dataset)
{
    if (!tsr_vtk_cell_count(dataset)) {
        keep_bare_points(dataset);
        return TSR_OK;
    }
    surface self = {.dataset = dataset};
    const tsr_status status = build(&self);
    tsr_block_free(&self.faces.firsts);
    tsr_block_free(&self.faces.shared);
    tsr_polygons_free(&self.polygons);
    tsr_block_free(&self.tallies);
    tsr_block_free(&self.cells);
    return status;
}
