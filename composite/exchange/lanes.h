/* Between a run's mask and a vector's lanes. For kernels; see base/simd.h. */
#ifndef TSR_COMPOSITE_EXCHANGE_LANES_H
#define TSR_COMPOSITE_EXCHANGE_LANES_H

#include "base/simd.h"
#include "composite/exchange/sparse.h"

#define ALL_LANES ((1U << LANES) - 1)
#define WIDE_UNITS 257.0F /* of 16 bits, in one of 8 */

V_INLINE uint32_t bits_at(uint64_t mask, int32_t x)
{
    return (uint32_t)(mask >> x) & ALL_LANES;
}

V_INLINE vmask lanes_of(uint32_t bits)
{
    return v_less_int(v_int(0), v_int((int32_t)bits) & (v_int(1) << v_lane_numbers()));
}

/* One sample's planes, from a run's first pixel on. */
V_INLINE tsr_layer run_planes(const tsr_sparse *sparse, tsr_rect rect, uint32_t sample)
{
    return tsr_layer_advanced(sparse->layer, tsr_layer_offset(&sparse->layer, sample, rect.left, rect.top));
}

V_INLINE vfloat load_wide(const tsr_layer *planes, size_t channel, int32_t x, int32_t count)
{
    return (vfloat)v_load_first(planes->wide + channel * planes->wide_stride + x, count);
}

V_INLINE void store_wide(const tsr_layer *planes, size_t channel, int32_t x, int32_t count, vfloat value)
{
    v_store_first(planes->wide + channel * planes->wide_stride + x, count, (vint)value);
}

/* Stores the lanes that are chosen, and keeps the others. */
V_INLINE void put(void *plane, int32_t x, int32_t count, vmask chosen, vint value)
{
    uint32_t *words = (uint32_t *)plane + x;
    v_store_first(words, count, v_select_int(chosen, value, v_load_first(words, count)));
}

/* A finished pixel's key is its depth. */
V_INLINE vint no_key(tsr_cargo cargo)
{
    return (vint)v_float(cargo.rule == TSR_RULE_FINISHED ? INFINITY : TSR_NO_KEY);
}

#endif
