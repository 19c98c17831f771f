/* Cameras and depths in OpenGL's terms. The matrices are those of the glFrustum and glOrtho reference pages. */
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/extent.h"
#include "scene/view.h"

#include <string.h>

#define TOLERANCE 1e-5        /* hosts multiply their matrices in floats */
#define NEAR_OF_REACH 0x1p-10 /* leaves a 24-bit depth buffer 14 bits at the scene's far end */
#define AT(matrix, row, column) (matrix)[4 * (column) + (row)]

/* A view matrix, taken apart. */
typedef struct pose {
    tsr_vec3 eye, right, up, backward;
    double scale; /* from the scene's units to those of eye space */
} pose;

/* A projection matrix, taken apart, in the units of eye space. */
typedef struct lens {
    bool orthographic;
    tsr_vec3 eye; /* where the camera's is, in eye space */
    double window[4];
    double near_distance, far_distance; /* from that eye */
    /* Window depth = offset + factor * distance, or in perspective, offset + factor / distance. */
    double offset, factor;
} lens;

static tsr_status check_finite(const double matrix[16], const char *name, tsr_error *error)
{
    for (int i = 0; i < 16; i++)
        if (!isfinite(matrix[i]))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the %s matrix is not finite", name);
    return TSR_OK;
}

static bool is_negligible(double value, double beside)
{
    return fabs(value) <= TOLERANCE * fabs(beside);
}

static tsr_status refuse(tsr_error *error, const char *fault)
{
    return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "no camera has these matrices: %s", fault);
}

static tsr_status read_view(const double view[16], pose *self, tsr_error *error)
{
    static const double identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    view = view ? view : identity;
    TSR_TRY(check_finite(view, "view", error));
    tsr_vec3 rows[4];
    for (int row = 0; row < 4; row++)
        rows[row] = (tsr_vec3){AT(view, row, 0), AT(view, row, 1), AT(view, row, 2)};
    const double scale = tsr_length(rows[2]), volume = tsr_dot(rows[0], tsr_cross(rows[1], rows[2]));
    if (!is_negligible(tsr_length(rows[3]), scale) || !is_negligible(AT(view, 3, 3) - 1, 1))
        return refuse(error, "the view's last row is not 0 0 0 1; is it column-major?");
    if (!isnormal(volume))
        return refuse(error, "the view is singular");
    tsr_vec3 eye = {0, 0, 0};
    for (int row = 0; row < 3; row++) {
        const tsr_vec3 next = rows[(row + 1) % 3], last = rows[(row + 2) % 3];
        if (!is_negligible(tsr_length(next) - scale, scale) || !is_negligible(tsr_dot(next, last), scale * scale))
            return refuse(error,
                          "the view shears, or scales its axes unequally; put that in the instances' transforms");
        eye = tsr_subtract(eye, tsr_scale(tsr_cross(next, last), AT(view, row, 3) / volume));
    }
    if (volume < 0)
        return refuse(error, "the view mirrors the scene; put that in the instances' transforms");
    *self = (pose){eye, tsr_unit(rows[0]), tsr_unit(rows[1]), tsr_unit(rows[2]), scale};
    return TSR_OK;
}

/* Clip z = slope * z + intercept. */
static tsr_status read_distances(lens *self, double slope, double intercept, tsr_error *error)
{
    if (self->orthographic ? !(slope < 0) : !(intercept < 0 && slope < 1))
        return refuse(error, "the projection's depth does not grow with distance");
    if (self->orthographic) {
        const double near = (intercept + 1) / slope, far = (intercept - 1) / slope;
        self->eye.z = fmax(-near, 0);
        self->near_distance = near + self->eye.z, self->far_distance = far + self->eye.z;
        self->factor = -slope / 2, self->offset = -self->near_distance * self->factor;
    } else {
        self->near_distance = intercept / (slope - 1);
        self->far_distance = slope < -1 ? intercept / (slope + 1) : INFINITY;
        self->factor = intercept / 2, self->offset = (1 - slope) / 2;
    }
    return TSR_OK;
}

static tsr_status read_projection(const double projection[16], lens *self, tsr_error *error)
{
    if (!projection)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the projection matrix is NULL");
    TSR_TRY(check_finite(projection, "projection", error));
    *self = (lens){.orthographic = AT(projection, 3, 2) == 0};
    const double divisor = self->orthographic ? AT(projection, 3, 3) : -AT(projection, 3, 2);
    if (!(divisor > 0) || AT(projection, 3, 0) != 0 || AT(projection, 3, 1) != 0 ||
        (!self->orthographic && AT(projection, 3, 3) != 0))
        return refuse(error, "the projection's last row is neither 0 0 -1 0 nor 0 0 0 1; is it column-major?");
    double shift[2] = {0, 0};
    for (int axis = 0; axis < 2; axis++) {
        const double zoom = AT(projection, axis, axis);
        if (!(zoom > 0))
            return refuse(error, "the projection flips or flattens the picture");
        if (!is_negligible(AT(projection, axis, 1 - axis), zoom) ||
            (self->orthographic && !is_negligible(AT(projection, axis, 2), zoom)))
            return refuse(error, "the projection shears or turns the picture");
        if (!is_negligible(AT(projection, 2, axis), AT(projection, 2, 2)))
            return refuse(error, "the projection's near plane is oblique");
        const double middle = self->orthographic ? -AT(projection, axis, 3) : AT(projection, axis, 2);
        self->window[2 * axis] = (middle - divisor) / zoom, self->window[2 * axis + 1] = (middle + divisor) / zoom;
        shift[axis] = self->orthographic ? 0 : -AT(projection, axis, 3) / zoom; /* as for one eye of a stereo pair */
    }
    self->eye = (tsr_vec3){shift[0], shift[1], 0};
    return read_distances(self, AT(projection, 2, 2) / divisor, AT(projection, 2, 3) / divisor, error);
}

static tsr_status make_camera(tsr_camera *camera, const double view[16], const double projection[16], tsr_error *error)
{
    pose where;
    lens how;
    TSR_TRY(read_view(view, &where, error));
    TSR_TRY(read_projection(projection, &how, error));
    tsr_camera ours = {TSR_DESC(tsr_camera), .orthographic = how.orthographic,
                       .near_distance = how.near_distance / where.scale,
                       .far_distance = isinf(how.far_distance) ? 0 : how.far_distance / where.scale};
    for (int side = 0; side < 4; side++)
        ours.window[side] = how.window[side] / (how.orthographic ? where.scale : 1);
    const tsr_vec3 sideways = tsr_add(tsr_scale(where.right, how.eye.x), tsr_scale(where.up, how.eye.y));
    const tsr_vec3 shift = tsr_add(sideways, tsr_scale(where.backward, how.eye.z));
    const tsr_vec3 eye = tsr_add(where.eye, tsr_scale(shift, 1 / where.scale));
    /* A target as far away as the origin keeps the direction precise at any coordinates. */
    const double distance = tsr_length(eye) > 0 ? tsr_length(eye) : 1;
    tsr_vec3_store(eye, ours.eye);
    tsr_vec3_store(tsr_subtract(eye, tsr_scale(where.backward, distance)), ours.target);
    tsr_vec3_store(where.up, ours.up);
    TSR_TRY(tsr_camera_check(&ours, error));
    return TSR_DESC_WRITE(tsr_camera, &ours, camera, error);
}

tsr_status tsr_camera_from_opengl(tsr_camera *camera, const double view[16], const double projection[16],
                                  tsr_error *error)
{
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = make_camera(camera, view, projection, error);
    tsr_fp_mode_leave(&hosts);
    return status;
}

static void write_view(const tsr_view *seen, double view[16])
{
    const tsr_vec3 rows[4] = {seen->right, seen->up, tsr_scale(seen->forward, -1), {0, 0, 0}};
    for (int row = 0; row < 4; row++) {
        AT(view, row, 0) = rows[row].x, AT(view, row, 1) = rows[row].y, AT(view, row, 2) = rows[row].z;
        AT(view, row, 3) = row < 3 ? -tsr_dot(rows[row], seen->eye) : 1;
    }
}

static void write_projection(const tsr_view *seen, double near, double far, double projection[16])
{
    memset(projection, 0, sizeof(double[16]));
    for (int axis = 0; axis < 2; axis++) {
        const double low = seen->window[2 * axis], high = seen->window[2 * axis + 1];
        AT(projection, axis, axis) = 2 / (high - low);
        AT(projection, axis, seen->orthographic ? 3 : 2) = (seen->orthographic ? -1 : 1) * (high + low) / (high - low);
    }
    if (seen->orthographic) {
        AT(projection, 2, 2) = -2 / (far - near), AT(projection, 2, 3) = -(far + near) / (far - near);
        AT(projection, 3, 3) = 1;
    } else {
        const double ratio = near / far;
        AT(projection, 2, 2) = -(1 + ratio) / (1 - ratio), AT(projection, 2, 3) = -2 * near / (1 - ratio);
        AT(projection, 3, 2) = -1;
    }
}

tsr_status tsr_camera_to_opengl(const tsr_camera *camera, tsr_scene *scene, uint32_t width, uint32_t height,
                                double view[16], double projection[16], tsr_error *error)
{
    TSR_REQUIRE(view, error);
    TSR_REQUIRE(projection, error);
    tsr_camera ours;
    TSR_TRY(TSR_DESC_READ(tsr_camera, &ours, camera, error));
    tsr_scene_version *held = scene ? tsr_scene_hold(scene) : NULL;
    const tsr_scene_version *version = held ? held : &(tsr_scene_version){0};
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_view seen;
    const tsr_status status = tsr_view_init(&seen, &ours, version, width, height, error);
    if (!status) {
        const double to_target = tsr_length(tsr_subtract(tsr_vec3_of(ours.target), seen.eye));
        const double reach = fmax(fmax(to_target, ours.near_distance), tsr_scene_reach(version, seen.eye));
        const double usual_near = seen.orthographic ? 0 : fmin(reach, seen.far_distance) * NEAR_OF_REACH;
        write_view(&seen, view);
        write_projection(&seen, ours.near_distance > 0 ? ours.near_distance : usual_near,
                         seen.orthographic && isinf(seen.far_distance) ? 2 * reach : seen.far_distance, projection);
    }
    tsr_fp_mode_leave(&hosts);
    tsr_scene_version_release(held);
    return status;
}

/* The loops work in doubles, since window depths crowd below 1. They choose by masks, which lets them be vectorised. */
static inline float choose(bool condition, float chosen, float otherwise)
{
    uint32_t bits[2];
    memcpy(&bits[0], &chosen, sizeof chosen), memcpy(&bits[1], &otherwise, sizeof otherwise);
    bits[1] ^= (bits[0] ^ bits[1]) & -(uint32_t)condition;
    memcpy(&chosen, &bits[1], sizeof chosen);
    return chosen;
}

static inline void to_window(double offset, double factor, bool orthographic, const float *from, float *to,
                             size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float window = (float)(offset + (orthographic ? factor * from[i] : factor / from[i]));
        to[i] = choose((from[i] < INFINITY) & (window < 1), choose((window > 0) & (from[i] > 0), window, 0), 1);
    }
}

static inline void from_window(double offset, double factor, bool orthographic, const float *from, float *to,
                               size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double beyond = choose(from[i] > 0, from[i], 0) - offset;
        const float depth = (float)(orthographic ? beyond / factor : factor / beyond);
        to[i] = choose((from[i] < 1) & (depth >= 0), depth, INFINITY);
    }
}

static tsr_status convert(const double view[16], const double projection[16], bool to_opengl, const float *from,
                          float *to, size_t count, tsr_error *error)
{
    if (count && (!from || !to))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "an array of depths is NULL");
    pose where;
    lens how;
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_status status = read_view(view, &where, error);
    if (!status)
        status = read_projection(projection, &how, error);
    if (!status && to_opengl && how.orthographic)
        to_window(how.offset, how.factor * where.scale, true, from, to, count);
    else if (!status && to_opengl)
        to_window(how.offset, how.factor / where.scale, false, from, to, count);
    else if (!status && how.orthographic)
        from_window(how.offset, how.factor * where.scale, true, from, to, count);
    else if (!status)
        from_window(how.offset, how.factor / where.scale, false, from, to, count);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_depth_to_opengl(const double view[16], const double projection[16], const float *depth,
                               float *window_depth, size_t count, tsr_error *error)
{
    return convert(view, projection, true, depth, window_depth, count, error);
}

tsr_status tsr_depth_from_opengl(const double view[16], const double projection[16], const float *window_depth,
                                 float *depth, size_t count, tsr_error *error)
{
    return convert(view, projection, false, window_depth, depth, count, error);
}
