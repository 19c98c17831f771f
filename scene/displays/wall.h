/* Rectangles in the room, and places on them. */
#ifndef TSR_SCENE_DISPLAYS_WALL_H
#define TSR_SCENE_DISPLAYS_WALL_H

#include "base/rect.h"

#include <tessera/display.h>

/* A wall that has been made exactly square. */
typedef struct tsr_screen {
    tsr_vec3 corner;           /* the bottom left */
    tsr_vec3 right, up, front; /* of length 1 */
    double width, height;
} tsr_screen;

/* In fractions of something, from its top left corner. */
typedef struct tsr_place {
    double left, top, width, height;
} tsr_place;

#define TSR_WHOLE_PLACE ((tsr_place){0, 0, 1, 1})

static inline tsr_place tsr_place_of(const double place[4])
{
    return (tsr_place){place[0], place[1], place[2], place[3]};
}

static inline void tsr_place_store(tsr_place place, double to[4])
{
    to[0] = place.left, to[1] = place.top, to[2] = place.width, to[3] = place.height;
}

/* From fractions of `outer` to fractions of what that lies in. */
static inline tsr_place tsr_place_out_of(tsr_place inner, tsr_place outer)
{
    return (tsr_place){outer.left + inner.left * outer.width, outer.top + inner.top * outer.height,
                       inner.width * outer.width, inner.height * outer.height};
}

/* The reverse. */
static inline tsr_place tsr_place_within(tsr_place inner, tsr_place outer)
{
    return (tsr_place){(inner.left - outer.left) / outer.width, (inner.top - outer.top) / outer.height,
                       inner.width / outer.width, inner.height / outer.height};
}

static inline tsr_place tsr_place_join(tsr_place a, tsr_place b)
{
    const double left = fmin(a.left, b.left), top = fmin(a.top, b.top);
    return (tsr_place){left, top, fmax(a.left + a.width, b.left + b.width) - left,
                       fmax(a.top + a.height, b.top + b.height) - top};
}

/* How far a point is in front of the screen's plane. */
static inline double tsr_screen_distance(const tsr_screen *screen, tsr_vec3 point)
{
    return tsr_dot(screen->front, tsr_subtract(point, screen->corner));
}

bool tsr_are_zeros(const double *numbers, size_t count);
bool tsr_wall_is_given(const tsr_wall *wall);

tsr_status tsr_place_check(const double place[4], tsr_error *error);

/* The pixels of a picture of this size whose centres lie in the place. */
tsr_rect tsr_place_pixels(tsr_place place, uint32_t width, uint32_t height);

/* Checks the wall. */
tsr_status tsr_screen_init(tsr_screen *screen, const tsr_wall *wall, tsr_error *error);

/* Where one screen lies, in fractions of another. False unless they are upright in one plane. */
bool tsr_screen_place_on(const tsr_screen *screen, const tsr_screen *other, tsr_place *place);

#endif
