/* Turns a pixel's samples into one colour, by an integer sum without gamma. For kernels; see base/simd.h. */
#ifndef TSR_COMPOSITE_AVERAGE_H
#define TSR_COMPOSITE_AVERAGE_H

#include "base/simd.h"

#include <stddef.h>

/* Alpha is straight, so each sample's colour counts by its alpha. Where nothing shows, sample 0 keeps its colour. The
 * sums are below 2^21, so a float's quotient truncates to the exact one. */
static inline vint average_by_alpha(const uint32_t *first, uint32_t samples, size_t sample_stride, int32_t count)
{
    vint sums[3] = {{0}}, alpha = {0};
    for (size_t sample = 0; sample < samples; sample++) {
        const vint color = v_load_first(first + sample * sample_stride, count), own = color >> 24 & 255;
        for (int channel = 0; channel < 3; channel++)
            sums[channel] += (color >> 8 * channel & 255) * own;
        alpha += own;
    }
    const vfloat divisor = v_to_float(v_max_int(alpha, v_int(1)));
    vint result = (alpha + (int32_t)samples / 2) >> __builtin_ctz(samples) << 24;
    for (int channel = 0; channel < 3; channel++)
        result |= __builtin_convertvector(v_to_float(sums[channel] + (alpha >> 1)) / divisor, vint) << 8 * channel;
    return v_select_int(v_equal_int(alpha, v_int(0)), v_load_first(first, count), result);
}

/* Of `count` pixels, or a vector of them if that is less. `samples` is a power of two, up to 16. */
V_INLINE vint average_samples(const uint32_t *first, uint32_t samples, size_t sample_stride, int32_t count)
{
    const vint leader = v_load_first(first, count), half = v_int((int32_t)samples / 2 * 0x10001);
    vint even = half, odd = half, differences = {0};
    for (size_t sample = 0; sample < samples; sample++) {
        const vint color = v_load_first(first + sample * sample_stride, count);
        even += color & 0xff00ff, odd += color >> 8 & 0xff00ff, differences |= color ^ leader;
    }
    /* Equal alphas cancel, unless they are zero. */
    const vmask equal = v_equal_int(differences >> 24, v_int(0)), clear = v_equal_int(leader >> 24, v_int(0));
    if (v_bits(v_and_not(v_first(count), equal)))
        return average_by_alpha(first, samples, sample_stride, count);
    const int shift = __builtin_ctz(samples);
    return v_select_int(clear, leader, (even >> shift & 0xff00ff) | (odd >> shift & 0xff00ff) << 8);
}

#endif
