/* A logarithm that has the same bits on every instruction set, which libm's has not. */
#ifndef TSR_RASTER_CPU_LOGARITHM_H
#define TSR_RASTER_CPU_LOGARITHM_H

#include "base/simd.h"

#include <float.h>

/* Binary, and about as precise as a float. NaN, and whatever is below the least normal float, count as that.
 *
 * The fraction is taken between the roots of 1/2 and 2, where four terms of the series of artanh are enough. */
V_INLINE vfloat logarithm(vfloat value)
{
    const int32_t root_of_half = 0x3f3504f3;
    const vint bits = (vint)v_max(value, v_float(FLT_MIN)), exponent = (bits - root_of_half) >> 23;
    const vfloat fraction = (vfloat)(bits - exponent * (1 << 23));
    const vfloat ratio = (fraction - 1) / (fraction + 1), square = ratio * ratio;
    return v_to_float(exponent) +
           ratio * (2.88539008F + square * (0.96179669F + square * (0.57707802F + square * 0.41219858F)));
}

#endif
