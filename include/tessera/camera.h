/* Cameras, and what they see at a pixel. Coordinates are right-handed, and pixel centres lie at +0.5. */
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

typedef struct tsr_pick_desc {
    size_t struct_size;
    const tsr_camera *camera; /* NULL: fitted to the scene, as a frame's */
    uint32_t width, height;   /* of the picture */
    uint32_t x, y;            /* the pixel's column, and its row from the top */
} tsr_pick_desc;

typedef struct tsr_hit {
    size_t struct_size;
    bool found; /* if not, `id` and `distance` are as in a picture where nothing is, and the rest is zero */
    uint64_t instance;
    uint32_t triangle;  /* its index in the instance's mesh */
    uint32_t id;        /* as in the id plane */
    double position[3]; /* in the scene's coordinates */
    double distance;    /* along the view axis, as in the depth plane */
    double weights[3];  /* barycentric, of the triangle's corners in their order */
} tsr_hit;

/* Says whether a frame would accept the camera. Any thread. */
TSR_API tsr_status tsr_camera_check(const tsr_camera *camera, tsr_error *error);

/* Aims the camera at the scene's centre, from where the whole scene fits a picture of this size. It keeps its
 * direction; if eye and target coincide it takes a three-quarter view, from which flat data is never edge-on. If `up`
 * is zero too, it takes an up axis that suits the scene's shape, and for TSR_FIT_VIEW faces data in a plane of two
 * axes. So a named view needs only an `eye` such as (1, 0, 0) or (1, 1, 1), and an `up` that does not lie along that.
 * The camera must have no `window`. Any thread; but for a scene that holds shares or is committed the call is
 * collective, and all ranks get the root's camera, fitted to the whole. */
TSR_API tsr_status tsr_camera_fit(tsr_camera *camera, tsr_scene *scene, uint32_t width, uint32_t height, tsr_fit fit,
                                  tsr_error *error);

/* Gives the camera the `window` of a calibrated pinhole camera, in place of its field of view. `intrinsics` are fx, fy,
 * cx and cy, in pixels of a picture of this size, from its top left corner. OpenCV puts pixel centres at whole numbers,
 * so add 0.5 to its cx and cy. The camera must not be orthographic. Any thread. */
TSR_API tsr_status tsr_camera_set_intrinsics(tsr_camera *camera, const double intrinsics[4], uint32_t width,
                                             uint32_t height, tsr_error *error);

/* Turns the eye about the line through the target along `up`, anticlockwise as seen from above. Any thread. */
TSR_API tsr_status tsr_camera_orbit(tsr_camera *camera, double degrees, tsr_error *error);

/* Finds the nearest triangle at a pixel's centre, on the calling thread and without a frame. It is the one that a
 * frame would show, except within 1/256 pixel of an edge or where surfaces meet. A point counts as a flat disc of
 * its size, and a line as a band of its width with round ends; `position` is on the point or line itself. Any thread.
 */
TSR_API tsr_status tsr_scene_pick(tsr_scene *scene, const tsr_pick_desc *desc, tsr_hit *hit, tsr_error *error);

/* OpenGL's matrices are column-major. The eye looks along -z, and clip space runs from -1 at the near plane to 1.
 *
 * Fills a camera that shows what the matrices do. The view may turn, move and scale uniformly; NULL is the identity.
 * The projection may be any of glFrustum's, also with an infinite far plane, or of glOrtho's. If glOrtho's near plane
 * is behind the eye, the camera's eye moves back to it. A mirror, a shear, reversed depth or an oblique near plane
 * gives TSR_ERROR_UNSUPPORTED. Any thread. */
TSR_API tsr_status tsr_camera_from_opengl(tsr_camera *camera, const double view[16], const double projection[16],
                                          tsr_error *error);

/* The reverse, for a picture of this size. Distances that the camera leaves at 0 come from the reach, which is from
 * the eye to the farthest of the target and the scene's bounds: in perspective, near is 1/1024 of it and far infinite;
 * else near is 0 and far twice the reach. `scene` may be NULL. Any thread. */
TSR_API tsr_status tsr_camera_to_opengl(const tsr_camera *camera, tsr_scene *scene, uint32_t width, uint32_t height,
                                        double view[16], double projection[16], tsr_error *error);

/* Convert between the depths of the camera that tsr_camera_from_opengl makes of these matrices, and OpenGL's window
 * depths, which are clamped to run from 0 to 1. Infinity and 1 turn into each other. Only the view's scale counts, so
 * without one it may be NULL. The two arrays may be the same, but must not otherwise overlap. Any thread. */
TSR_API tsr_status tsr_depth_to_opengl(const double view[16], const double projection[16], const float *depth,
                                       float *window_depth, size_t count, tsr_error *error);
TSR_API tsr_status tsr_depth_from_opengl(const double view[16], const double projection[16], const float *window_depth,
                                         float *depth, size_t count, tsr_error *error);

#endif
