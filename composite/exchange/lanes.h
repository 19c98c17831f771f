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

V_INLINE uint64_t first_pixels(int32_t count)
{
    return UINT64_MAX >> (TSR_RUN_PIXELS - count);
}

V_INLINE vmask lanes_of(uint32_t bits)
{
#if LANES == 16
    return (vmask)bits;
#else
    return v_less_int(v_int(0), v_int((int32_t)bits) & (v_int(1) << v_lane_numbers()));
#endif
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

V_INLINE bool can_stream(const void *run, int32_t width)
{
    return width == TSR_RUN_PIXELS && (uintptr_t)run % TSR_CACHE_LINE == 0;
}

V_INLINE void store_or_stream(bool streams, void *plane, size_t at, int32_t count, vint value)
{
    if (streams)
        v_stream((uint32_t *)plane + at, value);
    else
        store(plane, at, count, value);
}

/* Spreads words to the lanes whose bits are set: each takes the one that as many lower bits lead to. */
V_INLINE vint spread(const uint32_t *from, uint32_t bits)
{
    const vint words = v_load_int(from);
#if LANES == 16
    return bits == ALL_LANES ? words : (vint)_mm512_mask_expand_epi32((__m512i)words, (vmask)bits, (__m512i)words);
#elif LANES > 1
    if (bits == ALL_LANES)
        return words;
    vint lower = v_int((int32_t)bits) & ((v_int(1) << v_lane_numbers()) - 1);
    lower -= lower >> 1 & 0x55;
    lower = (lower & 0x33) + (lower >> 2 & 0x33);
    return v_permute(words, lower + (lower >> 4));
#else
    (void)bits;
    return words;
#endif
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

V_INLINE void note_mask(tsr_packet *packet, uint32_t number, uint64_t mask)
{
    packet->filled[number / 64] |= (uint64_t)1 << number % 64;
    packet->pixel_count += (uint16_t)__builtin_popcountll(mask);
}

V_INLINE uint64_t next_mask(const tsr_packet *packet, uint32_t number, const uint64_t **masks)
{
    return packet->filled[number / 64] >> number % 64 & 1 ? *(*masks)++ : 0;
}

V_INLINE const char *foreign_pixel(const void *plane, ptrdiff_t stride, int32_t column, int32_t row)
{
    return (const char *)plane + row * stride + column * (ptrdiff_t)sizeof(uint32_t);
}

V_INLINE vint swap_red_and_blue(vint color)
{
    return (color & (int32_t)0xff00ff00) | (color >> 16 & 0xff) | (color & 0xff) << 16;
}

/* The mask of up to a run of an application's depths. */
V_INLINE uint64_t nearer_than(float empty, const void *depths, int32_t width)
{
    uint64_t mask = 0;
#pragma GCC unroll 4
    for (int32_t x = 0; x < width; x += LANES)
        mask |= (uint64_t)v_bits(v_less((vfloat)load(depths, (size_t)x, width - x), v_float(empty))) << x;
    return mask & first_pixels(width);
}

enum { RUNS_AHEAD = 16 };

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
