/* A driver that draws with the CPU renderer, so that its pictures are exact, and that a test can hold back or break. */
#ifndef TSR_TESTS_GPU_FAKE_DRIVER_H
#define TSR_TESTS_GPU_FAKE_DRIVER_H

#include "runtime/runtime.h"
#include "tests/support/drawing.h"

typedef enum fake_call { FAKE_OPEN, FAKE_DRAW, FAKE_READ, FAKE_CALLS } fake_call;

/* One for each adapter. */
typedef struct fake_gpu {
    atomic_uint calls[FAKE_CALLS]; /* that have begun */
    atomic_bool held[FAKE_CALLS];  /* calls do not return meanwhile */
    struct {
        tsr_status status;
        uint32_t from; /* the number of the first call that gives it */
    } faults[FAKE_CALLS];
    atomic_bool is_open;
} fake_gpu;

enum { FAKE_GPUS = 3, FAKE_SIDE = 96 };

extern fake_gpu fake_gpus[FAKE_GPUS];

/* Makes them as new. */
void reset_fake_gpus(void);

tsr_choice fake_choice(uint32_t count, bool with_workers);

/* Waits until so many such calls have begun. */
void await_calls(const fake_gpu *gpu, fake_call call, uint32_t count);

#endif
