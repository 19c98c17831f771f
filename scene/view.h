/* A camera with its defaults filled in, for one picture of one scene version. */
#ifndef TSR_SCENE_VIEW_H
#define TSR_SCENE_VIEW_H

#include "base/rect.h"
#include "scene/scene.h"

#include <tessera/camera.h>

typedef struct tsr_view {
    tsr_vec3 eye, right, up, forward;
    tsr_vec3 lights[3]; /* the right, up and backward axes that they move with: its own, unless it is one wall's */
    bool orthographic;
    double window[4]; /* as the camera's */
    double near_distance, far_distance;
    int32_t width, height;
} tsr_view;

/* `camera` is the caller's, unchecked; NULL fits the scene. */
tsr_status tsr_view_init(tsr_view *view, const tsr_camera *camera, const tsr_scene_version *version, uint32_t width,
                         uint32_t height, tsr_error *error);

/* tsr_camera_fit, for a camera that has been read. With `ranks` it is collective, and takes a status as such calls do.
 * Without, it sees only what this rank has. */
tsr_status tsr_camera_fit_version(tsr_camera *camera, const tsr_scene_version *version, tsr_ranks *ranks,
                                  tsr_status status, uint32_t width, uint32_t height, tsr_fit fit, tsr_error *error);

/* Likewise, for a frustum that reaches `tangent` up and `aspect` times that across. It does not read the camera's own.
 */
tsr_status tsr_camera_fit_frustum(tsr_camera *camera, const tsr_scene_version *version, tsr_ranks *ranks,
                                  tsr_status status, double tangent, double aspect, tsr_fit fit, tsr_error *error);

/* Reads the caller's camera; NULL gives one that fits the scene. */
tsr_status tsr_camera_read(tsr_camera *ours, const tsr_camera *camera, const tsr_scene_version *version, uint32_t width,
                           uint32_t height, tsr_error *error);

tsr_status tsr_picture_check_size(uint32_t width, uint32_t height, tsr_error *error);

/* The pixels that a convex body may cover, with one to spare. One that reaches nearer than `near` may cover all. */
tsr_rect tsr_view_rect_around(const tsr_view *view, const tsr_vec3 corners[8], double near);

#endif
