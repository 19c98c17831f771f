/* Where workers go: a pure function of a machine and a request. */
#ifndef TSR_NUMA_LAYOUT_H
#define TSR_NUMA_LAYOUT_H

#include "numa/machine.h"
#include "numa/memory.h"

typedef struct tsr_seat {
    uint32_t cpu, node, group;
} tsr_seat;

/* A group's workers have consecutive numbers. */
typedef struct tsr_group {
    uint32_t first_worker, worker_count;
    tsr_policy local; /* the nodes of its workers */
} tsr_group;

typedef struct tsr_layout {
    tsr_seat *seats; /* one for each worker */
    tsr_group *groups;
    uint32_t worker_count, group_count;
    /* Workers that fill the cores get a CPU each. Fewer may run anywhere on their nodes, so that two processes do not
     * crowd onto the same cores. */
    bool pinned;
    bool oversubscribed;    /* more workers than CPUs */
    tsr_policy interleaved; /* the nodes of all workers */
} tsr_layout;

/* No `threads` means one for each CPU, and no `groups` one for each node in use. */
tsr_status tsr_layout_plan(const tsr_machine *machine, uint32_t threads, uint32_t groups, tsr_layout *layout,
                           tsr_error *error);
void tsr_layout_free(tsr_layout *layout);

#endif
