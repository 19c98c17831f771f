/* Works a beam out in doubles, and only then rounds it. */
#include "raster/beam.h"

#include <string.h>

#define BRICK_MARGIN 0.5 /* in voxels; ghosts reach farther */

static void set_column(float rows[3][3], int column, tsr_vec3 value)
{
    rows[0][column] = (float)value.x, rows[1][column] = (float)value.y, rows[2][column] = (float)value.z;
}

static void aim_rays(tsr_beam *self, const tsr_view *view)
{
    const tsr_medium *medium = self->medium;
    const double *window = view->window;
    const double across = (window[1] - window[0]) / view->width, down = (window[2] - window[3]) / view->height;
    self->centre[0] = (self->rect.left + self->rect.right) / 2,
    self->centre[1] = (self->rect.top + self->rect.bottom) / 2;
    const tsr_vec3 aside[3] = {tsr_scale(view->right, across), tsr_scale(view->up, down),
                               tsr_add(tsr_scale(view->right, window[0] + across * (self->centre[0] + 0.5)),
                                       tsr_scale(view->up, window[3] + down * (self->centre[1] + 0.5)))};
    const tsr_vec3 eye = tsr_subtract(view->eye, tsr_affine_column(&medium->to_scene, 3)), none = {0};
    for (int column = 0; column < 3; column++) {
        const tsr_vec3 origin = tsr_add(view->orthographic ? aside[column] : none, column == 2 ? eye : none);
        const tsr_vec3 course = tsr_add(view->orthographic ? none : aside[column], column == 2 ? view->forward : none);
        set_column(self->starts, column,
                   tsr_affine_direction(&medium->to_voxels, tsr_add(origin, tsr_scale(course, self->start_distance))));
        set_column(self->courses, column, tsr_affine_direction(&medium->to_voxels, tsr_scale(course, self->reach)));
    }
}

static void set_measures(tsr_beam *self, const tsr_view *view)
{
    const tsr_medium *medium = self->medium;
    double finest = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        finest = fmin(finest, tsr_length(tsr_affine_column(&medium->to_scene, axis)));
    for (int row = 0; row < 3; row++) {
        const tsr_vec3 normal = tsr_affine_direction(&medium->to_voxels, tsr_scale(view->lights[row], finest));
        for (int column = 0; column < 3; column++) {
            self->normal_rows[row][column] = (float)tsr_component(normal, column);
            self->lengths[row][column] = (float)(medium->volume->info.transform[4 * row + column] / medium->step);
        }
    }
}

/* A rank's brick ends at the faces of its cell. Its box has a margin, so that rounding leaves those the last word. */
static void find_box(const tsr_volume *volume, double box[6])
{
    tsr_volume_box(volume, box);
    for (int axis = 0; axis < 3; axis++) {
        box[axis] = fmax(box[axis], volume->own[axis] - BRICK_MARGIN);
        box[axis + 3] = fmin(box[axis + 3], volume->own[axis + 3] + BRICK_MARGIN);
    }
}

static tsr_rect rect_of_brick(const tsr_medium *medium, const tsr_view *view)
{
    double box[6];
    tsr_vec3 corners[8];
    find_box(medium->volume, box);
    for (int corner = 0; corner < 8; corner++)
        corners[corner] = tsr_affine_point(&medium->to_scene, tsr_bounds_corner(box, corner));
    return tsr_view_rect_around(view, corners, view->near_distance);
}

static void add_planes(tsr_beam *self, const double (*clip_planes)[4], uint32_t count)
{
    double box[6];
    find_box(self->medium->volume, box);
    for (int side = 0; side < 6; side++) {
        float *plane = self->planes[self->plane_count++];
        plane[side % 3] = side < 3 ? 1 : -1, plane[3] = (float)box[side] * -plane[side % 3];
    }
    for (uint32_t i = 0; i < count; i++) {
        double row[4];
        for (int column = 0; column < 4; column++)
            row[column] = tsr_dot(tsr_vec3_of(clip_planes[i]), tsr_affine_column(&self->medium->to_scene, column));
        row[3] += clip_planes[i][3];
        const double length = tsr_length(tsr_vec3_of(row));
        for (int column = 0; column < 4; column++)
            self->planes[self->plane_count][column] = (float)TSR_CLAMP(row[column] / length, -1e30, 1e30);
        self->plane_count++;
    }
}

void tsr_beam_init(tsr_beam *beam, const tsr_view *view, const tsr_medium *medium, const double (*clip_planes)[4],
                   uint32_t clip_plane_count)
{
    beam->medium = NULL, beam->rect = (tsr_rect){0};
    if (!medium)
        return;
    tsr_vec3 corners[8];
    double nearest = INFINITY, farthest = -INFINITY;
    for (int corner = 0; corner < 8; corner++) {
        corners[corner] = tsr_medium_corner(medium, corner);
        const double distance = tsr_dot(view->forward, tsr_subtract(corners[corner], view->eye));
        nearest = fmin(nearest, distance), farthest = fmax(farthest, distance);
    }
    const tsr_rect rect = tsr_view_rect_around(view, corners, view->near_distance);
    if (farthest <= view->near_distance || nearest >= view->far_distance || tsr_rect_empty(rect))
        return;
    const double start = fmax(nearest - 0x1p-20 * fabs(nearest), view->near_distance);
    *beam = (tsr_beam){.medium = medium,
                       .rect = rect,
                       .start_distance = (float)start,
                       .far_distance = (float)view->far_distance,
                       .reach = (float)(farthest - start)};
    aim_rays(beam, view);
    set_measures(beam, view);
    add_planes(beam, clip_planes, clip_plane_count);
    /* Only now, since every rank must have the whole's rays. */
    if (medium->volume->ranks)
        beam->rect = tsr_rect_intersect(rect, rect_of_brick(medium, view));
}
