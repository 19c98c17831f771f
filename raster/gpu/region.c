/* Bounds what a cell and a volume have in common. Both are boxes, along different axes, so each corner of that lies
 * where an edge of one runs within the other. */
#include "raster/gpu/region.h"

#include "raster/subset.h"

static bool cut_to_box(tsr_vec3 from, tsr_vec3 course, const double box[6], double shares[2])
{
    shares[0] = 0, shares[1] = 1;
    for (int axis = 0; axis < 3; axis++) {
        const double start = tsr_component(from, axis), rate = tsr_component(course, axis);
        if (rate == 0 && (start < box[axis] || start > box[axis + 3]))
            return false;
        if (rate == 0)
            continue;
        const double a = (box[axis] - start) / rate, b = (box[axis + 3] - start) / rate;
        shares[0] = fmax(shares[0], fmin(a, b)), shares[1] = fmin(shares[1], fmax(a, b));
    }
    return shares[0] <= shares[1];
}

static void take_in(double bounds[6], tsr_vec3 point)
{
    for (int axis = 0; axis < 3; axis++) {
        bounds[axis] = fmin(bounds[axis], tsr_component(point, axis));
        bounds[axis + 3] = fmax(bounds[axis + 3], tsr_component(point, axis));
    }
}

/* Widens `bounds` by what `other` has of a box's edges, which `to_other` takes to its axes. */
static void take_in_edges(double bounds[6], const double box[6], const tsr_affine *to_other, const double other[6],
                          const tsr_affine *other_to_bounds)
{
    for (int edge = 0; edge < 3 * 8; edge++) {
        const int corner = edge % 8, next = corner | 1 << edge / 8;
        const tsr_vec3 from = tsr_affine_point(to_other, tsr_bounds_corner(box, corner));
        const tsr_vec3 course = tsr_subtract(tsr_affine_point(to_other, tsr_bounds_corner(box, next)), from);
        double shares[2];
        if (next == corner || !cut_to_box(from, course, other, shares))
            continue;
        for (int end = 0; end < 2; end++)
            take_in(bounds, tsr_affine_point(other_to_bounds, tsr_add(from, tsr_scale(course, shares[end]))));
    }
}

/* In voxels' indices. False if the cell has nothing of the volume. */
static bool bound_cell(const tsr_task *task, double bounds[6])
{
    static const tsr_affine same = {{{1}, {0, 1}, {0, 0, 1}}};
    const tsr_medium *medium = task->shot->beam.medium;
    double grid[6], cell[6];
    tsr_volume_box(medium->volume, grid);
    for (int axis = 0; axis < 3; axis++) {
        const double eye = tsr_component(task->shot->view.eye, axis);
        const double low = medium->bounds[axis], high = medium->bounds[axis + 3];
        const double slack = 0x1p-20 * (fabs(low - eye) + fabs(high - eye)); /* rays meet faces in floats */
        const bool is_cut = tsr_cell_is_upright(&task->cell);
        cell[axis] = fmax(low, is_cut ? eye + task->cell.sides[axis] : low) - slack;
        cell[axis + 3] = fmin(high, is_cut ? eye + task->cell.sides[axis + 3] : high) + slack;
        if (cell[axis] > cell[axis + 3])
            return false;
        bounds[axis] = INFINITY, bounds[axis + 3] = -INFINITY;
    }
    take_in_edges(bounds, grid, &medium->to_scene, cell, &medium->to_voxels);
    take_in_edges(bounds, cell, &medium->to_voxels, grid, &same);
    return bounds[0] <= bounds[3];
}

static tsr_rect rays_to(const tsr_task *task, const double bounds[6])
{
    const tsr_shot *shot = task->shot;
    tsr_vec3 corners[8];
    for (int corner = 0; corner < 8; corner++)
        corners[corner] = tsr_affine_point(&shot->beam.medium->to_scene, tsr_bounds_corner(bounds, corner));
    const tsr_rect seen = tsr_view_rect_around(&shot->view, corners, shot->view.near_distance);
    return tsr_squeezed(task->subset, tsr_rect_intersect(tsr_rect_intersect(seen, shot->beam.rect), task->rect));
}

tsr_region tsr_region_of(const tsr_task *task, tsr_rect *rays)
{
    const tsr_medium *medium = task->shot->beam.medium;
    tsr_region region = {0};
    double bounds[6];
    if (!bound_cell(task, bounds) || tsr_rect_empty(*rays = rays_to(task, bounds))) {
        *rays = (tsr_rect){0};
        return region;
    }
    for (int axis = 0; axis < 3; axis++) {
        const double reach = tsr_medium_reach(medium->volume, medium->step, axis);
        const double count = medium->volume->info.dims[axis];
        region.low[axis] = (uint32_t)fmin(fmax(floor(bounds[axis] - reach), 0), count - 1);
        region.high[axis] = (uint32_t)fmax(fmin(floor(bounds[axis + 3] + reach) + 2, count), region.low[axis] + 1);
    }
    return region;
}

tsr_region tsr_region_with_room(const tsr_region *region, const tsr_volume *volume, double share)
{
    tsr_region wider;
    for (int axis = 0; axis < 3; axis++) {
        const uint32_t count = volume->info.dims[axis], room = (uint32_t)(share * count);
        wider.low[axis] = region->low[axis] - TSR_MIN(room, region->low[axis]);
        wider.high[axis] = TSR_MIN(region->high[axis] + room, count);
    }
    return wider;
}
