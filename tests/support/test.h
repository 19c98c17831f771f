/* What every test program includes: cmocka, a check that shows Tessera's message, and seeded random numbers. */
#ifndef TSR_TESTS_TEST_H
#define TSR_TESTS_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <tessera/tessera.h>

/* `call` may pass &error, which this declares. */
#define assert_ok(call)                                                                                                \
    do {                                                                                                               \
        tsr_error error = {0};                                                                                         \
        if ((call) != TSR_OK)                                                                                          \
            fail_msg("%s: %s", #call, error.message);                                                                  \
    } while (0)

/* SplitMix64. */
static inline uint64_t random_bits(uint64_t *seed)
{
    uint64_t bits = *seed += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

static inline uint32_t random_below(uint64_t *seed, uint32_t bound)
{
    return (uint32_t)(random_bits(seed) % bound);
}

static inline double random_between(uint64_t *seed, double low, double high)
{
    return low + (high - low) * (double)(random_bits(seed) >> 11) / 0x1p53;
}

#endif
