/* Sorts a sample of a volume's voxels, and one of its sides, which show what the background is. */
#include "scene/histogram.h"

#include "base/alloc.h"
#include "base/error.h"
#include "scene/shares/brick.h"

#include <stdlib.h>

enum { MOST_SAMPLES = 1 << 16, SIDE_SAMPLES = 6 << 9, MOST_LEVELS = 48, OUTLIER_ONE_IN = 400 };

/* Spreads consecutive numbers evenly from 0 to 1, in step with no grid. */
static double scattered(size_t number, double irrational)
{
    const double turns = (double)number * irrational;
    return turns - floor(turns);
}

/* Another rank's has no bit set, so that all ranks' samples can be ORed. */
static double value_at(const tsr_volume *volume, tsr_voxel_box own, const uint32_t at[3])
{
    if (!tsr_voxel_box_has(own, at))
        return 0;
    const void *row = tsr_volume_row(volume, at[1] - volume->first[1], at[2] - volume->first[2]);
    return tsr_voxel_at(volume->kind, row, at[0] - volume->first[0]) * volume->scale + volume->offset;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Returns how many it took. */
static size_t sample_inside(const tsr_volume *volume, double *samples)
{
    const uint32_t *dims = volume->info.dims;
    const tsr_voxel_box own = tsr_brick_own_voxels(volume);
    const size_t voxels = (size_t)dims[0] * dims[1] * dims[2], wanted = TSR_MIN(voxels, (size_t)MOST_SAMPLES);
    for (size_t number = 0; number < wanted; number++) {
        const size_t first = number * voxels / wanted, length = (number + 1) * voxels / wanted - first;
        const size_t voxel = first + (size_t)(scattered(number, M_SQRT2) * (double)length), row = voxel / dims[0];
        samples[number] =
            value_at(volume, own,
                     (uint32_t[]){(uint32_t)(voxel % dims[0]), (uint32_t)(row % dims[1]), (uint32_t)(row / dims[1])});
    }
    return wanted;
}

/* The sides across a very thin axis are the data itself. */
static void sample_sides(const tsr_volume *volume, double *samples)
{
    const uint32_t *dims = volume->info.dims;
    const tsr_voxel_box own = tsr_brick_own_voxels(volume);
    for (size_t number = 0; number < SIDE_SAMPLES; number++) {
        const size_t axis = number % 3, next = (axis + 1) % 3, last = (axis + 2) % 3;
        uint32_t at[3];
        at[axis] = number % 2 ? dims[axis] - 1 : 0;
        at[next] = (uint32_t)(scattered(number / 6, M_SQRT2) * dims[next]);
        at[last] = (uint32_t)(scattered(number / 6, M_E) * dims[last]);
        samples[number] = dims[axis] > 2 ? value_at(volume, own, at) : NAN;
    }
}

/* Keeps those that are finite and no less than `least`, and returns their count. */
static size_t sort_from(double least, double *samples, size_t count)
{
    size_t kept = 0;
    for (size_t index = 0; index < count; index++)
        if (isfinite(samples[index]) && samples[index] >= least)
            samples[kept++] = samples[index];
    qsort(samples, kept, sizeof *samples, by_value);
    return kept;
}

static size_t count_levels(const double *sorted, size_t count)
{
    size_t levels = count > 0;
    for (size_t index = 1; index < count; index++)
        levels += sorted[index] != sorted[index - 1];
    return levels;
}

static size_t count_equal(const double *samples, size_t count, double value)
{
    size_t equal = 0;
    for (size_t index = 0; index < count; index++)
        equal += samples[index] == value;
    return equal;
}

/* Scanners and masks fill what they did not measure with one value, far below the rest. */
static size_t count_padding(const double *sorted, size_t count)
{
    const size_t lowest = count_equal(sorted, count, sorted[0]), rest = count - lowest;
    const double high = sorted[count - 1 - rest / OUTLIER_ONE_IN];
    return rest && sorted[lowest] - sorted[0] > 0.2 * (high - sorted[0]) ? lowest : 0;
}

static void find_background(double least, tsr_histogram *self)
{
    double *sides = self->samples + MOST_SAMPLES;
    const size_t count = sort_from(least, sides, SIDE_SAMPLES);
    self->background = count ? sides[count / 2] : least;
    self->noise = count ? fmin(sides[count * 3 / 4] - self->background, self->background - sides[count / 4]) * 4 : 0;
}

tsr_status tsr_histogram_take(const tsr_volume *volume, tsr_status status, tsr_histogram *histogram, tsr_error *error)
{
    enum { ALL_SAMPLES = MOST_SAMPLES + SIDE_SAMPLES };
    const double *range = volume->info.range;
    double *sorted = status ? NULL : tsr_alloc(ALL_SAMPLES, sizeof *sorted, error);
    *histogram = (tsr_histogram){.samples = sorted, .low = range[0], .high = range[1]};
    if (sorted)
        histogram->count = sample_inside(volume, sorted), sample_sides(volume, sorted + MOST_SAMPLES);
    else if (!status)
        status = TSR_ERROR_MEMORY;
    if (volume->ranks)
        status =
            tsr_ranks_combine(volume->ranks, status, sorted, ALL_SAMPLES * sizeof *sorted, tsr_combine_bits, error);
    if (status || !sorted)
        return status;
    const size_t count = histogram->count = sort_from(-INFINITY, sorted, histogram->count);
    const bool has_levels = count_levels(sorted, count) <= MOST_LEVELS;
    const size_t padding = has_levels ? 0 : count_padding(sorted, count);
    find_background(padding ? sorted[padding] : range[0], histogram);
    if (has_levels) {
        histogram->level_gap = range[1] - range[0], histogram->noise = 0;
        for (size_t index = 0; index < count; index++)
            if (sorted[index] != histogram->background)
                histogram->level_gap = fmin(histogram->level_gap, fabs(sorted[index] - histogram->background));
        return TSR_OK;
    }
    /* Outliers are a share of what stands out, which in sparse data is itself very little. */
    size_t data = 0;
    for (size_t index = padding; index < count; index++)
        data += fabs(sorted[index] - histogram->background) > histogram->noise;
    const double low = sorted[padding + data / OUTLIER_ONE_IN], high = sorted[count - 1 - data / OUTLIER_ONE_IN];
    if (low < high)
        histogram->low = low, histogram->high = high;
    return TSR_OK;
}
