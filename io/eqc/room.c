/* Walls, projections, viewports and observers, with Equalizer's defaults. Its room is ours, but its viewports start at
 * the bottom. */
#include "io/eqc/reading.h"

#define USUAL_EYE_BASE 0.05

static const tsr_wall usual_wall = {{-0.8, -0.5, -1}, {0.8, -0.5, -1}, {-0.8, 0.5, -1}};
static const tsr_projector_desc usual_projector = {TSR_DESC(tsr_projector_desc), .fov_degrees = {77.3196, 53.1301},
                                                   .distance = 1};

const tsr_eqc_entry *tsr_eqc_frustum(const tsr_eqc_entry *block)
{
    const tsr_eqc_entry *wall = tsr_eqc_find(block, "wall"), *projection = tsr_eqc_find(block, "projection");
    return !wall || (projection && projection > wall) ? projection : wall;
}

static void read_over(const tsr_eqc_entry *block, const char *name, double *numbers)
{
    const tsr_eqc_entry *entry = tsr_eqc_find(block, name);
    if (entry)
        memcpy(numbers, entry->numbers, entry->count * sizeof *numbers);
}

tsr_status tsr_eqc_read_wall(const tsr_eqc_reading *self, const tsr_eqc_entry *frustum, tsr_wall *wall, bool *on_head)
{
    *wall = usual_wall;
    *on_head = tsr_eqc_says(tsr_eqc_find(frustum, "type"), "hmd");
    if (!frustum)
        return TSR_OK;
    if (tsr_eqc_is(frustum, "projection")) {
        tsr_projector_desc projector = usual_projector;
        read_over(frustum, "origin", projector.origin);
        read_over(frustum, "hpr", projector.turn_degrees);
        read_over(frustum, "fov", projector.fov_degrees);
        read_over(frustum, "distance", &projector.distance);
        return tsr_eqc_blame(self, frustum, tsr_projector_get_wall(&projector, wall, self->error));
    }
    read_over(frustum, "bottom_left", wall->bottom_left);
    read_over(frustum, "bottom_right", wall->bottom_right);
    read_over(frustum, "top_left", wall->top_left);
    tsr_wall checked;
    return tsr_eqc_blame(self, frustum, tsr_wall_get_part(wall, (double[4]){0, 0, 1, 1}, &checked, self->error));
}

/* Files round their thirds, so a viewport often reaches a little beyond the canvas. */
tsr_status tsr_eqc_read_place(const tsr_eqc_reading *self, const tsr_eqc_entry *block, double place[4])
{
    double given[4] = {0, 0, 1, 1};
    read_over(block, "viewport", given);
    const double left = fmax(given[0], 0), right = fmin(given[0] + given[2], 1);
    const double bottom = fmax(given[1], 0), top = fmin(given[1] + given[3], 1);
    if (!(right - left > 1e-6 && top - bottom > 1e-6) || given[2] > 1.01 || given[3] > 1.01)
        return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, tsr_eqc_find(block, "viewport")->line,
                            "a %s's viewport is a part of its canvas, in fractions from 0 to 1", block->keyword->name);
    place[0] = left, place[1] = 1 - top, place[2] = right - left, place[3] = top - bottom;
    return TSR_OK;
}

tsr_status tsr_eqc_read_observer(tsr_eqc_reading *self, const tsr_eqc_entry *entry, tsr_observer_desc *observer)
{
    const tsr_eqc_entry *base = tsr_eqc_find(entry, "eye_base"), *mode = tsr_eqc_find(entry, "focus_mode");
    base = base ? base : tsr_eqc_attribute(self, self->config, "eye_base");
    /* Eyes that are both at zero would stand for the library's own default. */
    const double half = (!base ? USUAL_EYE_BASE : base->numbers[0] != 0 ? base->numbers[0] : 1e-30) / 2;
    *observer = (tsr_observer_desc){TSR_DESC(tsr_observer_desc), .left_eye = {-half}, .right_eye = {half}};
    read_over(entry, "eye_left", observer->left_eye);
    read_over(entry, "eye_right", observer->right_eye);
    const tsr_eqc_entry *cyclop = tsr_eqc_find(entry, "eye_cyclop");
    for (int axis = 0; cyclop && axis < 3; axis++)
        if (fabs(2 * cyclop->numbers[axis] - observer->left_eye[axis] - observer->right_eye[axis]) > 1e-6)
            tsr_eqc_lacks(self, "an eye_cyclop that is not between the others");
    if (!mode || tsr_eqc_says(mode, "fixed"))
        return TSR_OK;
    if (tsr_eqc_says(mode, "relative_to_origin"))
        tsr_eqc_lacks(self, "a focus that stays as the head moves");
    if (!((observer->focus_distance = tsr_eqc_number(entry, "focus_distance", 1)) > 0))
        return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, tsr_eqc_find(entry, "focus_distance")->line,
                            "a focus_distance is above 0");
    return TSR_OK;
}
