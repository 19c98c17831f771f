/* Decimal numbers. Nearly all take one exactly rounded operation: on doubles (Clinger, "How to Read Floating Point
 * Numbers Accurately", 1990), or on 128-bit integers. The rest go to strtod, in a form that no locale changes. */
#include "base/number.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD_DIGITS = 19,      /* always fit 64 bits */
    WORD_FIVES = 27,       /* 5^27 is the last power of five below 2^63 */
    DECIDING_DIGITS = 768, /* no halfway point between two doubles has more */
};

const double tsr_tens[TSR_EXACT_TENS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                             1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const int64_t huge_exponent = INT64_C(1) << 52; /* beyond the length of any text */

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

static const char *read_sign(const char *at, const char *end, bool *negative)
{
    *negative = at < end && *at == '-';
    return at + (*negative || (at < end && *at == '+'));
}

/* Appends digits to `number`, which wraps if they are too many. */
static const char *read_digits(const char *at, const char *end, uint64_t *number)
{
    uint64_t sum = *number;
    for (; at < end && is_digit(*at); at++)
        sum = sum * 10 + (uint64_t)(*at - '0');
    *number = sum;
    return at;
}

/* The same, quicker for the long runs that follow a point. */
static const char *read_decimals(const char *at, const char *end, uint64_t *number)
{
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    while (end - at >= 8) {
        uint32_t digits;
        const int count = tsr_leading_digits(at, &digits);
        *number = *number * tens[count] + digits;
        if (count < 8)
            return at + count;
        at += 8;
    }
    return read_digits(at, end, number);
}

/* Stays at `at` unless a whole exponent follows. */
static inline const char *read_exponent(const char *at, const char *end, int64_t *exponent)
{
    *exponent = 0;
    if (at == end || (*at != 'e' && *at != 'E'))
        return at;
    bool negative;
    const char *digits = read_sign(at + 1, end, &negative), *after = digits;
    int64_t size = 0;
    for (; after < end && is_digit(*after); after++)
        if (size < huge_exponent)
            size = size * 10 + (*after - '0');
    *exponent = negative ? -size : size;
    return after == digits ? at : after;
}

/* The position after `word`, whose letters are small, in any case; or NULL. */
static const char *after_word(const char *at, const char *end, const char *word)
{
    for (; *word; word++, at++)
        if (at == end || (*at | 0x20) != *word)
            return NULL;
    return at;
}

static const char *read_name(const char *at, const char *end, double *value)
{
    const char *after = after_word(at, end, "inf");
    if (after) {
        *value = INFINITY;
        const char *longer = after_word(after, end, "inity");
        return longer ? longer : after;
    }
    after = after_word(at, end, "nan");
    *value = NAN;
    if (!after || after == end || *after != '(')
        return after;
    const char *close = after + 1;
    while (close < end && (is_digit(*close) || *close == '_' || ((*close | 0x20) >= 'a' && (*close | 0x20) <= 'z')))
        close++;
    return close < end && *close == ')' ? close + 1 : after;
}

/* What follows "1.#". The name is padded with zeros to the precision, and may have an exponent: 1.#INF00e+000. */
static const char *read_microsoft_name(const char *at, const char *end, double *value)
{
    static const char names[][5] = {"inf", "ind", "qnan", "snan"};
    for (size_t name = 0; name < sizeof names / sizeof *names; name++) {
        const char *after = after_word(at, end, names[name]);
        if (after) {
            uint64_t padding = 0;
            int64_t exponent;
            *value = name ? NAN : INFINITY;
            return read_exponent(read_digits(after, end, &padding), end, &exponent);
        }
    }
    return NULL;
}

/* The digits from `at` to `end`, without their point, times 10^exponent. */
__attribute__((noinline)) static double round_any(const char *at, const char *end, int64_t exponent)
{
    char text[DECIDING_DIGITS + 32] = "0";
    size_t length = 1;
    bool inexact = false;
    for (; at < end; at++) {
        if (*at == '.' || (*at == '0' && length == 1))
            continue;
        if (length <= DECIDING_DIGITS) {
            text[length++] = *at;
        } else {
            inexact |= *at != '0';
            exponent++;
        }
    }
    snprintf(text + length, sizeof text - length, "%de%lld", inexact, (long long)exponent - 1);
    return strtod(text, NULL);
}

/* mantissa * 10^exponent, if one rounding gives it. */
static bool round_quickly(uint64_t mantissa, int64_t exponent, double *value)
{
    const int64_t power = exponent < 0 ? -exponent : exponent;
    if (mantissa <= UINT64_C(1) << 53 && power <= TSR_EXACT_TENS) {
        const double exact = (double)(int64_t)mantissa;
        *value = exponent < 0 ? exact / tsr_tens[power] : exact * tsr_tens[power];
        return true;
    }
#ifdef __SIZEOF_INT128__
    if (mantissa && exponent < 0 && power <= WORD_FIVES) {
        /* 10^-n is 5^-n * 2^-n. The quotient gets 62 or 63 bits, the last of which says whether anything remains. */
        uint64_t fives = 1, square = 5;
        for (int64_t bits = power; bits; bits >>= 1, square *= square)
            fives *= bits & 1 ? square : 1;
        const int shift = 62 + __builtin_clzll(mantissa) - __builtin_clzll(fives);
        const unsigned __int128 dividend = (unsigned __int128)mantissa << shift;
        const uint64_t quotient = (uint64_t)(dividend / fives);
        const uint64_t scale_bits = (uint64_t)(1023 - shift - power) << 52;
        double scale;
        memcpy(&scale, &scale_bits, sizeof scale);
        *value = (double)(int64_t)(quotient | (quotient * fives != (uint64_t)dividend)) * scale;
        return true;
    }
#endif
    return false;
}

/* Whether the digits from `at` to `end` fit 64 bits, leading zeros and a point aside. */
static bool fits_word(const char *at, const char *end)
{
    if (end - at <= WORD_DIGITS)
        return true;
    while (at < end && (*at == '0' || *at == '.'))
        at++;
    return end - at - (memchr(at, '.', (size_t)(end - at)) != NULL) <= WORD_DIGITS;
}

static const char *read_magnitude(const char *start, const char *end, double *value)
{
    uint64_t mantissa = 0;
    const char *point = read_digits(start, end, &mantissa), *at = point;
    int64_t decimals = 0, exponent;
    if (at < end && *at == '.') {
        at = read_decimals(point + 1, end, &mantissa);
        decimals = at - point - 1;
        const char *after = NULL;
        if (!decimals && mantissa == 1 && at < end && *at == '#' && (after = read_microsoft_name(at + 1, end, value)))
            return after;
    }
    if (point == start && !decimals)
        return read_name(start, end, value);
    const char *after = read_exponent(at, end, &exponent);
    if (!fits_word(start, at) || !round_quickly(mantissa, exponent - decimals, value))
        *value = round_any(start, at, exponent - decimals);
    return after;
}

const char *tsr_parse_double(const char *at, const char *end, double *value)
{
    bool negative;
    double magnitude = 0;
    at = read_magnitude(read_sign(at, end, &negative), end, &magnitude);
    if (at)
        *value = negative ? -magnitude : magnitude;
    return at;
}

const char *tsr_parse_int64(const char *at, const char *end, int64_t *value)
{
    bool negative;
    uint64_t magnitude = 0;
    const char *digits = read_sign(at, end, &negative), *after = read_digits(digits, end, &magnitude);
    if (after == digits || !fits_word(digits, after) || magnitude > (uint64_t)INT64_MAX + negative)
        return NULL;
    *value = negative && magnitude ? -(int64_t)(magnitude - 1) - 1 : (int64_t)magnitude;
    return after;
}
