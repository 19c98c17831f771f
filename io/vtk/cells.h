/* The cells of any kind of dataset, and the faces of those that are solid. */
#ifndef TSR_IO_VTK_CELLS_H
#define TSR_IO_VTK_CELLS_H

#include "base/maths.h"
#include "io/vtk/dataset.h"

enum { TSR_VTK_CELLS_PER_STEP = 1 << 13, TSR_VTK_TYPE_LIMIT = 128, TSR_VTK_LARGEST_FACE = 6 };

typedef enum tsr_vtk_form {
    TSR_VTK_UNKNOWN,
    TSR_VTK_NOTHING,
    TSR_VTK_DOTS,
    TSR_VTK_PATH,
    TSR_VTK_POLYGON,
    TSR_VTK_PIXEL,
    TSR_VTK_STRIP,
    TSR_VTK_SOLID,
    TSR_VTK_POLYHEDRON,
} tsr_vtk_form;

typedef struct tsr_vtk_shape {
    tsr_vtk_form form;
    uint8_t corners; /* which come first among a cell's points; zero: any number */
    uint8_t face_count;
    uint8_t frame[3];     /* the corners whose edges from corner 0 are right-handed if the faces look outward */
    const char *faces[8]; /* each corner's number as a hexadecimal digit */
} tsr_vtk_shape;

typedef struct tsr_vtk_cell {
    const tsr_vtk_shape *shape;
    uint32_t type;
    bool ghost;          /* another piece draws it, but it covers its neighbours' faces */
    const uint32_t *ids; /* its corners; or a polyhedron's faces, each after its count */
    size_t id_count, face_count;
    uint32_t grid_ids[8], face_ids[TSR_VTK_LARGEST_FACE];
} tsr_vtk_cell;

typedef struct tsr_vtk_census {
    bool any_solid, only_triangles; /* the second: the list of polygons has them all, and nothing is hidden */
    uint64_t unknown_count;
} tsr_vtk_census;

/* Must pass before any cell is looked at. It warns of the types that are left out or simplified. */
tsr_status tsr_vtk_check_cells(const tsr_vtk_dataset *dataset, tsr_vtk_census *census);

/* A hidden cell has the form TSR_VTK_NOTHING. */
void tsr_vtk_cell_at(const tsr_vtk_dataset *dataset, size_t index, tsr_vtk_cell *cell);

/* Call it for each face in turn. Returns the count of corners, which last until the next call. */
size_t tsr_vtk_next_face(tsr_vtk_cell *cell, size_t face, const uint32_t **corners);

/* Whether a face of a grid's solid cell has no cell on its other side. */
bool tsr_vtk_grid_face_is_outer(const tsr_vtk_dataset *dataset, size_t index, size_t face);

/* The next cell that may show: this skips most of a solid grid's inside. */
size_t tsr_vtk_cell_after(const tsr_vtk_dataset *dataset, size_t index);

tsr_vec3 tsr_vtk_position(const tsr_vtk_dataset *dataset, size_t point);

/* Whether a solid's faces look inward, as they do in a left-handed grid. */
bool tsr_vtk_is_inside_out(const tsr_vtk_dataset *dataset, const tsr_vtk_cell *cell);

static inline size_t tsr_vtk_step_count(const tsr_vtk_dataset *dataset)
{
    return tsr_divide_up(tsr_vtk_cell_count(dataset), TSR_VTK_CELLS_PER_STEP);
}

static inline size_t tsr_vtk_step_end(const tsr_vtk_dataset *dataset, size_t step)
{
    return TSR_MIN((step + 1) * TSR_VTK_CELLS_PER_STEP, tsr_vtk_cell_count(dataset));
}

#endif
