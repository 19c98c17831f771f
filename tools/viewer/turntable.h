/* A camera in the hand. It turns about an axis that stays upright, and tilts as far as the poles.
 *
 * Directions are kept apart from positions, so that far from the origin no rounding builds up in them. */
#ifndef TSR_TOOLS_VIEWER_TURNTABLE_H
#define TSR_TOOLS_VIEWER_TURNTABLE_H

#include "base/maths.h"

#include <tessera/tessera.h>

typedef struct turntable {
    tsr_camera camera; /* what the rest comes to. It has no window, so a line of a camera file can hold it. */
    tsr_vec3 target;
    tsr_vec3 axis, right, back; /* of length 1; `back` points from the target to the eye */
    double distance;
    double lens_degrees; /* the field of view in perspective; an orthographic camera narrows its own to zoom */
    bool has_fixed_lens; /* as a display has, so that even an orthographic camera zooms by its distance */
    double radius;       /* of the scene, which bounds the zoom */
} turntable;

/* Takes a valid camera as it is, with its `up` as the axis. */
void turntable_take(turntable *table, const tsr_camera *camera, double radius);

/* The scene turns to the right, and its top towards the eye. */
void turntable_orbit(turntable *table, double right_degrees, double down_degrees);

/* Moves what is at the target's distance, by shares of the picture's height. */
void turntable_pan(turntable *table, double right, double up);

/* Enlarges about a place that is so many picture heights from the centre. */
void turntable_zoom(turntable *table, double factor, double right, double up);

/* Moves the eye and the target, by shares of their distance. Flying ahead zooms an orthographic camera. */
void turntable_fly(turntable *table, double right, double up, double ahead);

/* Moves sideways until the point is in the middle, and turns about it from then on. */
void turntable_centre(turntable *table, tsr_vec3 point);

/* What is at the target keeps its size. */
void turntable_set_orthographic(turntable *table, bool orthographic);

/* Keeps the eye and the target. */
void turntable_set_axis(turntable *table, tsr_vec3 axis);

/* Looks at the target from this side. Seen along the axis, x points to the right, or else y. */
void turntable_look_from(turntable *table, tsr_vec3 side);

#endif
