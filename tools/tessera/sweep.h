/* bench --sweep: the same frames on 1, 2, 4, ... threads. */
#ifndef TSR_TOOLS_SWEEP_H
#define TSR_TOOLS_SWEEP_H

#include "tools/tessera/stage.h"

enum { MAX_SWEEP_STEPS = 13 };
_Static_assert(1 << (MAX_SWEEP_STEPS - 1) >= TSR_MAX_THREADS, "raise MAX_SWEEP_STEPS");

typedef struct sweep_step {
    uint32_t threads, groups;
    bool oversubscribed; /* more threads than the usable CPUs, or than their quota pays for */
    double frame_ms;     /* the mean of the median round */
    double spread_ms;    /* the standard deviation of the rounds' means */
    double speedup, efficiency;
} sweep_step;

typedef struct sweep {
    size_t count;
    sweep_step steps[MAX_SWEEP_STEPS];
} sweep;

/* Goes up to the stage's own thread count. It unloads the stage first, to hold one scene at a time. */
tsr_status measure_sweep(stage *set, sweep *found, tsr_error *error);

#endif
