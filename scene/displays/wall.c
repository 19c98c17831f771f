/* Walls: checking them, their parts, and those that projectors light. */
#include "scene/displays/wall.h"

#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"

#define MOST_SKEW 0.0872 /* the sine of 5 degrees */
#define FLATNESS 1e-3    /* in radians, and of a wall's size */
#define MOST_METRES 1e9
#define MOST_FRACTION 1e6

bool tsr_are_zeros(const double *numbers, size_t count)
{
    while (count && numbers[count - 1] == 0)
        count--;
    return !count;
}

bool tsr_wall_is_given(const tsr_wall *wall)
{
    return !tsr_are_zeros(wall->bottom_left, 3) || !tsr_are_zeros(wall->bottom_right, 3) ||
           !tsr_are_zeros(wall->top_left, 3);
}

tsr_status tsr_place_check(const double place[4], tsr_error *error)
{
    for (int i = 0; i < 4; i++)
        if (!(place[i] < MOST_FRACTION && place[i] > (i < 2 ? -MOST_FRACTION : 1 / MOST_FRACTION)))
            return tsr_fail(error, TSR_ERROR_ARGUMENT,
                            "the place %g %g %g %g needs finite fractions, and a width and height above 0", place[0],
                            place[1], place[2], place[3]);
    return TSR_OK;
}

/* Two places that share an edge may have it a rounding apart, and must still agree if it falls on a pixel's centre. */
static int32_t pixel_edge(double fraction, uint32_t size)
{
    return (int32_t)(TSR_CLAMP(fraction, 0, 1) * size + (0.5 + 0x1p-20));
}

tsr_rect tsr_place_pixels(tsr_place place, uint32_t width, uint32_t height)
{
    return (tsr_rect){pixel_edge(place.left, width), pixel_edge(place.top, height),
                      pixel_edge(place.left + place.width, width), pixel_edge(place.top + place.height, height)};
}

tsr_status tsr_screen_init(tsr_screen *screen, const tsr_wall *wall, tsr_error *error)
{
    const tsr_vec3 corner = tsr_vec3_of(wall->bottom_left);
    const tsr_vec3 across = tsr_subtract(tsr_vec3_of(wall->bottom_right), corner), right = tsr_unit(across);
    const tsr_vec3 side = tsr_subtract(tsr_vec3_of(wall->top_left), corner);
    if (!(tsr_length(corner) + tsr_length(across) + tsr_length(side) < MOST_METRES))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the wall's corners must be finite, and within 1e9 metres");
    if (fmin(tsr_length(across), tsr_length(side)) < 1 / MOST_METRES)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the wall has no %s",
                        tsr_length(across) < 1 / MOST_METRES ? "width" : "height");
    const double skew = tsr_dot(right, tsr_unit(side));
    if (fabs(skew) > MOST_SKEW)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the wall is no rectangle: its bottom left corner has %.1f degrees",
                        acos(TSR_CLAMP(skew, -1, 1)) * 180 / M_PI);
    const tsr_vec3 upward = tsr_subtract(side, tsr_scale(right, tsr_dot(right, side))), up = tsr_unit(upward);
    *screen = (tsr_screen){corner, right, up, tsr_cross(right, up), tsr_length(across), tsr_length(upward)};
    return TSR_OK;
}

bool tsr_screen_place_on(const tsr_screen *screen, const tsr_screen *other, tsr_place *place)
{
    const tsr_vec3 offset = tsr_subtract(screen->corner, other->corner);
    *place = (tsr_place){tsr_dot(offset, other->right) / other->width,
                         1 - (tsr_dot(offset, other->up) + screen->height) / other->height,
                         screen->width / other->width, screen->height / other->height};
    return tsr_length(tsr_subtract(screen->right, other->right)) < FLATNESS &&
           tsr_length(tsr_subtract(screen->up, other->up)) < FLATNESS &&
           fabs(tsr_dot(offset, other->front)) < FLATNESS * (other->width + tsr_length(offset));
}

static void store_point(const tsr_wall *wall, double across, double up, double point[3])
{
    for (int axis = 0; axis < 3; axis++)
        point[axis] = wall->bottom_left[axis] + across * (wall->bottom_right[axis] - wall->bottom_left[axis]) +
                      up * (wall->top_left[axis] - wall->bottom_left[axis]);
}

static tsr_status get_part(tsr_wall wall, const double place[4], tsr_wall *part, tsr_error *error)
{
    TSR_TRY(tsr_screen_init(&(tsr_screen){0}, &wall, error));
    TSR_TRY(tsr_place_check(place, error));
    store_point(&wall, place[0], 1 - (place[1] + place[3]), part->bottom_left);
    store_point(&wall, place[0] + place[2], 1 - (place[1] + place[3]), part->bottom_right);
    store_point(&wall, place[0], 1 - place[1], part->top_left);
    return TSR_OK;
}

tsr_status tsr_wall_get_part(const tsr_wall *wall, const double place[4], tsr_wall *part, tsr_error *error)
{
    TSR_REQUIRE(wall, error);
    TSR_REQUIRE(place, error);
    TSR_REQUIRE(part, error);
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = get_part(*wall, place, part, error);
    tsr_fp_mode_leave(&hosts);
    return status;
}

/* Anticlockwise, as seen from the axis's positive end. */
static void turn_about(double point[3], int axis, double degrees)
{
    double sine = 0, cosine = 0, *a = &point[(axis + 1) % 3], *b = &point[(axis + 2) % 3];
    tsr_sin_cos(degrees, &sine, &cosine);
    const double turned = *a * cosine - *b * sine;
    *b = *a * sine + *b * cosine, *a = turned;
}

static tsr_status light_wall(const tsr_projector_desc *desc, tsr_wall *wall, tsr_error *error)
{
    if (!(desc->distance > 0) || !tsr_vec3_finite(tsr_vec3_of(desc->turn_degrees)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the projector needs a distance above 0, and finite turns");
    double half[2];
    for (int axis = 0; axis < 2; axis++) {
        if (!(desc->fov_degrees[axis] > 0 && desc->fov_degrees[axis] < 180))
            return tsr_fail(error, TSR_ERROR_ARGUMENT,
                            "the projector's field of view must be between 0 and 180 degrees");
        double sine = 0, cosine = 0;
        tsr_sin_cos(desc->fov_degrees[axis] / 2, &sine, &cosine);
        half[axis] = desc->distance * sine / cosine;
    }
    double *const corners[3] = {wall->bottom_left, wall->bottom_right, wall->top_left};
    for (int i = 0; i < 3; i++) {
        double point[3] = {i == 1 ? half[0] : -half[0], i == 2 ? half[1] : -half[1], -desc->distance};
        turn_about(point, 2, desc->turn_degrees[2]);
        turn_about(point, 0, desc->turn_degrees[1]);
        turn_about(point, 1, desc->turn_degrees[0]);
        tsr_vec3_store(tsr_add(tsr_vec3_of(point), tsr_vec3_of(desc->origin)), corners[i]);
    }
    return tsr_screen_init(&(tsr_screen){0}, wall, error);
}

tsr_status tsr_projector_get_wall(const tsr_projector_desc *desc, tsr_wall *wall, tsr_error *error)
{
    TSR_REQUIRE(wall, error);
    tsr_projector_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_projector_desc, &ours, desc, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = light_wall(&ours, wall, error);
    tsr_fp_mode_leave(&hosts);
    return status;
}
