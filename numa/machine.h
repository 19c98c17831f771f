/* The machine's topology as plain data, so that placement is a pure function of it. */
#ifndef TSR_NUMA_MACHINE_H
#define TSR_NUMA_MACHINE_H

#include <tessera/numa.h>

/* CPUs and nodes go by the kernel's numbers, which may be sparse. */
typedef struct tsr_cpu {
    uint32_t number, node;
    uint32_t core, cache; /* indices among the usable cores and L3 caches */
    uint32_t sibling;     /* 0 for the first usable CPU of a core, 1 for the next, ... */
    uint64_t cache_bytes[3];
} tsr_cpu;

typedef struct tsr_numa_node {
    uint32_t number;
    uint64_t memory_bytes; /* 0 if it has none that this process may use */
} tsr_numa_node;

typedef struct tsr_gpu {
    char name[96], pci_address[24];
    uint32_t node; /* where its PCI device is attached, which may have no usable CPU */
} tsr_gpu;

typedef struct tsr_machine {
    tsr_cpu *cpus; /* the usable ones, at least one; those of a core, a cache and a node are consecutive */
    uint32_t cpu_count;
    tsr_numa_node *nodes; /* by rising number */
    uint32_t node_count;
    uint32_t *distances; /* between the nodes of two indices, a row for each */
    tsr_gpu *gpus;
    uint32_t gpu_count;
    bool is_this_machine;
    double cpu_quota; /* 0: no limit */
} tsr_machine;

typedef struct tsr_machine_query {
    const char *topology, *cpus; /* as in tsr_runtime_desc */
    bool with_gpus;              /* which takes a scan of the PCI buses */
} tsr_machine_query;

/* Asks hwloc. On failure too, the machine must be freed. */
tsr_status tsr_machine_discover(tsr_machine *machine, const tsr_machine_query *query, tsr_error *error);
void tsr_machine_free(tsr_machine *machine);

/* node_count if there is no such node. */
uint32_t tsr_machine_node_index(const tsr_machine *machine, uint32_t number);
uint32_t tsr_machine_cpus_on(const tsr_machine *machine, uint32_t number);
uint32_t tsr_machine_distance(const tsr_machine *machine, uint32_t from, uint32_t to);

typedef enum tsr_node_search { TSR_NEAREST_MEMORY, TSR_FARTHEST_MEMORY, TSR_NEAREST_CPUS } tsr_node_search;

/* Among equals it takes the next after `from`, so that different nodes get different answers. `from` itself if no node
 * qualifies. */
uint32_t tsr_machine_find_node(const tsr_machine *machine, uint32_t from, tsr_node_search search);

#endif
