/* Checks how a volume is to be shown, and tabulates its transfer function. */
#include "scene/medium.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"

#include <string.h>

/* A gradient reads the voxels around the points half a voxel to either side. The rest is for rounding. */
#define GRADIENT_REACH 0.75

enum { USUAL_MOST_STEPS = 1 << 14, MOST_STEPS = 1 << 20 };

static bool is_share(double number)
{
    return number >= 0 && number <= 1;
}

static tsr_status check_points(const tsr_transfer_point *points, size_t count, tsr_error *error)
{
    if (!points || !count || count > TSR_MAX_TRANSFER_POINTS)
        return tsr_fail(error, points && count ? TSR_ERROR_LIMIT : TSR_ERROR_ARGUMENT,
                        "a transfer function has from 1 to %d points", TSR_MAX_TRANSFER_POINTS);
    for (const tsr_transfer_point *point = points; point < points + count; point++) {
        const char *fault =
            !(fabs(point->value) < 1e100)                      ? "a value that is not finite"
            : point > points && point->value < point[-1].value ? "a lower value than the one before"
            : !(is_share(point->red) && is_share(point->green) && is_share(point->blue) && is_share(point->opacity))
                ? "a colour or an opacity that is not from 0 to 1"
                : NULL;
        if (fault)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "point %td of the transfer function has %s", point - points,
                            fault);
    }
    return TSR_OK;
}

static double least_spacing(const tsr_volume *volume)
{
    const double *spacing = volume->info.spacing;
    return fmin(fmin(spacing[0], spacing[1]), spacing[2]);
}

static double length_across(const tsr_volume *volume)
{
    const double *bounds = volume->info.bounds;
    return tsr_length(tsr_subtract(tsr_vec3_of(bounds + 3), tsr_vec3_of(bounds))) + least_spacing(volume);
}

double tsr_medium_step(const tsr_volume *volume, double spacings)
{
    const double unit = least_spacing(volume);
    return spacings != 0 ? spacings * unit : fmax(unit, length_across(volume) / USUAL_MOST_STEPS);
}

/* A step that a face cuts is sampled at its middle, which may be half a step outside. */
double tsr_medium_reach(const tsr_volume *volume, double step, int axis)
{
    tsr_affine grid;
    memcpy(grid.rows, volume->info.transform, sizeof grid.rows);
    const tsr_vec3 across =
        tsr_cross(tsr_affine_column(&grid, (axis + 1) % 3), tsr_affine_column(&grid, (axis + 2) % 3));
    return step / 2 * tsr_length(across) / fabs(tsr_dot(across, tsr_affine_column(&grid, axis))) + GRADIENT_REACH;
}

static tsr_status place(const tsr_medium_desc *desc, tsr_medium *self, tsr_error *error)
{
    const tsr_volume_info *info = &self->volume->info;
    tsr_affine grid, transform = {{{1}, {0, 1}, {0, 0, 1}}};
    memcpy(grid.rows, info->transform, sizeof grid.rows);
    if (desc->transform)
        memcpy(transform.rows, desc->transform, sizeof transform.rows);
    self->to_scene = tsr_affine_then(&grid, &transform);
    double box[6];
    tsr_volume_box(self->volume, box);
    tsr_affine_bounds(&self->to_scene, box, self->bounds);
    if (!tsr_affine_invert(&self->to_scene, &self->to_voxels) || !tsr_vec3_finite(tsr_vec3_of(self->bounds)) ||
        !tsr_vec3_finite(tsr_vec3_of(self->bounds + 3)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the volume's transform must be finite, and have an inverse");

    const double across = length_across(self->volume);
    self->step = tsr_medium_step(self->volume, desc->step);
    if (!(desc->step >= 0 && desc->step <= TSR_MAX_VOLUME_SIDE))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a volume's step is above 0 and at most %d", TSR_MAX_VOLUME_SIDE);
    if (across / self->step > MOST_STEPS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "a step of %g would take %.3g to cross the volume; the limit is %d",
                        desc->step, across / self->step, MOST_STEPS);
    return TSR_OK;
}

static tsr_transfer_point point_at(const tsr_transfer_point *points, size_t count, double value)
{
    size_t above = 0;
    for (size_t end = count; above < end;) {
        const size_t middle = (above + end) / 2;
        if (points[middle].value <= value)
            above = middle + 1;
        else
            end = middle;
    }
    if (!above || above == count)
        return points[above ? count - 1 : 0];
    const tsr_transfer_point a = points[above - 1], b = points[above];
    const double share = (value - a.value) / (b.value - a.value);
    return (tsr_transfer_point){value, a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                                a.blue + share * (b.blue - a.blue), a.opacity + share * (b.opacity - a.opacity)};
}

/* By square roots and products, which unlike libm's pow have the same bits everywhere. */
static double power(double base, double exponent)
{
    double result = 1, factor = base;
    for (uint64_t whole = (uint64_t)fmin(exponent, 0x1p40); whole; whole /= 2) {
        result *= whole % 2 ? factor : 1;
        factor *= factor;
    }
    for (uint32_t fraction = (uint32_t)((exponent - floor(exponent)) * 0x1p32); fraction; fraction <<= 1) {
        base = sqrt(base);
        result *= fraction >> 31 ? base : 1;
    }
    return result;
}

/* The table spans the values where the function changes and the volume has any, and a little more, so that a jump at
 * either end has an entry on each side. */
static void tabulate(const tsr_medium_desc *desc, tsr_medium *self)
{
    const tsr_volume *volume = self->volume;
    const double *range = volume->info.range, first = desc->points[0].value;
    const double last = desc->points[desc->point_count - 1].value;
    const double margin = (last > first ? last - first : range[1] - range[0]) / (TSR_TRANSFER_ENTRIES - 3);
    const double low = TSR_CLAMP(first - margin, range[0], range[1]), high = TSR_CLAMP(last + margin, low, range[1]);
    const double apart = (high - low) / (TSR_TRANSFER_ENTRIES - 1);
    self->start = (float)((low - volume->offset) / volume->scale);
    self->slope = apart > 0 ? (float)TSR_CLAMP(volume->scale / apart, -1e37, 1e37) : 0;
    const double steps = self->maximum_intensity ? 1 : self->step / least_spacing(volume);
    for (int entry = 0; entry < TSR_TRANSFER_ENTRIES; entry++) {
        const tsr_transfer_point point = point_at(desc->points, desc->point_count, low + entry * apart);
        const double opacity = 1 - power(1 - point.opacity, steps);
        float *to = self->table[entry];
        to[0] = (float)(255 * opacity * point.red), to[1] = (float)(255 * opacity * point.green);
        to[2] = (float)(255 * opacity * point.blue), to[3] = (float)opacity;
    }
}

static void find_shown_places(tsr_medium *self)
{
    int first = 0, last = TSR_TRANSFER_ENTRIES - 1;
    while (first < last && self->table[first][3] == 0)
        first++;
    while (last > first && self->table[last][3] == 0)
        last--;
    self->shown_places[0] = first ? (float)first - 0.5F : -INFINITY;
    self->shown_places[1] = last < TSR_TRANSFER_ENTRIES - 1 ? (float)last + 0.5F : INFINITY;
}

static tsr_status add_clearances(tsr_medium *self, tsr_error *error)
{
    TSR_TRY(tsr_block_alloc(&self->clearances, tsr_volume_brick_count(self->volume), 1, NULL, error));
    tsr_medium_find_clearances(self);
    return TSR_OK;
}

static tsr_status set_up(const tsr_medium_desc *desc, tsr_medium *self, tsr_error *error)
{
    TSR_TRY(check_points(desc->points, desc->point_count, error));
    TSR_TRY(place(desc, self, error));
    tabulate(desc, self);
    find_shown_places(self);
    return add_clearances(self, error);
}

tsr_status tsr_medium_create(const tsr_medium_desc *desc, tsr_medium **medium, tsr_error *error)
{
    tsr_medium_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_medium_desc, &ours, desc, error));
    if (!ours.volume)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the medium has no volume");
    tsr_medium *self = *medium = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    atomic_init(&self->references, 1);
    self->born_ns = tsr_now_ns();
    self->volume = tsr_volume_retain(ours.volume), self->maximum_intensity = ours.maximum_intensity;
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = set_up(&ours, self, error);
    tsr_fp_mode_leave(&hosts);
    if (status)
        tsr_medium_release(self), *medium = NULL;
    return status;
}

tsr_status tsr_medium_create_like(const tsr_medium *model, tsr_volume *volume, tsr_medium **medium, tsr_error *error)
{
    tsr_medium *self = *medium = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    memcpy(self, model, offsetof(tsr_medium, references));
    atomic_init(&self->references, 1);
    self->born_ns = tsr_now_ns(), self->volume = tsr_volume_retain(volume);
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = add_clearances(self, error);
    tsr_fp_mode_leave(&hosts);
    if (status)
        tsr_medium_release(self), *medium = NULL;
    return status;
}

tsr_medium *tsr_medium_retain(tsr_medium *medium)
{
    if (medium)
        atomic_fetch_add_explicit(&medium->references, 1, memory_order_relaxed);
    return medium;
}

void tsr_medium_release(tsr_medium *medium)
{
    /* Publishes this thread's reads to the last release. */
    if (!medium || atomic_fetch_sub_explicit(&medium->references, 1, memory_order_acq_rel) > 1)
        return;
    tsr_volume_release(medium->volume);
    tsr_block_free(&medium->clearances);
    tsr_free(medium);
}
