/* Four lanes of AArch64's NEON. Part of base/simd.h. */
#ifndef TSR_BASE_SIMD_NEON_H
#define TSR_BASE_SIMD_NEON_H

#include "base/simd/wide_masks.h"

#include <arm_neon.h>

/* NEON's own minimum and maximum treat NaN and signed zeros otherwise. */
V_INLINE vfloat v_min(vfloat a, vfloat b)
{
    return (vfloat)v_select_int(a < b, (vint)a, (vint)b);
}

V_INLINE vfloat v_max(vfloat a, vfloat b)
{
    return (vfloat)v_select_int(a > b, (vint)a, (vint)b);
}

V_INLINE vint v_min_int(vint a, vint b)
{
    return (vint)vminq_s32((int32x4_t)a, (int32x4_t)b);
}

V_INLINE vint v_max_int(vint a, vint b)
{
    return (vint)vmaxq_s32((int32x4_t)a, (int32x4_t)b);
}

V_INLINE vfloat v_sqrt(vfloat value)
{
    return (vfloat)vsqrtq_f32((float32x4_t)value);
}

V_INLINE vint v_round(vfloat value)
{
    return (vint)vcvtnq_s32_f32((float32x4_t)value);
}

V_INLINE uint32_t v_bits(vmask mask)
{
    return vaddvq_u32((uint32x4_t)(mask & (vint){1, 2, 4, 8}));
}

V_INLINE void v_load_records(const void *const records[LANES], vint words[4])
{
    const int32x4x2_t even = vzipq_s32(vld1q_s32(records[0]), vld1q_s32(records[2]));
    const int32x4x2_t odd = vzipq_s32(vld1q_s32(records[1]), vld1q_s32(records[3]));
    words[0] = (vint)vzip1q_s32(even.val[0], odd.val[0]), words[1] = (vint)vzip2q_s32(even.val[0], odd.val[0]);
    words[2] = (vint)vzip1q_s32(even.val[1], odd.val[1]), words[3] = (vint)vzip2q_s32(even.val[1], odd.val[1]);
}

V_INLINE void v_load_record_run(const void *first, vint words[4])
{
    const int32x4x4_t loaded = vld4q_s32(first);
    words[0] = (vint)loaded.val[0], words[1] = (vint)loaded.val[1];
    words[2] = (vint)loaded.val[2], words[3] = (vint)loaded.val[3];
}

V_INLINE void v_store_record_run(void *first, vint a, vint b, vint c)
{
    vst4q_s32(first, ((int32x4x4_t){{(int32x4_t)a, (int32x4_t)b, (int32x4_t)c, (int32x4_t)c}}));
}

V_INLINE vint v_permute(vint value, vint index)
{
    return (vint)vqtbl1q_u8((uint8x16_t)value, (uint8x16_t)((index & 3) * 0x04040404 + 0x03020100));
}

V_INLINE uint32_t v_append(void *to, uint32_t bits, vint value)
{
    /* For each mask, the numbers of its set bits, then how many there are. */
    static const int32_t orders[16][5] = {{0, 0, 0, 0, 0}, {0, 0, 0, 0, 1}, {1, 0, 0, 0, 1}, {0, 1, 0, 0, 2},
                                          {2, 0, 0, 0, 1}, {0, 2, 0, 0, 2}, {1, 2, 0, 0, 2}, {0, 1, 2, 0, 3},
                                          {3, 0, 0, 0, 1}, {0, 3, 0, 0, 2}, {1, 3, 0, 0, 2}, {0, 1, 3, 0, 3},
                                          {2, 3, 0, 0, 2}, {0, 2, 3, 0, 3}, {1, 2, 3, 0, 3}, {0, 1, 2, 3, 4}};
    v_store_int(to, v_permute(value, v_load_int(orders[bits])));
    return (uint32_t)orders[bits][4];
}

V_INLINE void v_store_bytes(uint8_t *to, vint value)
{
    const uint16x4_t shorts = vmovn_u32((uint32x4_t)value);
    const uint8x8_t bytes = vmovn_u16(vcombine_u16(shorts, shorts));
    memcpy(to, &bytes, LANES);
}

typedef struct v_byte_table {
    uint8x16x4_t low, high;
} v_byte_table;

V_INLINE v_byte_table v_byte_table_of(const uint8_t entries[128])
{
    return (v_byte_table){vld1q_u8_x4(entries), vld1q_u8_x4(entries + 64)};
}

V_INLINE vint v_look_up_bytes(const v_byte_table *table, vint indices)
{
    return (vint)vqtbx4q_u8(vqtbl4q_u8(table->low, (uint8x16_t)indices), table->high,
                            (uint8x16_t)(indices ^ 0x40404040));
}

#include "base/simd/record_table.h"

#endif
