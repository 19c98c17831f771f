/* The machine's topology as plain data, so that placement is a pure function of it. */
#ifndef TSR_NUMA_MACHINE_H
#define TSR_NUMA_MACHINE_H

#include <tessera/common.h>

/* CPUs and nodes go by the kernel's numbers, which may be sparse. */
typedef struct tsr_cpu {
    uint32_t number;
    uint32_t node;    /* the nearest node whose memory this process may use */
    uint32_t sibling; /* 0 for the first usable CPU of a core, 1 for the next, ... */
} tsr_cpu;

typedef struct tsr_machine {
    tsr_cpu *cpus; /* the usable ones, at least one, in topological order */
    uint32_t cpu_count;
} tsr_machine;

/* Asks hwloc, and keeps the CPUs in the calling thread's affinity mask. */
tsr_status tsr_machine_discover(tsr_machine *machine, tsr_error *error);
void tsr_machine_free(tsr_machine *machine);

#endif
