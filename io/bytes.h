/* Unaligned numbers in either byte order. */
#ifndef TSR_IO_BYTES_H
#define TSR_IO_BYTES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define TSR_BIG_ENDIAN_HOST (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

static inline uint16_t tsr_load16(const char *at, bool swap)
{
    uint16_t bits;
    memcpy(&bits, at, sizeof bits);
    return swap ? __builtin_bswap16(bits) : bits;
}

static inline uint32_t tsr_load32(const char *at, bool swap)
{
    uint32_t bits;
    memcpy(&bits, at, sizeof bits);
    return swap ? __builtin_bswap32(bits) : bits;
}

static inline uint64_t tsr_load64(const char *at, bool swap)
{
    uint64_t bits;
    memcpy(&bits, at, sizeof bits);
    return swap ? __builtin_bswap64(bits) : bits;
}

static inline float tsr_load_float(const char *at, bool swap)
{
    const uint32_t bits = tsr_load32(at, swap);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline double tsr_load_double(const char *at, bool swap)
{
    const uint64_t bits = tsr_load64(at, swap);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
