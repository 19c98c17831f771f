/* From the camera options to a camera for each frame. */
#include "tools/tessera/cameras.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/camera_file.h"

#include <string.h>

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
        return TSR_OK;
    memcpy(start->eye, asked->eye.xyz, sizeof start->eye);
    memcpy(start->target, asked->target.xyz, sizeof start->target);
    return asked->target.given ? tsr_camera_check(start, error) : TSR_OK;
}

static tsr_status look_at_centre(tsr_camera *camera, tsr_scene *scene, tsr_error *error)
{
    tsr_scene_info info = {TSR_DESC(tsr_scene_info)};
    TSR_TRY(tsr_scene_get_info(scene, &info, error));
    for (int axis = 0; axis < 3; axis++)
        camera->target[axis] = info.bounds[axis] / 2 + info.bounds[axis + 3] / 2;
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

tsr_status camera_path_aim(camera_path *path, const settings *asked, tsr_scene *scene, tsr_error *error)
{
    if (path->listed)
        return TSR_OK;
    if (asked->eye.given)
        return asked->target.given ? TSR_OK : look_at_centre(&path->start, scene, error);

    const tsr_fit fit = path->count > 1 ? TSR_FIT_ORBIT : TSR_FIT_VIEW;
    TSR_TRY(tsr_camera_fit(&path->start, scene, asked->size.width, asked->size.height, fit, error));
    if (asked->target.given)
        move_target(&path->start, asked->target.xyz);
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
