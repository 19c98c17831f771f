/* Combines a mesh's space, an instance's transform and a view in doubles, and only then rounds to floats. */
#include "scene/projection.h"

/* The power of two that brings the largest of the numbers to about 1. */
static double normalising_factor(const tsr_vec3 *rows, int count)
{
    double largest = 0;
    for (int row = 0; row < count; row++)
        largest = fmax(fmax(largest, fabs(rows[row].x)), fmax(fabs(rows[row].y), fabs(rows[row].z)));
    int exponent = 0;
    frexp(largest, &exponent);
    return ldexp(1, -TSR_CLAMP(exponent, -1000, 1000));
}

/* The cofactors, which unlike the inverse also exist for a transform that flattens the mesh. */
static void set_normal_rows(tsr_projection *projection, const tsr_view *view)
{
    const tsr_vec3 right = tsr_instance_axis(projection->instance, view->lights[0]);
    const tsr_vec3 up = tsr_instance_axis(projection->instance, view->lights[1]);
    const tsr_vec3 backward = tsr_instance_axis(projection->instance, view->lights[2]);
    const tsr_vec3 cofactors[3] = {tsr_cross(up, backward), tsr_cross(backward, right), tsr_cross(right, up)};
    const double factor = normalising_factor(cofactors, 3);
    for (int row = 0; row < 3; row++) {
        const tsr_vec3 scaled = tsr_scale(cofactors[row], factor);
        float *to = projection->normal_rows[row];
        to[0] = (float)scaled.x, to[1] = (float)scaled.y, to[2] = (float)scaled.z;
    }
}

/* The least and greatest value of a row over a box, allowing for the rounding of a renderer's floats. */
static void range_of(const float row[4], const float bounds[6], double range[2])
{
    double middle = row[3], reach = 1e-6 * fabsf(row[3]);
    for (int axis = 0; axis < 3; axis++) {
        middle += row[axis] * ((double)bounds[axis] + bounds[axis + 3]) / 2;
        reach += fabsf(row[axis]) * (((double)bounds[axis + 3] - bounds[axis]) / 2 + 1e-6);
    }
    range[0] = middle - reach, range[1] = middle + reach;
}

tsr_rect tsr_projection_rect(const tsr_projection *projection, const tsr_view *view, const float bounds[6])
{
    double distance[2];
    range_of(projection->rows[2], bounds, distance);
    if (!(distance[1] >= projection->near_distance))
        return (tsr_rect){0};
    const double nearest = view->orthographic ? 1 : fmax(distance[0], projection->near_distance);
    const double farthest = view->orthographic ? 1 : distance[1];
    const double radius = tsr_instance_radius(projection->instance), margin = radius > 0 ? radius + 2 : 0;
    int32_t low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        const double size = axis ? view->height : view->width;
        double range[2];
        range_of(projection->rows[axis], bounds, range);
        const double least = range[0] / (range[0] < 0 ? nearest : farthest) / TSR_SUBPIXELS + size / 2 - 1 - margin;
        const double most = range[1] / (range[1] > 0 ? nearest : farthest) / TSR_SUBPIXELS + size / 2 + 2 + margin;
        low[axis] = (int32_t)TSR_CLAMP(least, 0, size), high[axis] = (int32_t)TSR_CLAMP(most, 0, size);
    }
    return (tsr_rect){low[0], low[1], high[0], high[1]};
}

void tsr_projection_init(tsr_projection *projection, const tsr_view *view, const tsr_instance *instance)
{
    double right[4], up[4], forward[4], rows[3][4];
    tsr_instance_row(instance, view->eye, view->right, right);
    tsr_instance_row(instance, view->eye, view->up, up);
    tsr_instance_row(instance, view->eye, view->forward, forward);
    const double *window = view->window, one[4] = {0, 0, 0, 1}, *divisor = view->orthographic ? one : forward;
    const double x_scale = (double)view->width * TSR_SUBPIXELS / (window[1] - window[0]);
    const double y_scale = (double)view->height * TSR_SUBPIXELS / (window[3] - window[2]);
    for (int column = 0; column < 4; column++) {
        rows[0][column] = x_scale * (right[column] - (window[0] + window[1]) / 2 * divisor[column]);
        rows[1][column] = y_scale * ((window[2] + window[3]) / 2 * divisor[column] - up[column]);
        rows[2][column] = forward[column];
    }
    *projection = (tsr_projection){
        .orthographic = view->orthographic, .near_distance = (float)view->near_distance, .instance = instance};
    const double factor = normalising_factor((const tsr_vec3[]){tsr_vec3_of(rows[0]), tsr_vec3_of(rows[1])}, 2);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++) {
            projection->rows[row][column] = (float)rows[row][column];
            projection->ray_rows[row][column] = (float)(factor * (row < 2 ? rows[row] : divisor)[column]);
        }
    set_normal_rows(projection, view);

    const tsr_mesh *mesh = instance->mesh;
    const tsr_vertex low = tsr_to_tree(&mesh->space, tsr_vec3_of(mesh->info.bounds));
    const tsr_vertex high = tsr_to_tree(&mesh->space, tsr_vec3_of(mesh->info.bounds + 3));
    const float bounds[6] = {low.x, low.y, low.z, high.x, high.y, high.z};
    double distance[2];
    range_of(projection->rows[2], bounds, distance);
    projection->distance = distance[0];
    projection->rect = tsr_instance_is_drawn(instance) ? tsr_projection_rect(projection, view, bounds) : (tsr_rect){0};
}

tsr_rect tsr_view_rect_around(const tsr_view *view, const tsr_vec3 corners[8], double near)
{
    const tsr_rect all = {0, 0, view->width, view->height};
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (int corner = 0; corner < 8; corner++) {
        const tsr_vec3 at = tsr_subtract(corners[corner], view->eye);
        const double divisor = view->orthographic ? 1 : tsr_dot(view->forward, at), *window = view->window;
        if (!view->orthographic && divisor < near)
            return all;
        const double pixel[2] = {(tsr_dot(view->right, at) / divisor - window[0]) / (window[1] - window[0]) * all.right,
                                 (tsr_dot(view->up, at) / divisor - window[3]) / (window[2] - window[3]) * all.bottom};
        for (int axis = 0; axis < 2; axis++)
            low[axis] = fmin(low[axis], pixel[axis] - 1), high[axis] = fmax(high[axis], pixel[axis] + 2);
    }
    return (tsr_rect){(int32_t)TSR_CLAMP(low[0], 0, all.right), (int32_t)TSR_CLAMP(low[1], 0, all.bottom),
                      (int32_t)TSR_CLAMP(high[0], 0, all.right), (int32_t)TSR_CLAMP(high[1], 0, all.bottom)};
}
