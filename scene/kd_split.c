/* Splitting a set of centres at a rank, in three passes without an unpredictable branch. */
#include "scene/kd_split.h"

enum { BINS = 64, MOST_REFINEMENTS = 4 };

typedef struct binning {
    uint32_t axis;
    float low, bins_per_unit;
} binning;

static binning longest_side(const tsr_centre *centres, size_t count)
{
    /* Two sets of four lanes, so that this becomes vector code with short dependency chains. The fourth lane, which
     * holds the triangle, is masked to zero. */
    typedef float floats __attribute__((vector_size(16)));
    typedef int32_t bits __attribute__((vector_size(16)));
    float low[2][4], high[2][4];
    for (int lane = 0; lane < 8; lane++)
        low[lane / 4][lane % 4] = INFINITY, high[lane / 4][lane % 4] = -INFINITY;
    for (size_t i = 0; i < count; i += 2)
        for (size_t set = 0; set < 2; set++) {
            bits raw;
            __builtin_memcpy(&raw, &centres[TSR_MIN(i + set, count - 1)], sizeof raw);
            const floats at = (floats)(raw & (bits){-1, -1, -1, 0});
#pragma omp simd
            for (int lane = 0; lane < 4; lane++) {
                low[set][lane] = TSR_MIN(low[set][lane], at[lane]);
                high[set][lane] = TSR_MAX(high[set][lane], at[lane]);
            }
        }
    binning best = {0, 0, 0};
    float longest = -1;
    for (uint32_t axis = 0; axis < 3; axis++) {
        const float least = TSR_MIN(low[0][axis], low[1][axis]), length = TSR_MAX(high[0][axis], high[1][axis]) - least;
        if (length > longest)
            longest = length, best = (binning){axis, least, (BINS - 2.01F) / TSR_MAX(length, 1e-7F)};
    }
    return best;
}

/* The first and last bins take whatever lies outside the range. */
static inline size_t bin_of(binning bins, const tsr_centre *centre)
{
    const int64_t bin = (int64_t)((centre->at[bins.axis] - bins.low) * bins.bins_per_unit + 1);
    return (size_t)TSR_CLAMP(bin, 0, BINS - 1);
}

tsr_kd_plane tsr_kd_split(const tsr_centre *from, tsr_centre *to, size_t count, size_t low_count)
{
    binning bins = longest_side(from, count);
    size_t middle = 0, below = 0, within = 0;
    for (int refinements = 0;; refinements++) {
        /* Neighbours often share a bin; two histograms halve the chain of dependent additions. */
        uint32_t counts[2][BINS] = {{0}};
        for (size_t i = 0; i < count; i++)
            counts[i & 1][bin_of(bins, &from[i])]++;
        for (middle = 0, below = 0; below + (within = counts[0][middle] + counts[1][middle]) <= low_count; middle++)
            below += within;
        /* An outlier crowds the others into one bin: look closer at that. */
        if (within <= count / 4 || refinements == MOST_REFINEMENTS || bins.bins_per_unit > 1e7F)
            break;
        bins.low += ((float)middle - 1) / bins.bins_per_unit;
        bins.bins_per_unit *= BINS - 2;
    }
    size_t next_low = 0, next_middle = below, next_high = below + within;
    for (size_t i = 0; i < count; i++) {
        const size_t bin = bin_of(bins, &from[i]), is_low = bin<middle, is_high = bin> middle;
        to[next_middle + ((next_low - next_middle) & -is_low) + ((next_high - next_middle) & -is_high)] = from[i];
        next_low += is_low, next_high += is_high, next_middle += 1 - is_low - is_high;
    }
    const float into_middle = (float)(low_count - below) / (float)within;
    return (tsr_kd_plane){bins.low + ((float)middle - 1 + into_middle) / bins.bins_per_unit, bins.axis};
}
