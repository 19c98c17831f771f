/* The one way to parse a number. Neither parser depends on the locale, skips blanks, allocates or reads `end`.
 * Each returns the position after the number, or NULL if none starts at `at`; the caller judges what follows. */
#ifndef TSR_BASE_NUMBER_H
#define TSR_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { TSR_EXACT_TENS = 22 }; /* 10^22 is the last power of ten that a double holds exactly */

extern __attribute__((visibility("hidden"))) const double tsr_tens[TSR_EXACT_TENS + 1];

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

#ifdef __SSE2__
static inline __m128i tsr_first_lanes(size_t count)
{
    static const int8_t edge[32] = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1};
    return _mm_loadu_si128((const __m128i *)(edge + 16 - count));
}

/* For inner loops: as tsr_parse_double, with no branch on the count of digits, but it may give NULL for any number,
 * and does for one that has more than 15 letters before its exponent or needs more than one rounding. It stops at the
 * '#' of Microsoft's names. 24 bytes must be readable. */
static inline __attribute__((always_inline)) const char *tsr_parse_short_double(const char *at, double *value)
{
    const __m128i letters = _mm_loadu_si128((const __m128i *)at);
    __m128i digits = _mm_sub_epi8(letters, _mm_set1_epi8('0'));
    const __m128i is_digit = _mm_cmpeq_epi8(_mm_min_epu8(digits, _mm_set1_epi8(9)), digits);
    /* The next number waits for this one's length, so that is found first, as the run of letters from '-' to '9'. */
    const __m128i in_run =
        _mm_cmplt_epi8(_mm_add_epi8(letters, _mm_set1_epi8(128 - '-')), _mm_set1_epi8(-128 + '9' - '-' + 1));
    const size_t length = (uint32_t)__builtin_ctz(~(uint32_t)_mm_movemask_epi8(in_run));
    const uint32_t negative = *at == '-', others = ~(uint32_t)_mm_movemask_epi8(is_digit) ^ negative;
    const size_t point = (uint32_t)__builtin_ctz(others), next = (uint32_t)__builtin_ctz(others & (others - 1));
    if (__builtin_expect(length > 15 || point == negative || ((at[point] != '.' || next != length) && point != length),
                         0))
        return NULL;
    /* The whole part moves up into the point's lane. With zeros after the last digit, that makes an integer below
     * 10^15. Neighbours are joined to pairs, to fours and to eights. */
    const __m128i whole = tsr_first_lanes(point + 1);
    digits = _mm_and_si128(_mm_and_si128(digits, is_digit), tsr_first_lanes(length));
    digits = _mm_or_si128(_mm_and_si128(whole, _mm_slli_si128(digits, 1)), _mm_andnot_si128(whole, digits));
    const __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
    const __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
    const __m128d eights =
        _mm_cvtepi32_pd(_mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000)));
    const double exact = eights[0] * 1e8 + eights[1];
    static const double signs[2] = {1, -1};
    at += length;
    if (__builtin_expect((*at | ('a' - 'A')) != 'e', 1)) {
        *value = exact / (signs[negative] * tsr_tens[15 - point]);
        return at;
    }
    const char *first = at + 1 + (at[1] == '-' || at[1] == '+'), *after = first;
    int exponent = 0;
    for (; after < first + 4 && *after >= '0' && *after <= '9'; after++)
        exponent = 10 * exponent + (*after - '0');
    exponent = exponent * (1 - 2 * (at[1] == '-')) - (15 - (int)point);
    if (after == first || after == first + 4 || exponent < -TSR_EXACT_TENS || exponent > TSR_EXACT_TENS)
        return NULL;
    *value = signs[negative] * (exponent < 0 ? exact / tsr_tens[-exponent] : exact * tsr_tens[exponent]);
    return after;
}
#else
static inline const char *tsr_parse_short_double(const char *at, double *value)
{
    const char *after = tsr_parse_double(at, at + 24, value);
    return after && after - at <= 20 ? after : NULL;
}
#endif

#endif
