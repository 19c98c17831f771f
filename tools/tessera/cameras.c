/* From the camera options to a camera for each frame. */
#include "tools/tessera/cameras.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/camera_file.h"

#include <string.h>

#define RADIANS_A_DEGREE (M_PI / 180)

static const struct {
    const char *name;
    double eye[3];
} views[] = {{"+x", {1, 0, 0}}, {"-x", {-1, 0, 0}}, {"+y", {0, 1, 0}}, {"-y", {0, -1, 0}},
             {"+z", {0, 0, 1}}, {"-z", {0, 0, -1}}, {"iso", {1, 1, 1}}};

const char *view_name(size_t index)
{
    return index < TSR_COUNT(views) ? views[index].name : NULL;
}

static tsr_status take_view(tsr_camera *camera, const choice *view, tsr_error *error)
{
    memcpy(camera->eye, views[view->index].eye, sizeof camera->eye);
    /* The corner is one that lies above the scene. */
    for (int axis = 0; axis < 3 && strcmp(view->name, "iso") == 0; axis++)
        camera->eye[axis] = camera->up[axis] < 0 ? -1 : 1;
    const tsr_status status = tsr_camera_check(camera, error);
    if (status)
        tsr_error_prefix(error, "--view with --up");
    return status;
}

tsr_status camera_path_prepare(camera_path *path, const settings *asked, tsr_error *error)
{
    *path = (camera_path){0};
    if (asked->camera_file) {
        TSR_TRY(read_camera_file(asked->camera_file, &path->listed, &path->count, error));
        for (size_t index = 0; index < path->count; index++)
            path->listed[index].orthographic = asked->orthographic;
        return TSR_OK;
    }

    path->count = TSR_MAX(asked->orbit_frames, 1);
    tsr_camera *start = &path->start;
    *start = (tsr_camera){TSR_DESC(tsr_camera), .fov_degrees = asked->fov_degrees, .orthographic = asked->orthographic};
    memcpy(start->up, asked->up.xyz, sizeof start->up);
    if (!asked->eye.given)
        return asked->view.name ? take_view(start, &asked->view, error) : TSR_OK;
    memcpy(start->eye, asked->eye.xyz, sizeof start->eye);
    memcpy(start->target, asked->target.xyz, sizeof start->target);
    return asked->target.given ? tsr_camera_check(start, error) : TSR_OK;
}

bool camera_path_needs_scene(const settings *asked)
{
    return !asked->camera_file && !(asked->eye.given && asked->target.given);
}

static tsr_status look_at_centre(tsr_camera *camera, const double bounds[6], tsr_error *error)
{
    for (int axis = 0; axis < 3; axis++)
        camera->target[axis] = bounds[axis] / 2 + bounds[axis + 3] / 2;
    const tsr_status status = tsr_camera_check(camera, error);
    if (status)
        tsr_error_prefix(error, "--eye, with the scene's centre as the target");
    return status;
}

/* Keeps the camera's direction and distance. */
static void move_target(tsr_camera *camera, const double target[3])
{
    const tsr_vec3 to_eye = tsr_subtract(tsr_vec3_of(camera->eye), tsr_vec3_of(camera->target));
    tsr_vec3_store(tsr_add(tsr_vec3_of(target), to_eye), camera->eye);
    memcpy(camera->target, target, sizeof camera->target);
}

/* The widest centred field of view that lies within a calibrated picture, which is cut off after `columns`. */
static tsr_status narrow_to_intrinsics(tsr_camera *camera, const settings *asked, uint32_t columns, tsr_error *error)
{
    const double fx = asked->intrinsics[0], fy = asked->intrinsics[1], cx = asked->intrinsics[2],
                 cy = asked->intrinsics[3], rows = asked->size.height;
    const double tangent = fmin(fmin(cy, rows - cy) / fy, fmin(cx, columns - cx) / fx * rows / columns);
    if (!(tangent > 0))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--intrinsics: with CX,CY outside the picture, give an --eye too");
    camera->fov_degrees = 2 * atan(tangent) / RADIANS_A_DEGREE;
    return TSR_OK;
}

/* Widens the picture to the right alone, so that what was fitted stays where it is, and undistorted. */
static void spare_columns(tsr_camera *camera, picture_size size, uint32_t spared)
{
    const double distance = tsr_length(tsr_subtract(tsr_vec3_of(camera->eye), tsr_vec3_of(camera->target)));
    const double top = tan(camera->fov_degrees / 2 * RADIANS_A_DEGREE) * (camera->orthographic ? distance : 1);
    const double window[4] = {-top * (size.width - spared) / size.height, top * (size.width + spared) / size.height,
                              -top, top};
    memcpy(camera->window, window, sizeof window);
    camera->fov_degrees = 0;
}

static tsr_status fit_camera(camera_path *path, const settings *asked, tsr_scene *scene, uint32_t spared_columns,
                             tsr_error *error)
{
    const uint32_t columns = asked->size.width - spared_columns;
    const bool calibrated = asked->intrinsics[0] > 0;
    if (calibrated)
        TSR_TRY(narrow_to_intrinsics(&path->start, asked, columns, error));
    const tsr_fit fit = path->count > 1 ? TSR_FIT_ORBIT : TSR_FIT_VIEW;
    TSR_TRY(path->display ? tsr_display_fit_camera(path->display, path->layout, &path->start, scene, fit, error)
                          : tsr_camera_fit(&path->start, scene, columns, asked->size.height, fit, error));
    if (asked->target.given)
        move_target(&path->start, asked->target.xyz);
    if (spared_columns && !calibrated)
        spare_columns(&path->start, asked->size, spared_columns);
    return TSR_OK;
}

tsr_status camera_path_aim(camera_path *path, const settings *asked, tsr_scene *scene, uint32_t spared_columns,
                           tsr_error *error)
{
    if (path->listed)
        return TSR_OK;
    tsr_scene_info info = {TSR_DESC(tsr_scene_info)};
    TSR_TRY(tsr_scene_get_info(scene, &info, error));
    if (!asked->eye.given)
        TSR_TRY(fit_camera(path, asked, scene, spared_columns, error));
    else if (!asked->target.given)
        TSR_TRY(look_at_centre(&path->start, info.bounds, error));
    if (asked->intrinsics[0] > 0)
        return tsr_camera_set_intrinsics(&path->start, asked->intrinsics, asked->size.width, asked->size.height, error);
    return TSR_OK;
}

tsr_status camera_path_get(const camera_path *path, size_t index, tsr_camera *camera, tsr_error *error)
{
    *camera = path->listed ? path->listed[index] : path->start;
    if (path->listed || index == 0)
        return TSR_OK;
    return tsr_camera_orbit(camera, 360.0 * (double)index / (double)path->count, error);
}

void camera_path_destroy(camera_path *path)
{
    tsr_free(path->listed);
}
