/* Suggests a transfer function from a volume's histogram, and gives any function's legend. */
#include "base/alloc.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "ranks/ranks.h"
#include "scene/colormaps.h"
#include "scene/histogram.h"

enum { LAST = TSR_SUGGESTED_POINTS - 1 };
_Static_assert(TSR_SUGGESTED_POINTS == TSR_LEGEND_COLORS, "each point has a colour of the map");

/* How dense a value is, from 0 to 1: the farther from the background, the denser. A short side of the range, such as
 * the lower half of the background's noise, is clear. */
static double weight_of(const tsr_histogram *seen, double value)
{
    const double base = TSR_CLAMP(seen->background, seen->low, seen->high);
    const double reach = fmax(seen->high - base, base - seen->low);
    const double side = value > base ? seen->high - base : base - seen->low;
    if (!(reach > 0))
        return 1;
    const double away = fmin(fabs(value - base), side) / reach;
    if (seen->level_gap > 0) {
        /* Each label is to be seen. Between it and the background lies only its blurred edge. */
        const double edge = TSR_CLAMP(2 * away / fmin(seen->level_gap / reach, 1) - 0.5, 0, 1);
        return edge * (0.12 + 0.88 * away);
    }
    const double clear = TSR_CLAMP(seen->noise / reach, 0.03, 0.3), share = fmax(away - clear, 0) / (1 - clear);
    return side < 0.25 * reach ? 0 : share * sqrt(share);
}

/* The optical depth of a step at the weight 1. Data that fills a share s of the box is from s (a fog) to the cube root
 * of s (a lump) of its width thick, and a ray through that is to be all but stopped. */
static double density_of(const tsr_volume *volume, const tsr_histogram *seen)
{
    const tsr_volume_info *info = &volume->info;
    double filled = 0, widths[3];
    for (size_t index = 0; index < seen->count; index++)
        filled += weight_of(seen, seen->samples[index]) / (double)seen->count;
    const double unit = fmin(fmin(info->spacing[0], info->spacing[1]), info->spacing[2]);
    for (int axis = 0; axis < 3; axis++)
        widths[axis] = TSR_MAX(info->dims[axis] - 1, 1) * info->spacing[axis] / unit;
    const double thinnest = fmin(fmin(widths[0], widths[1]), widths[2]);
    const double depth = seen->low == seen->high ? 2 : seen->level_gap > 0 ? 14 : 8;
    return depth / (thinnest * sqrt(fmax(filled, 1e-9)));
}

static tsr_status fill_colors(const tsr_transfer_desc *desc, tsr_color colors[TSR_LEGEND_COLORS], tsr_error *error)
{
    const tsr_look look = {
        .colormap = desc->colormap, .colors = desc->colors, .color_count = desc->color_count, .use_alpha = true};
    TSR_TRY(tsr_colormap_fill(&look, colors, error));
    for (int index = 0; index <= LAST; index++)
        if (colors[index].alpha)
            return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "the colormap's alpha is 0 throughout, so the volume would not show");
}

static bool has_range(const tsr_transfer_desc *desc)
{
    return desc->range[0] != 0 || desc->range[1] != 0;
}

static tsr_status check_wish(const tsr_transfer_desc *desc, const tsr_transfer_point *points,
                             tsr_color colors[TSR_LEGEND_COLORS], tsr_error *error)
{
    TSR_REQUIRE(points, error);
    TSR_TRY(fill_colors(desc, colors, error));
    const double *range = desc->range;
    if (has_range(desc) && !(range[0] != range[1] && fabs(range[0]) < 1e100 && fabs(range[1]) < 1e100))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a transfer function's range is two different, finite numbers");
    return TSR_OK;
}

static void suggest(const tsr_transfer_desc *desc, const tsr_color *colors, tsr_histogram seen,
                    tsr_transfer_point *points)
{
    const double *range = desc->range;
    if (has_range(desc))
        seen.low = fmin(range[0], range[1]), seen.high = fmax(range[0], range[1]);
    const bool is_constant = desc->volume->range.low == desc->volume->range.high;
    tsr_histogram weighed = seen;
    if (is_constant)
        weighed.high = weighed.low;
    const double density = density_of(desc->volume, &weighed);
    for (int index = 0; index <= LAST; index++) {
        const double share = (double)index / LAST, value = fmin(seen.low + share * (seen.high - seen.low), seen.high);
        const tsr_color color = colors[seen.low == seen.high ? LAST / 2 : range[0] > range[1] ? LAST - index : index];
        /* Close to 1 - exp(-depth), whose bits would depend on the C library. */
        const double depth = density * weight_of(&weighed, value), opacity = 1 - 1 / (1 + depth + depth * depth / 2);
        const double ramp = is_constant ? 1 : fmin(4 * share, 1);
        points[index] = (tsr_transfer_point){value, color.red / 255.0, color.green / 255.0, color.blue / 255.0,
                                             color.alpha / 255.0 * (desc->maximum_intensity ? ramp : opacity)};
    }
}

tsr_status tsr_transfer_suggest(const tsr_transfer_desc *desc, tsr_transfer_point *points, tsr_error *error)
{
    tsr_transfer_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_transfer_desc, &ours, desc, error));
    TSR_REQUIRE(ours.volume, error);
    if (ours.volume->ranks)
        TSR_TRY(tsr_ranks_check(ours.volume->ranks, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_color colors[TSR_LEGEND_COLORS] = {0};
    tsr_histogram seen;
    const tsr_status status = tsr_histogram_take(ours.volume, check_wish(&ours, points, colors, error), &seen, error);
    if (!status && points)
        suggest(&ours, colors, seen, points);
    tsr_free(seen.samples);
    tsr_fp_mode_leave(&hosts);
    return status;
}

static uint8_t byte_between(double from, double to, double share)
{
    return (uint8_t)lround(UINT8_MAX * fmin(fmax(from + share * (to - from), 0), 1));
}

tsr_status tsr_transfer_get_legend(const tsr_transfer_point *points, size_t count, tsr_legend *legend, tsr_error *error)
{
    if (!points || !count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the transfer function has no points");
    const tsr_transfer_point *below = points, *last = points + count - 1;
    tsr_legend ours = {.range = {points->value, last->value}, .has_range = true};
    const fenv_t hosts = tsr_fp_mode_enter();
    for (int index = 0; index <= LAST; index++) {
        const double value = points->value + (last->value - points->value) * index / LAST;
        while (below < last && below[1].value <= value)
            below++;
        const tsr_transfer_point *above = below + (below < last);
        const double share = above > below ? (value - below->value) / (above->value - below->value) : 0;
        ours.colors[index] =
            (tsr_color){byte_between(below->red, above->red, share), byte_between(below->green, above->green, share),
                        byte_between(below->blue, above->blue, share), UINT8_MAX};
    }
    tsr_fp_mode_leave(&hosts);
    return TSR_DESC_WRITE(tsr_legend, &ours, legend, error);
}
