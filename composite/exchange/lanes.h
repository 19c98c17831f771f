/* Between a run's mask and a vector's lanes. For kernels; see base/simd.h. */
#ifndef TSR_COMPOSITE_EXCHANGE_LANES_H
#define TSR_COMPOSITE_EXCHANGE_LANES_H

#include "base/alloc.h"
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

/* As v_load_first and v_store_first. Whole vectors go without a mask, which would hide them from the prefetcher. */
V_INLINE vint load(const void *plane, size_t at, int32_t count)
{
    const char *from = (const char *)plane + at * sizeof(uint32_t);
    return count >= LANES ? v_load_int(from) : v_load_first(from, count);
}

V_INLINE void store(void *plane, size_t at, int32_t count, vint value)
{
    if (count >= LANES)
        v_store_int((uint32_t *)plane + at, value);
    else
        v_store_first((uint32_t *)plane + at, count, value);
}

V_INLINE vfloat load_wide(const tsr_layer *layer, size_t channel, size_t at, int32_t count)
{
    return (vfloat)load(layer->wide, channel * layer->wide_stride + at, count);
}

V_INLINE void store_wide(const tsr_layer *layer, size_t channel, size_t at, int32_t count, vfloat value)
{
    store(layer->wide, channel * layer->wide_stride + at, count, (vint)value);
}

/* Stores the lanes that are chosen, and keeps the others. */
V_INLINE void put(void *plane, size_t at, int32_t count, vmask chosen, vint value)
{
    store(plane, at, count, v_select_int(chosen, value, load(plane, at, count)));
}

/* Where one sample of a run lies in the layer. */
typedef struct place {
    size_t offset;
    int32_t width;
} place;

V_INLINE place place_of(const tsr_sparse *sparse, uint32_t run, uint32_t sample)
{
    const tsr_rect rect = tsr_run_rect(sparse, run);
    return (place){tsr_layer_offset(&sparse->layer, sample, rect.left, rect.top), tsr_rect_width(rect)};
}

/* Active runs are too short and far apart for the processor to foresee. */
V_INLINE void fetch_ahead(const void *plane, place run)
{
#pragma GCC unroll 4
    for (int32_t x = 0; x < run.width; x += TSR_CACHE_LINE / 4)
        __builtin_prefetch((const char *)plane + 4 * (run.offset + (size_t)x));
}

/* A finished pixel's key is its depth. */
V_INLINE vint no_key(tsr_cargo cargo)
{
    return (vint)v_float(cargo.rule == TSR_RULE_FINISHED ? INFINITY : TSR_NO_KEY);
}

#endif
