/* An independent renderer: tries every triangle against a ray, in doubles. */
#ifndef TSR_TESTS_RAY_CASTER_H
#define TSR_TESTS_RAY_CASTER_H

#include "tests/support/models.h"

/* `direction` advances by 1 along the view axis, so a hit's parameter is its depth. */
typedef struct ray {
    double origin[3], direction[3], view_axis[3];
    double near_distance, far_distance;
} ray;

typedef struct hit {
    uint32_t id;
    double depth, weights[3];
} hit;

static inline double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Through a point of the picture, in pixels. The camera's up must be +y, or zero. */
ray ray_through(const tsr_frame_desc *frame, double x, double y);

hit cast(const model *shape, ray along);

/* Of length 1. */
void normal_of(const model *shape, uint32_t triangle, double normal[3]);

/* Compares ids and depths, except where snapping to 1/256 pixel could change the triangle. */
void assert_matches_rays(const tsr_picture *picture, const tsr_frame_desc *frame, const model *shape);

#endif
