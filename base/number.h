/* The one way to parse a number. Neither function depends on the locale, skips blanks, allocates or reads `end`.
 * Each returns the position after the number, or NULL if none starts at `at`; the caller judges what follows. */
#ifndef TSR_BASE_NUMBER_H
#define TSR_BASE_NUMBER_H

#include <stdint.h>

/* A decimal number with an optional sign, point and exponent, correctly rounded in the default floating-point mode.
 * One too large is infinite. Also, in any case: inf, infinity, nan, nan(...), and Microsoft's 1.#INF, 1.#IND, 1.#QNAN
 * and 1.#SNAN. */
const char *tsr_parse_double(const char *at, const char *end, double *value);

/* Decimal digits with an optional sign. NULL also if the number does not fit. */
const char *tsr_parse_int64(const char *at, const char *end, int64_t *value);

#endif
