/* A plane through a volume, as a height over the two axes of the grid that it is least steep to. It has a vertex on
 * each line of voxels along the third axis, and its squares are cut where they leave the box. */
#include "base/alloc.h"
#include "base/error.h"
#include "scene/affine.h"
#include "scene/extract.h"

#include <string.h>

enum { MOST_CORNERS = 8 };

/* In voxels' indices, ordered as the two axes and then the height. */
typedef struct corner {
    double at[3];
    uint32_t vertex; /* counted from 1; 0: not yet made */
} corner;

typedef struct slicer {
    const tsr_volume *volume;
    int axes[3];
    double box[6], slopes[2], height;
    tsr_affine to_space;
    /* Of corners. The squares up to `first_row` are another rank's, and only show which vertices that one counts. */
    uint32_t columns, lead_row, first_row, last_row;
    tsr_geometry *geometry;
    float *values;
} slicer;

/* A voxel without weight is not read, so that NaN spreads no farther than it must. */
static double value_at(const tsr_volume *volume, const double place[3])
{
    double sum = 0;
    for (int neighbour = 0; neighbour < 8; neighbour++) {
        size_t at[3];
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            const double inside = TSR_CLAMP(place[axis] - volume->first[axis], 0, volume->dims[axis] - 1.0);
            const size_t below = (size_t)inside, is_above = neighbour >> axis & 1;
            at[axis] = below + is_above;
            weight *= is_above ? inside - (double)below : 1 - (inside - (double)below);
        }
        if (weight > 0)
            sum += weight * tsr_voxel_at(volume->kind, tsr_volume_row(volume, at[1], at[2]), at[0]);
    }
    return sum * volume->scale + volume->offset;
}

static uint32_t vertex_of(slicer *self, corner *point)
{
    if (point->vertex)
        return point->vertex - 1;
    double place[3];
    for (int index = 0; index < 3; index++)
        place[self->axes[index]] = point->at[index];
    const size_t number = self->geometry->vertex_count++;
    tsr_vec3_store(tsr_affine_point(&self->to_space, tsr_vec3_of(place)),
                   (double *)self->geometry->positions.data + 3 * number);
    self->values[number] = (float)value_at(self->volume, place);
    point->vertex = (uint32_t)number + 1;
    return (uint32_t)number;
}

/* A plane that is meant to lie in a layer of voxels, such as a side, does so in spite of rounding. */
static corner corner_at(const slicer *self, size_t column, size_t row)
{
    const double u = self->box[self->axes[0]] + (double)column, v = self->box[self->axes[1]] + (double)row;
    const double height = self->slopes[0] * u + (self->slopes[1] * v + self->height);
    return (corner){.at = {u, v, fabs(height - rint(height)) < 1e-6 ? rint(height) : height}};
}

/* The same point from either end, so that neighbours meet. */
static corner cut(const corner *a, const corner *b, double height)
{
    const corner *low = a->at[2] < b->at[2] ? a : b, *high = low == a ? b : a;
    const double share = (height - low->at[2]) / (high->at[2] - low->at[2]);
    return (corner){.at = {low->at[0] + share * (high->at[0] - low->at[0]),
                           low->at[1] + share * (high->at[1] - low->at[1]), height}};
}

static void add_square(slicer *self, corner *const square[4])
{
    const double ends[2] = {self->box[self->axes[2]], self->box[self->axes[2] + 3]};
    corner cuts[MOST_CORNERS], *kept[MOST_CORNERS];
    size_t count = 0;
    for (int side = 0; side < 4; side++) {
        corner *from = square[side], *to = square[(side + 1) % 4];
        if (from->at[2] >= ends[0] && from->at[2] <= ends[1])
            kept[count++] = from;
        for (int turn = 0; turn < 2; turn++) {
            const double end = ends[from->at[2] < to->at[2] ? turn : 1 - turn];
            if ((from->at[2] - end) * (to->at[2] - end) < 0)
                cuts[count] = cut(from, to, end), kept[count] = &cuts[count], count++;
        }
    }
    for (size_t last = 2; last < count; last++) {
        uint32_t *indices = (uint32_t *)self->geometry->indices.data + 3 * self->geometry->triangle_count++;
        indices[0] = vertex_of(self, kept[0]);
        indices[1] = vertex_of(self, kept[last - 1]);
        indices[2] = vertex_of(self, kept[last]);
    }
}

static tsr_status lay_plane(slicer *self, const double plane[4], tsr_error *error)
{
    memcpy(self->to_space.rows, self->volume->info.transform, sizeof self->to_space.rows);
    tsr_volume_box(self->volume, self->box);
    double in_voxels[4];
    int steepest = 0;
    for (int column = 0; column < 4; column++) {
        in_voxels[column] = tsr_dot(tsr_vec3_of(plane), tsr_affine_column(&self->to_space, column));
        steepest = column < 3 && fabs(in_voxels[column]) > fabs(in_voxels[steepest]) ? column : steepest;
    }
    for (int index = 0; index < 3; index++)
        self->axes[index] = (steepest + 1 + index) % 3;
    for (int index = 0; index < 2; index++)
        self->slopes[index] = -in_voxels[self->axes[index]] / in_voxels[steepest];
    self->height = -(in_voxels[3] + plane[3]) / in_voxels[steepest];
    if (!isfinite(self->slopes[0] + self->slopes[1] + self->height))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a slice's plane must be finite, and A, B and C not all 0");
    const uint32_t *dims = self->volume->info.dims;
    self->columns = TSR_MAX(dims[self->axes[0]], 2);
    tsr_own_rows(self->volume, TSR_MAX(dims[self->axes[1]], 2) - 1, &self->first_row, &self->last_row);
    self->lead_row = TSR_MAX(self->first_row, 1) - 1;
    return TSR_OK;
}

tsr_status tsr_slice_plan(const tsr_volume *volume, const double plane[4], tsr_voxel_box *needed, tsr_error *error)
{
    slicer self = {.volume = volume};
    TSR_TRY(lay_plane(&self, plane, error));
    corner corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = corner_at(&self, i % 2 ? self.columns - 1 : 0, i / 2 ? self.last_row : self.lead_row);
    for (int index = 0; index < 3; index++) {
        const double last = volume->info.dims[self.axes[index]] - 1;
        double low = last, high = 0;
        for (int i = 0; i < 4; i++)
            low = fmin(low, corners[i].at[index]), high = fmax(high, corners[i].at[index]);
        needed->low[self.axes[index]] = (uint32_t)fmax(low, 0);
        needed->high[self.axes[index]] = (uint32_t)fmin(high + 1, last) + 1;
    }
    return TSR_OK;
}

tsr_status tsr_slice(tsr_team *team, const tsr_volume *volume, const double plane[4], const char *field,
                     tsr_geometry *geometry, size_t *own_vertices, tsr_error *error)
{
    slicer self = {.volume = volume, .geometry = geometry};
    TSR_TRY(lay_plane(&self, plane, error));
    const size_t columns = self.columns, rows = self.last_row + 1 - self.lead_row;
    /* The plane leaves the box along two lines, each through fewer squares than there are rows and columns. */
    const size_t most = columns * rows + 2 * (columns + rows) * MOST_CORNERS;
    const tsr_policy *policy = &tsr_team_layout(team)->interleaved;
    tsr_geometry_field *values = NULL;
    geometry->double_positions = geometry->flat = true;
    TSR_TRY(tsr_block_alloc(&geometry->positions, most, 3 * sizeof(double), policy, error));
    TSR_TRY(tsr_block_alloc(&geometry->indices, 2 * most, 3 * sizeof(uint32_t), policy, error));
    TSR_TRY(tsr_geometry_add_field(geometry, field, false, 1, most, policy, &values, error));
    self.values = values->values.data;
    corner *two_rows = tsr_alloc(2 * columns, sizeof *two_rows, error);
    if (!two_rows)
        return TSR_ERROR_MEMORY;
    size_t others = 0;
    for (size_t row = self.lead_row; row <= self.last_row; row++) {
        corner *now = two_rows + row % 2 * columns, *before = two_rows + (1 - row % 2) * columns;
        for (size_t column = 0; column < columns; column++) {
            now[column] = corner_at(&self, column, row);
            if (row > self.lead_row && column)
                add_square(&self, (corner *[]){&before[column - 1], &before[column], &now[column], &now[column - 1]});
        }
        if (row == self.first_row)
            others = geometry->vertex_count, geometry->triangle_count = 0;
    }
    tsr_free(two_rows);
    *own_vertices = geometry->vertex_count - others;
    return TSR_OK;
}
