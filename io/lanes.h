/* Sixteen letters at a time, in the vectors that every x86-64 and ARM64 has. A comparison gives -1 where it holds. */
#ifndef TSR_IO_LANES_H
#define TSR_IO_LANES_H

#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    TSR_LANES = 16,
    TSR_MOST_LANE_STEPS = 127, /* that a count in a lane may take */
};

typedef int8_t tsr_lanes __attribute__((vector_size(TSR_LANES)));

static inline tsr_lanes tsr_lanes_at(const char *at)
{
    tsr_lanes letters;
    memcpy(&letters, at, sizeof letters);
    return letters;
}

/* As tsr_is_space. */
static inline tsr_lanes tsr_lanes_space(tsr_lanes letters)
{
    typedef uint8_t bytes __attribute__((vector_size(TSR_LANES)));
    return (bytes)letters <= ' ';
}

/* Of the lanes as unsigned bytes. */
static inline uint32_t tsr_lanes_sum(tsr_lanes lanes)
{
    uint32_t sum = 0;
    for (int lane = 0; lane < TSR_LANES; lane++)
        sum += (uint8_t)lanes[lane];
    return sum;
}

/* A comparison's outcome, with the first lane in the lowest bit. */
static inline uint64_t tsr_lanes_bits(tsr_lanes holds)
{
#ifdef __SSE2__
    return (uint32_t)_mm_movemask_epi8((__m128i)holds);
#else
    const tsr_lanes bits = holds & (tsr_lanes){1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128};
    uint64_t halves[2];
    memcpy(halves, &bits, sizeof halves);
    return halves[0] * 0x0101010101010101U >> 56 | halves[1] * 0x0101010101010101U >> 56 << 8;
#endif
}

#endif
