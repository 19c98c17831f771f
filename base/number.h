/* The one way to parse a number. Neither parser depends on the locale, skips blanks, allocates or reads `end`.
 * Each returns the position after the number, or NULL if none starts at `at`; the caller judges what follows. */
#ifndef TSR_BASE_NUMBER_H
#define TSR_BASE_NUMBER_H

#include <stdint.h>
#include <string.h>

/* A decimal number with an optional sign, point and exponent, correctly rounded in the default floating-point mode.
 * One too large is infinite. Also, in any case: inf, infinity, nan, nan(...), and Microsoft's 1.#INF, 1.#IND, 1.#QNAN
 * and 1.#SNAN. */
const char *tsr_parse_double(const char *at, const char *end, double *value);

/* Decimal digits with an optional sign. NULL also if the number does not fit. */
const char *tsr_parse_int64(const char *at, const char *end, int64_t *value);

/* For inner loops, without a branch for each digit: how many of the eight bytes at `at` are leading digits, and their
 * value. All eight must be readable. */
static inline int tsr_leading_digits(const char *at, uint32_t *value)
{
    const uint64_t each = 0x0101010101010101U;
    uint64_t bytes;
    memcpy(&bytes, at, sizeof bytes);
    bytes = (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(bytes) : bytes) ^ '0' * each;
    const uint64_t others = (bytes | (bytes + (0x80 - 10) * each)) & 0x80 * each;
    const int count = others ? __builtin_ctzll(others) / 8 : 8;
    /* Drop what follows the digits, then join neighbours: to pairs, to fours, to eight. */
    bytes = count ? bytes << (64 - 8 * count) : 0;
    bytes = (bytes * 10 + (bytes >> 8)) & 0x00ff00ff00ff00ffU;
    bytes = (bytes * 100 + (bytes >> 16)) & 0x0000ffff0000ffffU;
    *value = (uint32_t)(bytes * 10000 + (bytes >> 32));
    return count;
}

#endif
