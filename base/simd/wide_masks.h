/* Masks for instruction sets without mask registers: a lane of all ones or all zeros. Part of base/simd.h. */
#ifndef TSR_BASE_SIMD_WIDE_MASKS_H
#define TSR_BASE_SIMD_WIDE_MASKS_H

typedef vint vmask;

V_INLINE vmask v_less(vfloat a, vfloat b)
{
    return a < b;
}

V_INLINE vmask v_at_most(vfloat a, vfloat b)
{
    return a <= b;
}

V_INLINE vmask v_equal(vfloat a, vfloat b)
{
    return a == b;
}

V_INLINE vmask v_less_int(vint a, vint b)
{
    return a < b;
}

V_INLINE vmask v_equal_int(vint a, vint b)
{
    return a == b;
}

V_INLINE vmask v_and_not(vmask a, vmask b)
{
    return a & ~b;
}

V_INLINE vint v_select_int(vmask mask, vint yes, vint no)
{
    return (yes & mask) | (no & ~mask);
}

/* Writes the whole vector, with its old contents outside the mask. */
V_INLINE void v_update(void *to, vmask mask, vint value)
{
    v_store_int(to, v_select_int(mask, value, v_load_int(to)));
}

/* These two touch no memory beyond `count` lanes. The lanes that are not loaded are zero. */
V_INLINE vint v_load_first(const void *from, int32_t count)
{
    if (count >= LANES)
        return v_load_int(from);
    vint value = {0};
    memcpy(&value, from, 4 * (size_t)(count & (LANES - 1)));
    return value;
}

V_INLINE void v_store_first(void *to, int32_t count, vint value)
{
    if (count >= LANES) {
        v_store_int(to, value);
    } else {
        const vint spilled = value;
        memcpy(to, &spilled, 4 * (size_t)(count & (LANES - 1)));
    }
}

#endif
