/* The machine as a runtime sees it, where its threads and pages really are, and what remote memory costs.
 *
 * CPUs and NUMA nodes go by the kernel's numbers, which may be sparse. An `index` counts from 0 without gaps. */
#ifndef TESSERA_NUMA_H
#define TESSERA_NUMA_H

#include <tessera/common.h>

#define TSR_MAX_NODES 1024

typedef struct tsr_topology tsr_topology;

/* The counts give the range of each getter's index. Text lasts as long as the topology. */
typedef struct tsr_topology_info {
    size_t struct_size;
    uint32_t nodes, gpus, threads, groups;
    uint32_t cpus, cores, caches; /* the usable CPUs, and the cores and L3 caches that they lie in */
    bool is_this_machine;
    double cpu_quota; /* how many CPUs' time the cgroup allows; 0: no limit */
    /* Why the kernel refused to bind threads, or to place memory; NULL if it did not. */
    const char *binding_refusal, *placement_refusal;
} tsr_topology_info;

typedef struct tsr_node_info {
    size_t struct_size;
    uint32_t number;
    uint32_t cpus;             /* usable ones */
    uint64_t memory_bytes;     /* 0 if it has none, or none that this process may use */
    const uint32_t *distances; /* to the node of each index, as the firmware gives them: 10 is local */
} tsr_node_info;

typedef struct tsr_cpu_info {
    size_t struct_size;
    uint32_t number, node;
    uint32_t core, cache;    /* indices; without an L3 cache, a node's CPUs count as sharing one */
    uint64_t cache_bytes[3]; /* L1 data, L2 and L3; 0 if unknown */
} tsr_cpu_info;

typedef struct tsr_gpu_info {
    size_t struct_size;
    const char *name, *pci_address;
    uint32_t node;        /* the nearest one that has usable CPUs: where threads that drive the GPU belong */
    const char *backends; /* that reach it, such as "vulkan,egl"; empty if none does */
    bool software;        /* a driver on the CPU, which only a runtime with devices lists */
} tsr_gpu_info;

typedef enum tsr_binding {
    TSR_BOUND_NOWHERE = 0, /* the thread may run on any usable CPU */
    TSR_BOUND_TO_NODE = 1,
    TSR_BOUND_TO_CACHE = 2,
    TSR_BOUND_TO_CPU = 3,
} tsr_binding;

/* Thread i is the worker i of a frame's statistics. */
typedef struct tsr_thread_info {
    size_t struct_size;
    const char *role; /* "worker", which draws and composites in turn; or a device's "draw", "read" or "composite" */
    uint32_t group, node;
    uint32_t cpu;         /* where it is pinned; or else the CPU that it was counted on */
    uint32_t memory_node; /* its own node, or the nearest that has memory */
    tsr_binding binding;  /* as planned */
    bool bound;           /* the kernel confirms that binding */
    bool pinned;          /* bound, and to one CPU */
} tsr_thread_info;

/* From the CPUs of one node to the memory of another, or the same. */
typedef struct tsr_link_info {
    size_t struct_size;
    uint32_t threads; /* that read and wrote together */
    uint64_t buffer_bytes;
    double read_bytes_per_second, write_bytes_per_second;
    double latency_ns;   /* of one thread's dependent loads */
    double placed_share; /* of the buffer's pages that the kernel has on the memory node; negative if it will not say */
} tsr_link_info;

typedef enum tsr_memory_kind {
    TSR_MEMORY_GEOMETRY = 0,
    TSR_MEMORY_LAYERS = 1,
    TSR_MEMORY_PICTURE = 2,
} tsr_memory_kind;

/* Takes a snapshot, which the caller owns and which does not need the runtime. It looks for GPUs, and asks the kernel
 * where each thread may run. A model's runtime has one thread. Any thread. */
TSR_API tsr_status tsr_topology_create(tsr_runtime *runtime, tsr_topology **topology, tsr_error *error);

/* Accepts NULL. Any thread. */
TSR_API void tsr_topology_destroy(tsr_topology *topology);

/* Any thread. */
TSR_API tsr_status tsr_topology_get_info(const tsr_topology *topology, tsr_topology_info *info, tsr_error *error);
TSR_API tsr_status tsr_topology_get_node(const tsr_topology *topology, uint32_t index, tsr_node_info *info,
                                         tsr_error *error);
TSR_API tsr_status tsr_topology_get_cpu(const tsr_topology *topology, uint32_t index, tsr_cpu_info *info,
                                        tsr_error *error);
TSR_API tsr_status tsr_topology_get_gpu(const tsr_topology *topology, uint32_t index, tsr_gpu_info *info,
                                        tsr_error *error);
TSR_API tsr_status tsr_topology_get_thread(const tsr_topology *topology, uint32_t index, tsr_thread_info *info,
                                           tsr_error *error);

/* Measures, for a fraction of a second, with all of the runtime's workers on `cpu_node` and a buffer on `memory_node`
 * that is several times their caches. The runtime should be otherwise idle, and must be of this machine. Any thread. */
TSR_API tsr_status tsr_runtime_measure_link(tsr_runtime *runtime, uint32_t cpu_node, uint32_t memory_node,
                                            tsr_link_info *link, tsr_error *error);

/* Waits for the frame, and asks the kernel where the memory of one kind lies that one worker uses: the copy of the
 * scene's meshes that it reads, its own tile and its group's layers, or the picture. `bytes` has TSR_MAX_NODES entries,
 * by node number. Pages that were never touched are nowhere; of a large array, a sample is asked for. Gives
 * TSR_ERROR_UNSUPPORTED if the kernel will not say. Any thread. */
TSR_API tsr_status tsr_frame_locate_memory(tsr_frame *frame, uint32_t worker, tsr_memory_kind kind, uint64_t *bytes,
                                           tsr_error *error);

#endif
