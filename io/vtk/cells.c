/* VTK's cell types, by the numbers and corner orders of its "File Formats" page, and a dataset's cells by index. */
#include "io/vtk/cells.h"

enum { VERTEX = 1, POLY_VERTEX = 2, LINE = 3, POLY_LINE = 4, STRIP = 6, POLYGON = 7, PIXEL = 8, VOXEL = 11 };
enum { FIRST_CURVED = 21, QUADRATIC_POLYGON = 36, CONVEX_POINT_SET = 41, POLYHEDRON = 42 };
enum { DUPLICATE_CELL = 1, HIDDEN_CELL = 32, HIDDEN_POINT = 2 };

static const tsr_vtk_shape unknown = {.form = TSR_VTK_UNKNOWN}, nothing = {.form = TSR_VTK_NOTHING},
                           dots = {.form = TSR_VTK_DOTS}, path = {.form = TSR_VTK_PATH},
                           line = {.form = TSR_VTK_PATH, .corners = 2}, strip = {.form = TSR_VTK_STRIP},
                           polygon = {.form = TSR_VTK_POLYGON}, triangle = {.form = TSR_VTK_POLYGON, .corners = 3},
                           quad = {.form = TSR_VTK_POLYGON, .corners = 4},
                           pixel = {.form = TSR_VTK_PIXEL, .corners = 4}, polyhedron = {.form = TSR_VTK_POLYHEDRON};
static const tsr_vtk_shape tetrahedron = {TSR_VTK_SOLID, 4, 4, {1, 2, 3}, {"013", "123", "203", "021"}};
static const tsr_vtk_shape pyramid = {TSR_VTK_SOLID, 5, 5, {1, 3, 4}, {"0321", "014", "124", "234", "304"}};
static const tsr_vtk_shape wedge = {TSR_VTK_SOLID, 6, 5, {1, 2, 3}, {"021", "345", "0143", "1254", "2035"}};
/* A grid relies on this order: the low and the high side of each axis. */
static const tsr_vtk_shape voxel = {TSR_VTK_SOLID, 8, 6, {1, 2, 4}, {"0462", "1375", "0154", "2673", "0231", "4576"}};
static const tsr_vtk_shape hexahedron = {
    TSR_VTK_SOLID, 8, 6, {1, 3, 4}, {"0473", "1265", "0154", "3762", "0321", "4567"}};
static const tsr_vtk_shape prism5 = {
    TSR_VTK_SOLID, 10, 7, {1, 4, 5}, {"04321", "56789", "0165", "1276", "2387", "3498", "4059"}};
static const tsr_vtk_shape prism6 = {
    TSR_VTK_SOLID, 12, 8, {1, 5, 6}, {"054321", "6789ab", "0176", "1287", "2398", "34a9", "45ba", "506b"}};

// clang-format off
static const tsr_vtk_shape *const shapes[TSR_VTK_TYPE_LIMIT] = {
    &nothing, &dots, &dots, &line, &path, &triangle, &strip, &polygon, &pixel, &quad,
    [10] = &tetrahedron, &voxel, &hexahedron, &wedge, &pyramid, &prism5, &prism6,
    /* Quadratic and cubic */
    [21] = &line, &triangle, &quad, &tetrahedron, &hexahedron, &wedge, &pyramid, &quad, &hexahedron,
    [30] = &quad, &wedge, &wedge, &hexahedron, &triangle, &line, &polygon, &pyramid,
    [POLYHEDRON] = &polyhedron,
    /* Lagrange, then Bezier */
    [68] = &line, &triangle, &quad, &tetrahedron, &hexahedron, &wedge, &pyramid,
    [75] = &line, &triangle, &quad, &tetrahedron, &hexahedron, &wedge, &pyramid,
};
// clang-format on

static const tsr_vtk_shape *shape_of(uint32_t type)
{
    return type < TSR_VTK_TYPE_LIMIT && shapes[type] ? shapes[type] : &unknown;
}

/* False if the list's starts are wrong. */
static inline bool take_ids(const tsr_vtk_list *list, size_t index, tsr_vtk_cell *cell)
{
    const uint32_t *starts = (const uint32_t *)list->starts.data + index;
    if (starts[0] > starts[1] || starts[1] > list->id_count)
        return false;
    cell->id_count = starts[1] - starts[0];
    cell->ids = cell->id_count ? (const uint32_t *)list->ids.data + starts[0] : cell->grid_ids;
    return true;
}

static inline bool find_in_lists(const tsr_vtk_dataset *dataset, size_t index, tsr_vtk_cell *cell)
{
    static const uint32_t types[TSR_VTK_LIST_COUNT] = {POLY_VERTEX, POLY_LINE, POLYGON, STRIP};
    size_t list = 0;
    while (list < TSR_VTK_STRIPS && index >= dataset->lists[list].count)
        index -= dataset->lists[list++].count;
    cell->type = dataset->kind == TSR_VTK_POLYDATA ? types[list] : ((const uint32_t *)dataset->types.data)[index];
    cell->shape = shape_of(cell->type);
    return take_ids(cell->type == POLYHEDRON && dataset->faces.count ? &dataset->faces : &dataset->lists[list], index,
                    cell);
}

/* Each axis that has more than one point doubles the corners, in the order of a pixel's and a voxel's. */
static void find_in_grid(const tsr_vtk_dataset *dataset, size_t index, tsr_vtk_cell *cell)
{
    size_t count = 1, stride = 1, first = 0;
    cell->grid_ids[0] = 0;
    for (size_t axis = 0; axis < 3; stride *= dataset->dimensions[axis++]) {
        const size_t cells = dataset->dimensions[axis] - 1;
        if (!cells)
            continue;
        first += index % cells * stride;
        index /= cells;
        for (size_t corner = 0; corner < count; corner++)
            cell->grid_ids[count + corner] = cell->grid_ids[corner] + (uint32_t)stride;
        count *= 2;
    }
    for (size_t corner = 0; corner < count; corner++)
        cell->grid_ids[corner] += (uint32_t)first;
    cell->type = count == 8 ? VOXEL : count == 4 ? PIXEL : count == 2 ? LINE : VERTEX;
    cell->shape = shapes[cell->type];
    cell->ids = cell->grid_ids;
    cell->id_count = count;
}

static bool has_hidden_point(const tsr_vtk_dataset *dataset, const tsr_vtk_cell *cell)
{
    const uint32_t *flags = dataset->point_ghosts.data;
    if (!flags || cell->type == POLYHEDRON || cell->shape == &unknown)
        return false;
    for (size_t corner = 0; corner < cell->id_count; corner++)
        if (flags[cell->ids[corner]] & HIDDEN_POINT)
            return true;
    return false;
}

void tsr_vtk_cell_at(const tsr_vtk_dataset *dataset, size_t index, tsr_vtk_cell *cell)
{
    cell->id_count = 0;
    cell->ids = cell->grid_ids;
    if (dataset->kind < TSR_VTK_STRUCTURED)
        find_in_lists(dataset, index, cell);
    else
        find_in_grid(dataset, index, cell);
    const uint32_t flags = dataset->cell_ghosts.data ? ((const uint32_t *)dataset->cell_ghosts.data)[index] : 0;
    cell->ghost = flags & DUPLICATE_CELL;
    if (flags & HIDDEN_CELL || !cell->id_count || has_hidden_point(dataset, cell))
        cell->shape = &nothing;
    cell->face_count = cell->shape == &polyhedron ? *cell->ids++ : cell->shape->face_count;
    if (cell->shape->corners)
        cell->id_count = cell->shape->corners;
    else if (cell->type == QUADRATIC_POLYGON)
        cell->id_count /= 2;
}

size_t tsr_vtk_next_face(tsr_vtk_cell *cell, size_t face, const uint32_t **corners)
{
    size_t count = 0;
    if (cell->shape == &polyhedron) {
        count = *cell->ids;
        *corners = cell->ids + 1;
        cell->ids += 1 + count;
        return count;
    }
    /* Solvers write wedges and pyramids as hexahedra with repeated corners, which count once. */
    for (const char *digit = cell->shape->faces[face]; *digit; digit++) {
        const uint32_t id = cell->ids[*digit <= '9' ? *digit - '0' : *digit - 'a' + 10];
        if (!count || (id != cell->face_ids[count - 1] && id != cell->face_ids[0]))
            cell->face_ids[count++] = id;
    }
    *corners = cell->face_ids;
    return count;
}

static bool has_ghosts(const tsr_vtk_dataset *dataset)
{
    return dataset->cell_ghosts.data || dataset->point_ghosts.data;
}

bool tsr_vtk_grid_face_is_outer(const tsr_vtk_dataset *dataset, size_t index, size_t face)
{
    size_t stride = 1;
    for (size_t axis = 0; axis < face / 2; axis++)
        stride *= dataset->dimensions[axis] - 1;
    const size_t cells = dataset->dimensions[face / 2] - 1;
    if (index / stride % cells == (face % 2 ? cells - 1 : 0))
        return true;
    if (!has_ghosts(dataset))
        return false;
    tsr_vtk_cell neighbour;
    tsr_vtk_cell_at(dataset, face % 2 ? index + stride : index - stride, &neighbour);
    return neighbour.shape == &nothing;
}

size_t tsr_vtk_cell_after(const tsr_vtk_dataset *dataset, size_t index)
{
    const size_t *points = dataset->dimensions;
    if (dataset->kind < TSR_VTK_STRUCTURED || has_ghosts(dataset) || points[0] < 2 || points[1] < 2 || points[2] < 2)
        return index + 1;
    const size_t row = index / (points[0] - 1), y = row % (points[1] - 1), z = row / (points[1] - 1);
    const bool inner = y && y + 2 < points[1] && z && z + 2 < points[2];
    return inner ? TSR_MAX(index + 1, (row + 1) * (points[0] - 1) - 1) : index + 1;
}

tsr_vec3 tsr_vtk_position(const tsr_vtk_dataset *dataset, size_t point)
{
    const tsr_geometry *geometry = &dataset->reader->geometry;
    double xyz[3];
    for (size_t axis = 0; axis < 3; axis++) {
        if (dataset->kind == TSR_VTK_RECTILINEAR) {
            xyz[axis] = ((const double *)dataset->coordinates[axis].data)[point % dataset->dimensions[axis]];
            point /= dataset->dimensions[axis];
        } else {
            xyz[axis] = geometry->double_positions ? ((const double *)geometry->positions.data)[3 * point + axis]
                                                   : ((const float *)geometry->positions.data)[3 * point + axis];
        }
    }
    return tsr_vec3_of(xyz);
}

bool tsr_vtk_is_inside_out(const tsr_vtk_dataset *dataset, const tsr_vtk_cell *cell)
{
    if (cell->shape == &polyhedron)
        return false;
    const tsr_vec3 origin = tsr_vtk_position(dataset, cell->ids[0]);
    tsr_vec3 edges[3];
    for (size_t edge = 0; edge < 3; edge++)
        edges[edge] = tsr_subtract(tsr_vtk_position(dataset, cell->ids[cell->shape->frame[edge]]), origin);
    return tsr_dot(tsr_cross(edges[0], edges[1]), edges[2]) < 0;
}

/* The end of the loop publishes the atomics. */
typedef struct checking {
    const tsr_vtk_dataset *dataset;
    atomic_bool seen[TSR_VTK_TYPE_LIMIT + 1], any_but_triangles; /* the last of `seen` is for all greater types */
    _Atomic uint64_t unknown_count;
} checking;

static inline bool are_points(const tsr_vtk_dataset *dataset, const uint32_t *ids, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (ids[i] >= dataset->point_count)
            return false;
    return true;
}

static bool are_faces(const tsr_vtk_dataset *dataset, const uint32_t *ids, size_t count)
{
    size_t at = 1;
    for (size_t face = 0; count && face < ids[0]; face++, at += 1 + (size_t)ids[at])
        if (at >= count || ids[at] >= count - at || !are_points(dataset, ids + at + 1, ids[at]))
            return false;
    return true;
}

static tsr_status check_step(void *context, size_t step, tsr_workspace *workspace)
{
    checking *self = context;
    const tsr_vtk_dataset *dataset = self->dataset;
    tsr_error *error = &workspace->error;
    uint64_t unknown_count = 0;
    for (size_t index = step * TSR_VTK_CELLS_PER_STEP, end = tsr_vtk_step_end(dataset, step); index < end; index++) {
        tsr_vtk_cell cell;
        if (!find_in_lists(dataset, index, &cell))
            return tsr_fail(error, TSR_ERROR_FORMAT, "the offsets of cell %zu run backward, or past the end", index);
        tsr_flag_raise(&self->seen[TSR_MIN(cell.type, TSR_VTK_TYPE_LIMIT)]);
        if (cell.type != POLYGON || cell.id_count != 3)
            tsr_flag_raise(&self->any_but_triangles);
        if (cell.shape == &unknown) {
            unknown_count++;
        } else if (cell.shape == &polyhedron) {
            if (!are_faces(dataset, cell.ids, cell.id_count))
                return tsr_fail(error, TSR_ERROR_FORMAT, "the faces of cell %zu, a polyhedron, are damaged", index);
        } else if (cell.id_count < cell.shape->corners) {
            return tsr_fail(error, TSR_ERROR_FORMAT, "cell %zu has %zu points, but its type, %u, needs %d", index,
                            cell.id_count, cell.type, cell.shape->corners);
        } else if (!are_points(dataset, cell.ids, cell.id_count)) {
            return tsr_fail(error, TSR_ERROR_FORMAT, "cell %zu names a point that is not among the %zu, counted from 0",
                            index, dataset->point_count);
        }
    }
    atomic_fetch_add_explicit(&self->unknown_count, unknown_count, memory_order_relaxed);
    return TSR_OK;
}

tsr_status tsr_vtk_check_cells(const tsr_vtk_dataset *dataset, tsr_vtk_census *census)
{
    tsr_geometry *geometry = &dataset->reader->geometry;
    const size_t *points = dataset->dimensions;
    *census = (tsr_vtk_census){.any_solid = points[0] > 1 && points[1] > 1 && points[2] > 1};
    if (dataset->kind >= TSR_VTK_STRUCTURED)
        return TSR_OK;
    checking self = {.dataset = dataset};
    TSR_TRY(tsr_reader_run(dataset->reader, tsr_vtk_step_count(dataset), check_step, &self));
    census->unknown_count = atomic_load(&self.unknown_count);
    census->only_triangles = !atomic_load(&self.any_but_triangles) && !has_ghosts(dataset) &&
                             dataset->lists[TSR_VTK_POLYGONS].count &&
                             !*(const uint32_t *)dataset->lists[TSR_VTK_POLYGONS].starts.data;
    for (uint32_t type = 0; type <= TSR_VTK_TYPE_LIMIT; type++) {
        if (!atomic_load(&self.seen[type]))
            continue;
        census->any_solid |= shape_of(type)->form >= TSR_VTK_SOLID;
        if (type == TSR_VTK_TYPE_LIMIT)
            tsr_geometry_warn(geometry, "cell types outside 0 to %u are not supported", type - 1);
        else if (!shapes[type])
            tsr_geometry_warn(geometry, "cell type %u%s is not supported", type,
                              type == CONVEX_POINT_SET ? " (convex point set)" : "");
        else if (type >= FIRST_CURVED && type != POLYHEDRON)
            tsr_geometry_warn(geometry, "cells of higher order are drawn by their corners");
    }
    return TSR_OK;
}
