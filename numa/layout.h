/* Where workers and memory go: a pure function of a machine and a request. */
#ifndef TSR_NUMA_LAYOUT_H
#define TSR_NUMA_LAYOUT_H

#include "numa/machine.h"
#include "numa/memory.h"

#include <tessera/runtime.h>

typedef struct tsr_seat {
    uint32_t cpu, node, cache, group;
    uint32_t node_index;    /* into the layout's distances */
    uint32_t memory_node;   /* its node, or the nearest with memory */
    uint32_t geometry_node; /* whose copy of a replicated mesh it reads */
    tsr_policy own;         /* for what only this worker touches */
} tsr_seat;

/* A group's workers have consecutive numbers. */
typedef struct tsr_group {
    uint32_t first_worker, worker_count;
    tsr_policy layers;
} tsr_group;

typedef enum tsr_replication { TSR_REPLICATE_NEVER, TSR_REPLICATE_IF_IT_FITS, TSR_REPLICATE_ALWAYS } tsr_replication;

typedef struct tsr_layout {
    tsr_seat *seats; /* one for each worker */
    tsr_group *groups;
    uint32_t worker_count, group_count;
    uint32_t node_count, *distances; /* a copy of the machine's */
    tsr_binding binding;
    bool may_spin;          /* false where a spinning worker would use up another's CPU or quota */
    tsr_policy interleaved; /* for what all workers use for a while, such as a file's contents */
    tsr_policy geometry, picture;
    tsr_replication replication;
    tsr_policy replicas; /* the seats' geometry nodes */
} tsr_layout;

/* Reads the request's threads, groups, group_by, pin and placements. Where the workers do not fill the machine, dealing
 * begins at the CPU numbered `start`, so that different processes begin at different places. */
tsr_status tsr_layout_plan(const tsr_machine *machine, const tsr_runtime_desc *request, uint32_t start,
                           tsr_layout *layout, tsr_error *error);
void tsr_layout_free(tsr_layout *layout);

/* The second half of the plan, once the workers have their seats and groups. */
void tsr_layout_place_memory(const tsr_machine *machine, const tsr_runtime_desc *request, tsr_layout *layout);

/* Whether a binding lets the thread in this seat run on a usable CPU. */
bool tsr_seat_allows(tsr_binding binding, const tsr_seat *seat, const tsr_cpu *cpu);

#endif
