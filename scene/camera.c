/* Cameras: checking them, fitting them to a scene, and turning them into views. */
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "ranks/ranks.h"
#include "scene/extent.h"
#include "scene/view.h"
#include "scene/viewpoint.h"

#include <string.h>

#define USUAL_FOV_DEGREES 30
#define FIT_MARGIN 1.08
#define NEAREST_OF_FARTHEST 0x1p-18 /* any nearer, and a float's rounding shows */
#define MOST_DISTANCE 1e28          /* distances are floats, and get multiplied by coordinates of up to 2^23 */

static bool is_zero(tsr_vec3 vector)
{
    return vector.x == 0 && vector.y == 0 && vector.z == 0;
}

static bool has_window(const tsr_camera *camera)
{
    return !is_zero(tsr_vec3_of(camera->window)) || camera->window[3] != 0;
}

static bool is_window(const double window[4])
{
    return window[0] < window[1] && window[2] < window[3] && isfinite(window[1] - window[0]) &&
           isfinite(window[3] - window[2]);
}

static tsr_vec3 line_of_sight(const tsr_camera *camera)
{
    return tsr_subtract(tsr_vec3_of(camera->target), tsr_vec3_of(camera->eye));
}

static tsr_vec3 up_of(const tsr_camera *camera)
{
    if (!is_zero(tsr_vec3_of(camera->up)))
        return tsr_unit(tsr_vec3_of(camera->up));
    const tsr_vec3 forward = tsr_unit(line_of_sight(camera));
    return fabs(forward.x) + fabs(forward.z) > 1e-6 ? (tsr_vec3){0, 1, 0} : (tsr_vec3){0, 0, -1};
}

static double half_fov_tangent(const tsr_camera *camera)
{
    double sine = 0, cosine = 0;
    tsr_sin_cos((camera->fov_degrees != 0 ? camera->fov_degrees : USUAL_FOV_DEGREES) / 2, &sine, &cosine);
    return sine / cosine;
}

/* Checks the camera, and fills in the view's eye and axes. */
static tsr_status orient(tsr_view *view, const tsr_camera *camera, tsr_error *error)
{
    const double length = tsr_length(line_of_sight(camera));
    if (!isfinite(length) || !isfinite(tsr_length(tsr_vec3_of(camera->up))))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the camera's eye, target and up must be finite");
    if (length == 0)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the camera's eye and target are the same point");
    if (!(camera->fov_degrees >= 0 && camera->fov_degrees < 180))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the camera's field of view must be between 0 and 180 degrees");
    if (has_window(camera) && !is_window(camera->window))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the camera's window must have left < right and bottom < top");
    if (has_window(camera) && camera->fov_degrees != 0)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the camera has both a window and a field of view");
    if (!(camera->near_distance >= 0 && camera->near_distance < MOST_DISTANCE) ||
        !(camera->far_distance == 0 || camera->far_distance > camera->near_distance))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the camera must have 0 <= near_distance < far_distance");
    view->eye = tsr_vec3_of(camera->eye);
    view->forward = tsr_unit(line_of_sight(camera));
    const tsr_vec3 side = tsr_cross(view->forward, up_of(camera));
    if (tsr_length(side) < 1e-9)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the camera's up lies along its line of sight");
    view->right = tsr_unit(side);
    view->up = tsr_cross(view->right, view->forward);
    view->lights[0] = view->right, view->lights[1] = view->up, view->lights[2] = tsr_scale(view->forward, -1);
    return TSR_OK;
}

tsr_status tsr_picture_check_size(uint32_t width, uint32_t height, tsr_error *error)
{
    if (!width || !height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a picture of %ux%u has no pixels", width, height);
    if (width > TSR_MAX_PICTURE_SIDE || height > TSR_MAX_PICTURE_SIDE)
        return tsr_fail(error, TSR_ERROR_LIMIT, "a picture of %ux%u is past the limit of %d pixels a side", width,
                        height, TSR_MAX_PICTURE_SIDE);
    return TSR_OK;
}

/* The least distance from `centre` at which all vertices are ahead of the eye and within the picture's four sides. */
static double fitting_distance(const tsr_camera *camera, const tsr_view *view, const tsr_scene_version *version,
                               tsr_vec3 centre, double tangent, double aspect, double at_least)
{
    const tsr_vec3 apex = tsr_scale(view->forward, camera->orthographic ? 0 : -1);
    const tsr_vec3 sides[2] = {tsr_scale(view->right, 1 / (tangent * aspect)), tsr_scale(view->up, 1 / tangent)};
    double distance = tsr_scene_extent(version, centre, tsr_scale(view->forward, -FIT_MARGIN), at_least);
    for (int side = 0; side < 4; side++)
        distance =
            tsr_scene_extent(version, centre, tsr_add(apex, tsr_scale(sides[side / 2], side % 2 ? 1 : -1)), distance);
    return distance;
}

static void turn(tsr_camera *camera, double degrees)
{
    double sine = 0, cosine = 0;
    tsr_sin_cos(degrees, &sine, &cosine);
    const tsr_vec3 axis = up_of(camera), arm = tsr_scale(line_of_sight(camera), -1);
    const tsr_vec3 along = tsr_scale(axis, tsr_dot(arm, axis)), around = tsr_subtract(arm, along);
    const tsr_vec3 turned = tsr_add(tsr_scale(around, cosine), tsr_scale(tsr_cross(axis, around), sine));
    tsr_vec3_store(tsr_add(tsr_vec3_of(camera->target), tsr_add(along, turned)), camera->eye);
    tsr_vec3_store(axis, camera->up);
}

/* All that a fit depends on, but for the vertices. */
typedef struct fitting {
    tsr_camera camera;
    double tangent, aspect, bounds[6];
    tsr_fit fit;
    uint32_t has_bounds;
} fitting;

/* Keeps the root's request, and joins the bounds. */
static void combine_fittings(void *into, const void *from, size_t bytes)
{
    (void)bytes;
    fitting *own = into;
    const fitting *other = from;
    for (int side = 0; side < 6 && other->has_bounds; side++)
        if (!own->has_bounds ||
            (side < 3 ? other->bounds[side] < own->bounds[side] : other->bounds[side] > own->bounds[side]))
            own->bounds[side] = other->bounds[side];
    own->has_bounds |= other->has_bounds;
}

/* All ranks have the same request, so one fails only where all do. */
static tsr_status fit_request(fitting *self, const tsr_scene_version *version, tsr_ranks *ranks, tsr_error *error)
{
    tsr_camera *camera = &self->camera;
    const tsr_fit fit = self->fit;
    if (fit != TSR_FIT_VIEW && fit != TSR_FIT_ORBIT)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_fit", (int)fit);
    const tsr_vec3 low = tsr_vec3_of(self->bounds);
    tsr_vec3 size = tsr_subtract(tsr_vec3_of(self->bounds + 3), low);
    const tsr_vec3 centre = tsr_add(low, tsr_scale(size, 0.5));
    if (tsr_length(size) == 0)
        size = tsr_scale((tsr_vec3){1, 1, 1}, fmax(1, tsr_length(centre)));
    if (is_zero(line_of_sight(camera)))
        TSR_TRY(tsr_choose_viewpoint(camera, version, ranks, centre, size, fit, error));
    tsr_view view;
    TSR_TRY(orient(&view, camera, error));
    const tsr_vec3 forward = view.forward;
    tsr_camera turning = *camera;
    double distance = tsr_length(size) / 4;
    for (int step = 0; step < (fit == TSR_FIT_ORBIT ? 72 : 1); step++, turn(&turning, 5)) {
        TSR_TRY(orient(&view, &turning, error));
        distance = fitting_distance(camera, &view, version, centre, self->tangent / FIT_MARGIN, self->aspect, distance);
    }
    if (ranks)
        TSR_TRY(tsr_ranks_combine(ranks, TSR_OK, &distance, sizeof distance, tsr_combine_greatest, error));
    tsr_vec3_store(centre, camera->target);
    tsr_vec3_store(tsr_subtract(centre, tsr_scale(forward, distance)), camera->eye);
    return TSR_OK;
}

tsr_status tsr_camera_fit_frustum(tsr_camera *camera, const tsr_scene_version *version, tsr_ranks *ranks,
                                  tsr_status status, double tangent, double aspect, tsr_fit fit, tsr_error *error)
{
    fitting self = {*camera, tangent, aspect, .fit = fit, .has_bounds = version->has_bounds};
    memcpy(self.bounds, version->info.bounds, sizeof self.bounds);
    if (ranks) {
        TSR_TRY(tsr_ranks_check(ranks, error));
        status = tsr_ranks_combine(ranks, status, &self, sizeof self, combine_fittings, error);
    }
    TSR_TRY(status ? status : fit_request(&self, version, ranks, error));
    *camera = self.camera;
    return TSR_OK;
}

tsr_status tsr_camera_fit_version(tsr_camera *camera, const tsr_scene_version *version, tsr_ranks *ranks,
                                  tsr_status status, uint32_t width, uint32_t height, tsr_fit fit, tsr_error *error)
{
    if (!status)
        status = tsr_picture_check_size(width, height, error);
    if (!status && has_window(camera))
        status = tsr_fail(error, TSR_ERROR_ARGUMENT, "a camera with a window cannot be fitted");
    return tsr_camera_fit_frustum(camera, version, ranks, status, status ? 0 : half_fov_tangent(camera),
                                  status ? 0 : (double)width / height, fit, error);
}

tsr_status tsr_camera_read(tsr_camera *ours, const tsr_camera *camera, const tsr_scene_version *version, uint32_t width,
                           uint32_t height, tsr_error *error)
{
    *ours = (tsr_camera){TSR_DESC(tsr_camera)};
    return camera ? TSR_DESC_READ(tsr_camera, ours, camera, error)
                  : tsr_camera_fit_version(ours, version, NULL, TSR_OK, width, height, TSR_FIT_VIEW, error);
}

static tsr_status set_distances(tsr_view *view, const tsr_camera *camera, const tsr_scene_version *version,
                                tsr_error *error)
{
    const double farthest = tsr_scene_reach(version, view->eye);
    if (version->has_bounds && !(farthest < MOST_DISTANCE && (farthest > 1 / MOST_DISTANCE || farthest == 0)))
        return tsr_fail(error, TSR_ERROR_LIMIT, "the scene must reach between 1e-28 and 1e28 units from the eye");
    const double automatic = camera->orthographic ? 0 : fmax(farthest, 1 / MOST_DISTANCE) * NEAREST_OF_FARTHEST;
    view->near_distance = camera->near_distance > 0 ? fmax(camera->near_distance, 1 / MOST_DISTANCE) : automatic;
    view->far_distance = camera->far_distance > 0 ? camera->far_distance : INFINITY;
    return TSR_OK;
}

tsr_status tsr_view_init(tsr_view *view, const tsr_camera *camera, const tsr_scene_version *version, uint32_t width,
                         uint32_t height, tsr_error *error)
{
    tsr_camera ours;
    TSR_TRY(tsr_picture_check_size(width, height, error));
    TSR_TRY(tsr_camera_read(&ours, camera, version, width, height, error));
    TSR_TRY(orient(view, &ours, error));
    view->orthographic = ours.orthographic;
    view->width = (int32_t)width, view->height = (int32_t)height;
    const double top = half_fov_tangent(&ours) * (ours.orthographic ? tsr_length(line_of_sight(&ours)) : 1);
    const double centred[4] = {-top * width / height, top * width / height, -top, top};
    memcpy(view->window, has_window(&ours) ? ours.window : centred, sizeof view->window);
    return set_distances(view, &ours, version, error);
}

tsr_status tsr_camera_check(const tsr_camera *camera, tsr_error *error)
{
    tsr_camera ours;
    TSR_TRY(TSR_DESC_READ(tsr_camera, &ours, camera, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = orient(&(tsr_view){0}, &ours, error);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_camera_fit(tsr_camera *camera, tsr_scene *scene, uint32_t width, uint32_t height, tsr_fit fit,
                          tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_camera ours = {0};
    tsr_status status = TSR_DESC_READ(tsr_camera, &ours, camera, error);
    tsr_scene_version *version = tsr_scene_hold(scene);
    const fenv_t hosts = tsr_fp_mode_enter();
    status = tsr_camera_fit_version(&ours, version, tsr_scene_ranks(version), status, width, height, fit, error);
    tsr_fp_mode_leave(&hosts);
    tsr_scene_version_release(version);
    return status ? status : TSR_DESC_WRITE(tsr_camera, &ours, camera, error);
}

tsr_status tsr_camera_orbit(tsr_camera *camera, double degrees, tsr_error *error)
{
    tsr_camera ours;
    TSR_TRY(TSR_DESC_READ(tsr_camera, &ours, camera, error));
    TSR_TRY(tsr_camera_check(&ours, error));
    if (!isfinite(degrees))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the orbit's angle must be finite");
    const fenv_t hosts = tsr_fp_mode_enter();
    turn(&ours, degrees);
    tsr_fp_mode_leave(&hosts);
    return TSR_DESC_WRITE(tsr_camera, &ours, camera, error);
}

tsr_status tsr_camera_set_intrinsics(tsr_camera *camera, const double intrinsics[4], uint32_t width, uint32_t height,
                                     tsr_error *error)
{
    TSR_REQUIRE(intrinsics, error);
    tsr_camera ours;
    TSR_TRY(TSR_DESC_READ(tsr_camera, &ours, camera, error));
    TSR_TRY(tsr_picture_check_size(width, height, error));
    if (ours.orthographic)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "an orthographic camera has no intrinsics");
    const fenv_t hosts = tsr_fp_mode_enter();
    const double fx = intrinsics[0], fy = intrinsics[1], cx = intrinsics[2], cy = intrinsics[3];
    const double window[4] = {-cx / fx, (width - cx) / fx, (cy - height) / fy, cy / fy};
    const bool sound = is_window(window);
    memcpy(ours.window, window, sizeof window);
    tsr_fp_mode_leave(&hosts);
    if (!sound)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the intrinsics must be finite, with fx and fy above zero");
    ours.fov_degrees = 0;
    return TSR_DESC_WRITE(tsr_camera, &ours, camera, error);
}
