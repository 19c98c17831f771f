/* The thin vector header. A kernel is written once over it, and compiled once for each instruction set, with
 * TSR_KERNEL_ISA naming that set. With one lane it is plain C.
 *
 * Arithmetic uses C's operators on the compiler's vector types. Every operation gives the same bits in every lane of
 * every instruction set, NaN included. Each set's own header supplies:
 *
 *   v_min, v_max          of floats: the second operand if either is NaN
 *   v_min_int, v_max_int, v_sqrt
 *   v_round               to the nearest integer, ties to even; unspecified outside an int32_t's range
 *   v_bits                a mask as an integer, lane 0 lowest
 *   v_load_record_run     lane i of result k is word k of the i-th of consecutive 16-byte records
 *   v_load_records        the same, of records that lie anywhere
 *   v_append              stores the lanes whose bits are set, side by side; may write a whole vector
 *
 * Sets of more than one lane also supply:
 *
 *   v_permute             lane i of the result is the lane that the low bits of index i name
 *   v_store_bytes         stores each lane, from 0 to 255, as a byte
 *   v_look_up_bytes       replaces each byte, below 128, by that entry of a table
 *   v_table               128 records of three words, with v_table_store and v_table_fetch */
#ifndef TSR_BASE_SIMD_H
#define TSR_BASE_SIMD_H

#include <stdint.h>
#include <string.h>

#define V_INLINE static inline __attribute__((always_inline))
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument
#define V_EACH_LANE(lane) _Pragma("GCC unroll 16") for (int lane = 0; (lane) < LANES; (lane)++)

/* V_NAME(tsr_x) is tsr_x_avx2, and so on. */
#define V_NAME(name) V_JOIN_EXPANDED(name, TSR_KERNEL_ISA)
#define V_JOIN_EXPANDED(name, isa) V_JOIN(name, isa)
#define V_JOIN(name, isa) name##_##isa

#define V_LANES_scalar 1
#define V_LANES_neon 4
#define V_LANES_avx2 8
#define V_LANES_avx512 16
#define LANES V_NAME(V_LANES)

typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));

V_INLINE vint v_int(int32_t value)
{
    return (vint){0} + value;
}

V_INLINE vfloat v_float(float value)
{
    return value - (vfloat){0}; /* exact, also for -0 */
}

V_INLINE vint v_load_int(const void *from)
{
    vint value;
    memcpy(&value, from, sizeof value);
    return value;
}

V_INLINE vfloat v_load(const float *from)
{
    return (vfloat)v_load_int(from);
}

V_INLINE void v_store_int(void *to, vint value)
{
    memcpy(to, &value, sizeof value);
}

V_INLINE void v_store(float *to, vfloat value)
{
    v_store_int(to, (vint)value);
}

V_INLINE vint v_lane_numbers(void)
{
    static const int32_t numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return v_load_int(numbers);
}

V_INLINE vfloat v_to_float(vint value)
{
    return __builtin_convertvector(value, vfloat);
}

V_INLINE vfloat v_abs(vfloat value)
{
    return (vfloat)((vint)value & INT32_MAX);
}

/* `value`, negated where `sign` has its sign bit set. */
V_INLINE vfloat v_flip(vfloat value, vfloat sign)
{
    return (vfloat)((vint)value ^ ((vint)sign & INT32_MIN));
}

#if LANES == 16
#include "base/simd/avx512.h"
#elif LANES == 8
#include "base/simd/avx2.h"
#elif LANES == 4
#include "base/simd/neon.h"
#else
#include "base/simd/scalar.h"
#endif

/* Stores past the caches, where there is such an instruction. `to` is aligned to the vector's size. No other thread
 * sees the stores in order until v_end_streams. */
V_INLINE void v_stream(void *to, vint value)
{
#if LANES == 16
    _mm512_stream_si512(to, (__m512i)value);
#elif LANES == 8
    _mm256_stream_si256(to, (__m256i)value);
#else
    v_store_int(to, value);
#endif
}

V_INLINE void v_end_streams(void)
{
#if LANES >= 8
    _mm_sfence();
#endif
}

V_INLINE vfloat v_select(vmask mask, vfloat yes, vfloat no)
{
    return (vfloat)v_select_int(mask, (vint)yes, (vint)no);
}

V_INLINE vfloat v_clamp(vfloat value, vfloat low, vfloat high)
{
    return v_min(v_max(value, low), high);
}

V_INLINE vint v_clamp_int(vint value, int32_t low, int32_t high)
{
    return v_min_int(v_max_int(value, v_int(low)), v_int(high));
}

/* Of lanes that are not NaN. */
V_INLINE float v_least(vfloat value)
{
#if LANES > 1
#pragma GCC unroll 4
    for (int apart = LANES / 2; apart; apart /= 2)
        value = v_min(value, (vfloat)v_permute((vint)value, v_lane_numbers() ^ apart));
#endif
    return value[0];
}

/* Each lane's word starts at its offset in bytes, and needs no alignment. The offsets are best stored well before. The
 * gather instructions take half as long again on Zen, and compilers build a vector best from an initialiser. */
V_INLINE vint v_gather(const void *base, const vint *offsets)
{
    int32_t words[16];
    V_EACH_LANE (lane)
        memcpy(&words[lane], (const char *)base + ((const uint32_t *)offsets)[lane], sizeof *words);
#define V_FOUR(first) words[first], words[(first) + 1], words[(first) + 2], words[(first) + 3]
#if LANES == 16
    return (vint){V_FOUR(0), V_FOUR(4), V_FOUR(8), V_FOUR(12)};
#elif LANES == 8
    return (vint){V_FOUR(0), V_FOUR(4)};
#else
    return v_load_int(words);
#endif
#undef V_FOUR
}

/* Lane i of result k is word k of the 16-byte record at lane i's offset in bytes. */
V_INLINE void v_gather_records(const void *base, const vint *offsets, vint words[4])
{
    const void *records[LANES];
    V_EACH_LANE (lane)
        records[lane] = (const char *)base + ((const uint32_t *)offsets)[lane];
    v_load_records(records, words);
}

/* The first `count` lanes, for any count. */
V_INLINE vmask v_first(int32_t count)
{
    return v_less_int(v_lane_numbers(), v_int(count));
}

#endif
