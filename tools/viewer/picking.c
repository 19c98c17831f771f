/* Follows one pixel's ray through the clip planes, the surfaces and the volume. */
#include "tools/viewer/picking.h"

#include "base/error.h"

enum { HALVINGS = 12, HALF_OPAQUE = 128 };

typedef struct ray {
    tsr_vec3 start, step; /* a step adds 1 to the distance along the view axis */
    tsr_camera camera;    /* of a picture that is only this pixel; its two distances bound the ray */
} ray;

static tsr_status ray_through(const tsr_frame_desc *shown, uint32_t x, uint32_t y, ray *self, tsr_error *error)
{
    double view[16], projection[16], window[4];
    const tsr_camera *camera = shown->camera;
    TSR_TRY(tsr_camera_to_opengl(camera, NULL, shown->width, shown->height, view, projection, error));
    const double edges[4] = {2.0 * x / shown->width - 1, 2.0 * (x + 1) / shown->width - 1,
                             1 - 2.0 * (y + 1) / shown->height, 1 - 2.0 * y / shown->height};
    self->camera = *camera, self->camera.fov_degrees = 0;
    for (size_t side = 0; side < 4; side++) {
        const size_t axis = side / 2;
        const double offset = camera->orthographic ? -projection[12 + axis] : projection[8 + axis];
        self->camera.window[side] = window[side] = (edges[side] + offset) / projection[5 * axis];
    }
    const tsr_vec3 aside = tsr_add(tsr_scale((tsr_vec3){view[0], view[4], view[8]}, (window[0] + window[1]) / 2),
                                   tsr_scale((tsr_vec3){view[1], view[5], view[9]}, (window[2] + window[3]) / 2));
    const tsr_vec3 eye = tsr_vec3_of(camera->eye), ahead = {-view[2], -view[6], -view[10]};
    self->start = camera->orthographic ? tsr_add(eye, aside) : eye;
    self->step = camera->orthographic ? ahead : tsr_add(ahead, aside);
    return TSR_OK;
}

/* Leaves the stretch that is within the scene's depths and on the kept side of every plane. */
static bool bound_ray(ray *self, const tsr_frame_desc *shown, const double bounds[6])
{
    const tsr_vec3 eye = tsr_vec3_of(self->camera.eye);
    const tsr_vec3 ahead = tsr_unit(tsr_subtract(tsr_vec3_of(self->camera.target), eye));
    double near = INFINITY, far = 0;
    for (int corner = 0; corner < 8; corner++) {
        const double depth = tsr_dot(tsr_subtract(tsr_bounds_corner(bounds, corner), eye), ahead);
        near = fmin(near, 0.999 * depth), far = fmax(far, 1.001 * depth);
    }
    near = fmax(near, 1e-7 * far);
    for (size_t index = 0; index < shown->clip_plane_count; index++) {
        const double *plane = shown->clip_planes + 4 * index;
        const double side = tsr_dot(tsr_vec3_of(plane), self->start) + plane[3];
        const double slope = tsr_dot(tsr_vec3_of(plane), self->step);
        if (slope > 0)
            near = fmax(near, -side / slope);
        else if (slope < 0)
            far = fmin(far, -side / slope);
        else if (side < 0)
            return false;
    }
    self->camera.near_distance = near, self->camera.far_distance = far;
    return near < far;
}

static tsr_status opacity_up_to(tsr_runtime *runtime, tsr_scene *scene, const ray *self, double distance, int *alpha,
                                tsr_error *error)
{
    tsr_camera camera = self->camera;
    camera.far_distance = distance;
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .scene = scene, .camera = &camera, .width = 1, .height = 1};
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_frame *frame = NULL;
    TSR_TRY(tsr_frame_submit(runtime, &desc, &frame, error));
    const tsr_status status = tsr_frame_map(frame, &picture, error);
    *alpha = status ? 0 : picture.color[0].alpha;
    tsr_frame_release(frame);
    return status;
}

/* A surface keeps the pick unless the volume mostly hides it. */
static tsr_status search_volume(tsr_runtime *runtime, tsr_scene *scene, const ray *self, tsr_hit *hit, tsr_error *error)
{
    double near = self->camera.near_distance;
    double far = hit->found ? near + 0.999 * (hit->distance - near) : self->camera.far_distance;
    int whole = 0, alpha = 0;
    if (far > near)
        TSR_TRY(opacity_up_to(runtime, scene, self, far, &whole, error));
    if (whole < (hit->found ? HALF_OPAQUE : 1))
        return TSR_OK;
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double middle = (near + far) / 2;
        TSR_TRY(opacity_up_to(runtime, scene, self, middle, &alpha, error));
        *(2 * alpha >= whole ? &far : &near) = middle;
    }
    hit->found = true;
    tsr_vec3_store(tsr_add(self->start, tsr_scale(self->step, far)), hit->position);
    return TSR_OK;
}

tsr_status pick_point(tsr_runtime *runtime, const tsr_frame_desc *shown, bool has_volume, uint32_t x, uint32_t y,
                      bool *found, tsr_vec3 *point, tsr_error *error)
{
    tsr_scene_info info = {TSR_DESC(tsr_scene_info)};
    tsr_hit hit = {TSR_DESC(tsr_hit)};
    ray line;
    *found = false;
    TSR_TRY(tsr_scene_get_info(shown->scene, &info, error));
    TSR_TRY(ray_through(shown, x, y, &line, error));
    if (!bound_ray(&line, shown, info.bounds))
        return TSR_OK;
    const tsr_pick_desc desc = {TSR_DESC(tsr_pick_desc), .camera = &line.camera, .width = 1, .height = 1};
    TSR_TRY(tsr_scene_pick(shown->scene, &desc, &hit, error));
    if (has_volume)
        TSR_TRY(search_volume(runtime, shown->scene, &line, &hit, error));
    *found = hit.found, *point = tsr_vec3_of(hit.position);
    return TSR_OK;
}
