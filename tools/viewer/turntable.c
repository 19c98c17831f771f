/* The geometry of orbit, pan, zoom and flight. */
#include "tools/viewer/turntable.h"

#define RADIANS_A_DEGREE (M_PI / 180)
#define USUAL_LENS_DEGREES 30.0
#define NEAR_A_POLE 0.9999 /* the cosine of less than a degree */

/* Of half of the picture's height, in the scene's radii. */
#define LEAST_SIZE 1e-6
#define MOST_SIZE 1e3

static double tangent_of(double fov_degrees)
{
    return tan(fov_degrees / 2 * RADIANS_A_DEGREE);
}

static double half_height(const turntable *table)
{
    return table->distance * tangent_of(table->camera.fov_degrees);
}

static tsr_vec3 upward(const turntable *table)
{
    return tsr_cross(table->back, table->right);
}

static tsr_vec3 mix(tsr_vec3 a, double of_a, tsr_vec3 b, double of_b)
{
    return tsr_add(tsr_scale(a, of_a), tsr_scale(b, of_b));
}

/* The camera's `up` is the axis wherever that says enough, so a camera that is read back turns about the same one. */
static void update_camera(turntable *table)
{
    const bool at_pole = fabs(tsr_dot(table->back, table->axis)) > NEAR_A_POLE;
    tsr_vec3_store(table->target, table->camera.target);
    tsr_vec3_store(mix(table->target, 1, table->back, table->distance), table->camera.eye);
    tsr_vec3_store(at_pole ? upward(table) : table->axis, table->camera.up);
}

static void level(turntable *table)
{
    tsr_vec3 right = tsr_cross(table->axis, table->back);
    if (tsr_length(right) < 1e-9) {
        const tsr_vec3 wanted = fabs(table->axis.x) < 0.9 ? (tsr_vec3){1, 0, 0} : (tsr_vec3){0, 1, 0};
        right = mix(wanted, 1, table->axis, -tsr_dot(wanted, table->axis));
    }
    table->right = tsr_unit(right);
}

void turntable_take(turntable *table, const tsr_camera *camera, double radius)
{
    const tsr_vec3 to_eye = tsr_subtract(tsr_vec3_of(camera->eye), tsr_vec3_of(camera->target));
    *table = (turntable){
        .camera = *camera,
        .target = tsr_vec3_of(camera->target),
        .axis = tsr_unit(tsr_vec3_of(camera->up)),
        .back = tsr_unit(to_eye),
        .distance = tsr_length(to_eye),
        .lens_degrees = camera->fov_degrees > 0 ? camera->fov_degrees : USUAL_LENS_DEGREES,
        .radius = radius > 0 ? radius : tsr_length(to_eye),
    };
    table->camera.fov_degrees = table->lens_degrees;
    if (tsr_length(table->axis) == 0) {
        table->axis = hypot(table->back.x, table->back.z) < 1e-6 ? (tsr_vec3){0, 0, -1} : (tsr_vec3){0, 1, 0};
        tsr_vec3_store(table->axis, table->camera.up);
    }
    level(table);
}

void turntable_orbit(turntable *table, double right_degrees, double down_degrees)
{
    const tsr_vec3 axis = table->axis, front = tsr_cross(table->right, axis);
    const double height = atan2(tsr_dot(table->back, axis), tsr_dot(table->back, front));
    const double tilt = TSR_CLAMP(height + down_degrees * RADIANS_A_DEGREE, -M_PI / 2, M_PI / 2);
    const double turn = right_degrees * RADIANS_A_DEGREE;
    table->right = tsr_unit(mix(tsr_cross(axis, front), cos(turn), front, sin(turn)));
    table->back = tsr_unit(mix(tsr_cross(table->right, axis), cos(tilt), axis, sin(tilt)));
    update_camera(table);
}

static void shift(turntable *table, double right, double up)
{
    table->target = tsr_add(table->target, mix(table->right, right, upward(table), up));
}

void turntable_pan(turntable *table, double right, double up)
{
    const double height = 2 * half_height(table);
    shift(table, -right * height, -up * height);
    update_camera(table);
}

/* An orthographic eye comes no closer, since it would cut off what lies behind it. */
static void set_half_height(turntable *table, double half)
{
    const double distance = half / tangent_of(table->lens_degrees);
    const bool narrows = table->camera.orthographic && !table->has_fixed_lens && distance < table->distance;
    table->camera.fov_degrees = narrows ? 2 * atan(half / table->distance) / RADIANS_A_DEGREE : table->lens_degrees;
    table->distance = narrows ? table->distance : distance;
}

void turntable_zoom(turntable *table, double factor, double right, double up)
{
    const double before = half_height(table);
    const double least = fmax(LEAST_SIZE * table->radius, 1e-12 * tsr_length(table->target));
    const double half = TSR_CLAMP(before / factor, fmin(least, before), fmax(MOST_SIZE * table->radius, before));
    shift(table, 2 * right * (before - half), 2 * up * (before - half));
    set_half_height(table, half);
    update_camera(table);
}

void turntable_fly(turntable *table, double right, double up, double ahead)
{
    const double pace = half_height(table) / tangent_of(table->lens_degrees);
    shift(table, right * pace, up * pace);
    if (table->camera.orthographic)
        turntable_zoom(table, exp(ahead), 0, 0);
    else
        table->target = mix(table->target, 1, table->back, -ahead * pace);
    update_camera(table);
}

void turntable_centre(turntable *table, tsr_vec3 point)
{
    const double depth = table->distance + tsr_dot(tsr_subtract(table->target, point), table->back);
    if (!table->camera.orthographic && depth > 0)
        table->distance = depth;
    table->target = point;
    update_camera(table);
}

void turntable_set_orthographic(turntable *table, bool orthographic)
{
    const double half = half_height(table);
    table->camera.orthographic = orthographic;
    table->distance = fmax(table->distance, 2 * table->radius);
    set_half_height(table, half);
    update_camera(table);
}

void turntable_set_axis(turntable *table, tsr_vec3 axis)
{
    table->axis = tsr_unit(axis);
    level(table);
    update_camera(table);
}

void turntable_look_from(turntable *table, tsr_vec3 side)
{
    table->back = tsr_unit(side);
    turntable_set_axis(table, table->axis);
}
