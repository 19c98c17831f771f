/* Eight lanes of AVX2. Part of base/simd.h. */
#ifndef TSR_BASE_SIMD_AVX2_H
#define TSR_BASE_SIMD_AVX2_H

#include "base/simd/wide_masks.h"

#include <immintrin.h>

V_INLINE vfloat v_min(vfloat a, vfloat b)
{
    return _mm256_min_ps(a, b);
}

V_INLINE vfloat v_max(vfloat a, vfloat b)
{
    return _mm256_max_ps(a, b);
}

V_INLINE vint v_min_int(vint a, vint b)
{
    return (vint)_mm256_min_epi32((__m256i)a, (__m256i)b);
}

V_INLINE vint v_max_int(vint a, vint b)
{
    return (vint)_mm256_max_epi32((__m256i)a, (__m256i)b);
}

V_INLINE vfloat v_sqrt(vfloat value)
{
    return _mm256_sqrt_ps(value);
}

V_INLINE vint v_round(vfloat value)
{
    return (vint)_mm256_cvtps_epi32(value);
}

V_INLINE uint32_t v_bits(vmask mask)
{
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
}

/* Transposes the 4x4 words in each half. */
V_INLINE void v_transpose(const __m256 rows[4], vint words[4])
{
    const __m256 low01 = _mm256_unpacklo_ps(rows[0], rows[1]), high01 = _mm256_unpackhi_ps(rows[0], rows[1]);
    const __m256 low23 = _mm256_unpacklo_ps(rows[2], rows[3]), high23 = _mm256_unpackhi_ps(rows[2], rows[3]);
    words[0] = (vint)_mm256_shuffle_ps(low01, low23, 0x44), words[1] = (vint)_mm256_shuffle_ps(low01, low23, 0xee);
    words[2] = (vint)_mm256_shuffle_ps(high01, high23, 0x44), words[3] = (vint)_mm256_shuffle_ps(high01, high23, 0xee);
}

V_INLINE void v_load_records(const void *const records[LANES], vint words[4])
{
    const __m256 rows[4] = {_mm256_loadu2_m128(records[4], records[0]), _mm256_loadu2_m128(records[5], records[1]),
                            _mm256_loadu2_m128(records[6], records[2]), _mm256_loadu2_m128(records[7], records[3])};
    v_transpose(rows, words);
}

V_INLINE void v_load_record_run(const void *first, vint words[4])
{
    const void *records[LANES];
    V_EACH_LANE (lane)
        records[lane] = (const char *)first + 16 * (size_t)lane;
    v_load_records(records, words);
}

V_INLINE void v_store_record_run(void *first, vint a, vint b, vint c)
{
    vint rows[4];
    v_transpose((const __m256[4]){(__m256)a, (__m256)b, (__m256)c, (__m256)c}, rows);
#pragma GCC unroll 4
    for (int row = 0; row < 4; row++)
        _mm256_storeu2_m128i((__m128i *)first + row + 4, (__m128i *)first + row, (__m256i)rows[row]);
}

V_INLINE vint v_permute(vint value, vint index)
{
    return (vint)_mm256_permutevar8x32_epi32((__m256i)value, (__m256i)index);
}

/* For each 8-bit mask, the numbers of its set bits, a byte each. */
#define V_PLACE(bits, lane) ((uint64_t)((bits) >> (lane)&1) * (lane) << 8 * __builtin_popcount((bits) % (1 << (lane))))
#define V_ORDER_1(bits)                                                                                                \
    V_PLACE(bits, 1) | V_PLACE(bits, 2) | V_PLACE(bits, 3) | V_PLACE(bits, 4) | V_PLACE(bits, 5) | V_PLACE(bits, 6) |  \
        V_PLACE(bits, 7)
#define V_ORDER_4(bits) V_ORDER_1(bits), V_ORDER_1((bits) + 1), V_ORDER_1((bits) + 2), V_ORDER_1((bits) + 3)
#define V_ORDER_16(bits) V_ORDER_4(bits), V_ORDER_4((bits) + 4), V_ORDER_4((bits) + 8), V_ORDER_4((bits) + 12)
#define V_ORDER_64(bits) V_ORDER_16(bits), V_ORDER_16((bits) + 16), V_ORDER_16((bits) + 32), V_ORDER_16((bits) + 48)
static const uint64_t v_orders[256] = {V_ORDER_64(0), V_ORDER_64(64), V_ORDER_64(128), V_ORDER_64(192)};

V_INLINE uint32_t v_append(void *to, uint32_t bits, vint value)
{
    v_store_int(to, v_permute(value, (vint)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&v_orders[bits]))));
    return (uint32_t)__builtin_popcount(bits);
}

V_INLINE void v_store_bytes(uint8_t *to, vint value)
{
    const __m128i shorts =
        _mm_packus_epi32(_mm256_castsi256_si128((__m256i)value), _mm256_extracti128_si256((__m256i)value, 1));
    _mm_storel_epi64((__m128i *)to, _mm_packus_epi16(shorts, shorts));
}

/* A byte shuffle reads 16 entries, and gives zero for a negative index. With each row of the table stored as its
 * difference from the row before, the rows up to an index's own combine to its entry. */
typedef struct v_byte_table {
    __m256i differences[8];
} v_byte_table;

V_INLINE v_byte_table v_byte_table_of(const uint8_t entries[128])
{
    v_byte_table table;
    __m256i before = _mm256_setzero_si256();
#pragma GCC unroll 8
    for (int row = 0; row < 8; row++) {
        const __m256i here = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)entries + row));
        table.differences[row] = here ^ before;
        before = here;
    }
    return table;
}

V_INLINE vint v_look_up_bytes(const v_byte_table *table, vint indices)
{
    __m256i entries = _mm256_setzero_si256(), left = (__m256i)indices;
#pragma GCC unroll 8
    for (int row = 0; row < 8; row++) {
        entries ^= _mm256_shuffle_epi8(table->differences[row], left);
        left = _mm256_sub_epi8(left, _mm256_set1_epi8(16));
    }
    return (vint)entries;
}

#include "base/simd/record_table.h"

#endif
