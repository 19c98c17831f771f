/* Cameras. Coordinates are right-handed, and pixel centres lie at +0.5. */
#ifndef TESSERA_CAMERA_H
#define TESSERA_CAMERA_H

#include <tessera/common.h>

typedef struct tsr_camera {
    size_t struct_size;
    double eye[3], target[3];
    double up[3];       /* zero: +y, or -z for a camera that looks along y */
    double fov_degrees; /* vertical, below 180; 0: 30 */
    bool orthographic;  /* shows at every distance what the perspective camera shows at the target's */
    /* An off-axis frustum, in place of `fov_degrees`: the picture's left, right, bottom and top edges, measured from
     * the view axis at distance 1 (orthographic: in scene units). All zero: centred, with square pixels. */
    double window[4];
    double near_distance, far_distance; /* along the view axis; 0: from the scene's bounds */
} tsr_camera;

typedef enum tsr_fit {
    TSR_FIT_VIEW = 0,  /* as close as this one view allows */
    TSR_FIT_ORBIT = 1, /* as close as every view of tsr_camera_orbit allows */
} tsr_fit;

/* Says whether a frame would accept the camera. Any thread. */
TSR_API tsr_status tsr_camera_check(const tsr_camera *camera, tsr_error *error);

/* Aims the camera at the scene's centre, from where the whole scene fits a picture of this size. It keeps its
 * direction; if eye and target coincide it takes a three-quarter view, and if `up` is zero too, an up axis that suits
 * the scene's shape. The camera must have no `window`. Any thread. */
TSR_API tsr_status tsr_camera_fit(tsr_camera *camera, tsr_scene *scene, uint32_t width, uint32_t height, tsr_fit fit,
                                  tsr_error *error);

/* Turns the eye about the line through the target along `up`, anticlockwise as seen from above. Any thread. */
TSR_API tsr_status tsr_camera_orbit(tsr_camera *camera, double degrees, tsr_error *error);

#endif
