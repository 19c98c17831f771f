/* Crews: the few workers of one group that share a queue of tasks, so that no cache line is written by all workers. */
#ifndef TSR_RUNTIME_CREWS_H
#define TSR_RUNTIME_CREWS_H

#include "numa/layout.h"

typedef struct tsr_crews {
    uint32_t count;
    uint32_t stealing_count; /* the first ones; each of the others is a device */
    uint32_t *of_seat;
    uint32_t *victims; /* for each that steals, all those in the order that it takes tasks from them: itself first */
} tsr_crews;

tsr_status tsr_crews_form(tsr_crews *crews, const tsr_layout *layout, uint32_t device_count, tsr_error *error);
void tsr_crews_free(tsr_crews *crews);

#endif
