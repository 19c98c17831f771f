/* The clock behind every time that Tessera reports. */
#ifndef TSR_BASE_CLOCK_H
#define TSR_BASE_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline int64_t tsr_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static inline double tsr_ms(int64_t ns)
{
    return (double)ns / 1e6;
}

#endif
