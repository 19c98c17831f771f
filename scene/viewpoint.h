/* The side from which a scene is seen if nobody names one. */
#ifndef TSR_SCENE_VIEWPOINT_H
#define TSR_SCENE_VIEWPOINT_H

#include "scene/scene.h"

#include <tessera/camera.h>

/* Puts the target at zero and the eye in a direction from it, and fills in an `up` that is zero. `centre` and `size`
 * are those of the scene's bounds. It is collective unless `ranks` is NULL, and only that can fail. */
tsr_status tsr_choose_viewpoint(tsr_camera *camera, const tsr_scene_version *version, tsr_ranks *ranks, tsr_vec3 centre,
                                tsr_vec3 size, tsr_fit fit, tsr_error *error);

#endif
