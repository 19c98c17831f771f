/* Chooses a view from the scene's bounds, and turns it if it would graze flat data. */
#include "scene/viewpoint.h"

#include "base/error.h"
#include "ranks/ranks.h"
#include "scene/extent.h"

/* Thicknesses, in widths. */
#define DRAWING_THICKNESS 1e-3
#define SLAB_THICKNESS 0.25

#define LEAST_FACING 0.55 /* the cosine between the view and a slab's normal */

enum { OUTPOSTS = 14 };

/* Data in a plane of two axes is a drawing. The earlier of those runs to the right, and the later one up. */
static bool face_drawing(tsr_camera *camera, tsr_vec3 extents)
{
    const double size[3] = {extents.x, extents.y, extents.z};
    for (int axis = 0; axis < 3; axis++)
        if (size[axis] < DRAWING_THICKNESS * fmin(size[(axis + 1) % 3], size[(axis + 2) % 3])) {
            camera->eye[axis] = axis == 1 ? -1 : 1;
            camera->up[axis == 2 ? 1 : 2] = 1;
            return true;
        }
    return false;
}

/* Looks at the broad side, from a little above and to the right. */
static tsr_vec3 three_quarter_view(tsr_vec3 up, tsr_vec3 size)
{
    const tsr_vec3 usual_front = fabs(up.z) > 0.9 ? (tsr_vec3){0, -1, 0} : (tsr_vec3){0, 0, 1};
    tsr_vec3 right = tsr_unit(tsr_cross(up, usual_front)), front = tsr_cross(right, up);
    const double across = fabs(tsr_dot(size, right)), deep = fabs(tsr_dot(size, front)), tall = fabs(tsr_dot(size, up));
    if (across < 0.7 * deep && fabs(up.x) < 0.9)
        front = right, right = tsr_cross(up, front);
    const double rise = tall < 0.3 * TSR_MIN(across, deep) ? 1.0 : 0.36;
    return tsr_add(tsr_add(front, tsr_scale(right, 0.5)), tsr_scale(up, rise));
}

/* The outermost vertices towards a cube's faces and corners, in `length`s from their mean. The directions are askew, so
 * that no two vertices of a grid tie. */
static tsr_status find_outposts(const tsr_scene_version *version, tsr_ranks *ranks, tsr_vec3 centre, double length,
                                tsr_vec3 outposts[OUTPOSTS], tsr_error *error)
{
    static const tsr_vec3 directions[OUTPOSTS / 2] = {{1, 0, 0},  {0, 1, 0},  {0, 0, 1}, {1, 1, 1},
                                                      {-1, 1, 1}, {1, -1, 1}, {1, 1, -1}};
    const tsr_vec3 askew = {M_SQRT2 / 97, M_E / 89, M_PI / 151};
    tsr_outpost found[OUTPOSTS];
    for (int i = 0; i < OUTPOSTS; i++)
        found[i] = tsr_scene_outermost(version, centre, tsr_scale(tsr_add(directions[i / 2], askew), i % 2 ? -1 : 1));
    if (ranks)
        TSR_TRY(tsr_ranks_combine(ranks, TSR_OK, found, sizeof found, tsr_combine_outposts, error));
    tsr_vec3 mean = {0};
    for (int i = 0; i < OUTPOSTS; i++) {
        outposts[i] = tsr_scale(tsr_subtract(found[i].at, centre), 1 / length);
        mean = tsr_add(mean, tsr_scale(outposts[i], 1.0 / OUTPOSTS));
    }
    for (int i = 0; i < OUTPOSTS; i++)
        outposts[i] = tsr_subtract(outposts[i], mean);
    return TSR_OK;
}

/* The mean of the normals of all triangles from the middle to two outposts, weighted by their areas along `guess`. This
 * is a step of inverse iteration on the outposts' covariance. */
static tsr_vec3 refine_normal(const tsr_vec3 outposts[OUTPOSTS], tsr_vec3 guess)
{
    tsr_vec3 sum = {0};
    for (int i = 0; i < OUTPOSTS; i++)
        for (int j = 0; j < i; j++) {
            const tsr_vec3 area = tsr_cross(outposts[i], outposts[j]);
            sum = tsr_add(sum, tsr_scale(area, tsr_dot(area, guess)));
        }
    return sum;
}

static tsr_vec3 longest(const tsr_vec3 *vectors, int count)
{
    tsr_vec3 found = vectors[0];
    for (int i = 1; i < count; i++)
        found = tsr_length(vectors[i]) > tsr_length(found) ? vectors[i] : found;
    return found;
}

static double spread_along(const tsr_vec3 outposts[OUTPOSTS], tsr_vec3 direction)
{
    double low = 0, high = 0;
    for (int i = 0; i < OUTPOSTS; i++)
        low = fmin(tsr_dot(outposts[i], direction), low), high = fmax(tsr_dot(outposts[i], direction), high);
    return high - low;
}

/* False unless the scene is a slab: far thinner along one direction than across, and no mere line. */
static bool find_slab_normal(const tsr_vec3 outposts[OUTPOSTS], tsr_vec3 *normal)
{
    const tsr_vec3 guesses[3] = {refine_normal(outposts, (tsr_vec3){1, 0, 0}),
                                 refine_normal(outposts, (tsr_vec3){0, 1, 0}),
                                 refine_normal(outposts, (tsr_vec3){0, 0, 1})};
    const tsr_vec3 guess = longest(guesses, 3);
    if (!(tsr_length(guess) > 1e-8))
        return false;
    *normal = tsr_unit(refine_normal(outposts, guess));
    const tsr_vec3 across = tsr_unit(tsr_cross(*normal, longest(outposts, OUTPOSTS)));
    return spread_along(outposts, *normal) < SLAB_THICKNESS * spread_along(outposts, across);
}

/* Where a slab would be seen at a glancing angle: from near its normal instead, on the side that is more in sight. */
static tsr_vec3 facing(tsr_vec3 normal, tsr_vec3 eye, tsr_vec3 up)
{
    const tsr_vec3 usual = tsr_unit(eye);
    if (fabs(tsr_dot(normal, usual)) >= LEAST_FACING)
        return eye;
    const double side = tsr_dot(normal, tsr_add(usual, tsr_scale(up, 0.5))) < 0 ? -1 : 1;
    const tsr_vec3 turned = tsr_add(tsr_scale(normal, side), tsr_scale(usual, 0.5));
    return tsr_length(tsr_cross(turned, up)) > 0.1 ? turned : tsr_add(turned, tsr_scale(usual, 0.5));
}

tsr_status tsr_choose_viewpoint(tsr_camera *camera, const tsr_scene_version *version, tsr_ranks *ranks, tsr_vec3 centre,
                                tsr_vec3 size, tsr_fit fit, tsr_error *error)
{
    tsr_vec3_store((tsr_vec3){0, 0, 0}, camera->eye);
    tsr_vec3_store((tsr_vec3){0, 0, 0}, camera->target);
    if (camera->up[0] == 0 && camera->up[1] == 0 && camera->up[2] == 0) {
        if (fit == TSR_FIT_VIEW && face_drawing(camera, size))
            return TSR_OK;
        /* Up is y, unless the scene is thin in x and long in y, as an animal or a vehicle modelled with z up. */
        camera->up[size.x < 0.7 * size.z && size.y > 1.1 * size.z ? 2 : 1] = 1;
    }
    const tsr_vec3 up = tsr_unit(tsr_vec3_of(camera->up)), eye = three_quarter_view(up, size);
    tsr_vec3 outposts[OUTPOSTS], normal;
    TSR_TRY(find_outposts(version, ranks, centre, tsr_length(size), outposts, error));
    tsr_vec3_store(find_slab_normal(outposts, &normal) ? facing(normal, eye, up) : eye, camera->eye);
    return TSR_OK;
}
