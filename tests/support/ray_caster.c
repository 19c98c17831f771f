/* Rays against triangles, after Moeller and Trumbore. */
#include "tests/support/ray_caster.h"

#include <math.h>

static void cross(const double a[3], const double b[3], double result[3])
{
    for (int i = 0; i < 3; i++)
        result[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static void subtract(const double a[3], const double b[3], double result[3])
{
    for (int i = 0; i < 3; i++)
        result[i] = a[i] - b[i];
}

/* Returns the length that it had. */
static double normalise(double vector[3])
{
    const double length = sqrt(dot(vector, vector));
    for (int i = 0; i < 3; i++)
        vector[i] /= length;
    return length;
}

ray ray_through(const tsr_frame_desc *frame, double x, double y)
{
    const tsr_camera *camera = frame->camera;
    ray result = {.near_distance = camera->near_distance,
                  .far_distance = camera->far_distance > 0 ? camera->far_distance : INFINITY};
    double right[3], up[3];
    subtract(camera->target, camera->eye, result.view_axis);
    const double distance = normalise(result.view_axis);
    cross(result.view_axis, (const double[]){0, 1, 0}, right);
    normalise(right);
    cross(right, result.view_axis, up);
    const double top =
        tan((camera->fov_degrees > 0 ? camera->fov_degrees : 30) * M_PI / 360) * (camera->orthographic ? distance : 1);
    const double side = top * frame->width / frame->height, centred[4] = {-side, side, -top, top};
    const double *window = camera->window[0] < camera->window[1] ? camera->window : centred;
    const double across = window[0] + (window[1] - window[0]) * x / frame->width;
    const double rise = window[3] - (window[3] - window[2]) * y / frame->height;
    for (int i = 0; i < 3; i++) {
        const double offset = across * right[i] + rise * up[i];
        result.origin[i] = camera->eye[i] + (camera->orthographic ? offset : 0);
        result.direction[i] = result.view_axis[i] + (camera->orthographic ? 0 : offset);
    }
    return result;
}

static void edges_of(const model *shape, uint32_t triangle, double edges[2][3])
{
    const uint32_t *corners = shape->triangles[triangle];
    subtract(shape->positions[corners[1]], shape->positions[corners[0]], edges[0]);
    subtract(shape->positions[corners[2]], shape->positions[corners[0]], edges[1]);
}

void normal_of(const model *shape, uint32_t triangle, double normal[3])
{
    double edges[2][3];
    edges_of(shape, triangle, edges);
    cross(edges[0], edges[1], normal);
    normalise(normal);
}

hit cast(const model *shape, ray along)
{
    hit best = {.id = TSR_NO_ID, .depth = INFINITY};
    for (uint32_t i = 0; i < shape->triangle_count; i++) {
        double edges[2][3], offset[3], sideways[3], lifted[3];
        edges_of(shape, i, edges);
        subtract(along.origin, shape->positions[shape->triangles[i][0]], offset);
        cross(along.direction, edges[1], sideways);
        const double volume = dot(edges[0], sideways), second = dot(offset, sideways) / volume;
        if (!(second >= 0 && second <= 1))
            continue;
        cross(offset, edges[0], lifted);
        const double third = dot(along.direction, lifted) / volume, depth = dot(edges[1], lifted) / volume;
        if (third >= 0 && second + third <= 1 && depth >= along.near_distance && depth <= along.far_distance &&
            depth < best.depth)
            best = (hit){i, depth, {1 - second - third, second, third}};
    }
    return best;
}

void assert_matches_rays(const tsr_picture *picture, const tsr_frame_desc *frame, const model *shape)
{
    uint32_t covered = 0;
    for (uint32_t pixel = 0; pixel < picture->width * picture->height; pixel++) {
        const uint32_t x = pixel % picture->width, y = pixel / picture->width;
        uint32_t id = 0;
        bool certain = true;
        double least = INFINITY, most = 0;
        for (int corner = 0; corner < 5; corner++) {
            const double nudge = corner < 4 ? 0.02 : 0;
            const hit found = cast(shape, ray_through(frame, x + 0.5 + (corner & 1 ? nudge : -nudge),
                                                      y + 0.5 + (corner & 2 ? nudge : -nudge)));
            certain &= !corner || found.id == id;
            id = found.id, least = fmin(least, found.depth), most = fmax(most, found.depth);
        }
        const double depth = picture->depth[pixel];
        if (certain && (picture->ids[pixel] != id || !(depth >= least * (1 - 1e-5) && depth <= most * (1 + 1e-5))))
            fail_msg("pixel %u, %u shows %u at %g, not %u at %g", x, y, picture->ids[pixel], depth, id, least);
        covered += certain && id != TSR_NO_ID;
    }
    assert_true(covered > picture->width * picture->height / 20);
}
