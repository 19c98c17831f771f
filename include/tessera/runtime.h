/* The runtime: the pinned workers that load, build and draw. A process may hold several. */
#ifndef TESSERA_RUNTIME_H
#define TESSERA_RUNTIME_H

#include <tessera/common.h>

/* Where memory goes on a NUMA machine. A full node spills over to the others, and a refusal by the kernel is no error.
 */
typedef enum tsr_placement {
    /* Layers are local and the picture interleaved. A mesh is replicated if it takes at most an eighth of each node's
     * free memory, and otherwise interleaved. */
    TSR_PLACEMENT_AUTO = 0,
    TSR_PLACEMENT_NONE = 1,       /* no policy; as the runtime's `placement`, no binding of threads either */
    TSR_PLACEMENT_LOCAL = 2,      /* layers on their group's node; shared data on the node that first writes it */
    TSR_PLACEMENT_INTERLEAVE = 3, /* page by page over the workers' nodes */
    TSR_PLACEMENT_REPLICATE = 4,  /* geometry only: a copy on each of the workers' nodes */
    TSR_PLACEMENT_REMOTE = 5,     /* wrong on purpose: on the node farthest from whoever uses it */
} tsr_placement;

typedef enum tsr_grouping {
    TSR_GROUP_BY_NODE = 0,
    TSR_GROUP_BY_L3 = 1,
} tsr_grouping;

typedef struct tsr_runtime_desc {
    size_t struct_size;
    uint32_t threads;    /* 0: one for each usable CPU, or as many as a cgroup's CPU quota pays for. May exceed both. */
    uint32_t groups;     /* 0: as `group_by` says. More than `threads` gives a group to each thread. */
    const char *backend; /* a tsr_backend_name; NULL or "auto": the best one here */
    const char *isa;     /* a tsr_isa_name; NULL or "auto": the fastest that this CPU runs */
    uint32_t latency;    /* how many earlier frames may be unfinished when a submit returns */
    /* Not 0: model a machine of this many cores, in `groups` groups (0: of eight cores each). Frames are planned for
     * that machine, run a task at a time on one thread, and report `modelled_ms`. `threads` must be 0. */
    uint32_t model_cores;
    tsr_grouping group_by; /* a group for each NUMA node, or each L3 cache, in use; `groups` must be 0 */
    /* The usable CPUs, as a list such as "0-7,16". NULL: the calling thread's affinity mask, which an OpenMP host may
     * have narrowed to one core. */
    const char *cpus;
    bool pin; /* give each worker one CPU even if they do not fill the cores */
    /* Plan for another machine: an hwloc synthetic string such as "pack:2 numa:1 core:8 pu:2", or the path of an hwloc
     * XML file. Nothing is then bound or placed. */
    const char *topology;
    /* `placement` holds for each kind of memory whose own is TSR_PLACEMENT_AUTO. A mesh is placed by the runtime that
     * builds it. */
    tsr_placement placement, geometry_placement, layer_placement, picture_placement;
} tsr_runtime_desc;

typedef struct tsr_runtime_info {
    size_t struct_size;
    uint32_t threads, groups;
    const char *backend, *isa; /* in static storage */
} tsr_runtime_info;

/* Starts the workers, which sleep while there is nothing to do. `desc` may be NULL. The caller owns the runtime.
 * Any thread; that thread's affinity and memory policy are left as they are. */
TSR_API tsr_status tsr_runtime_create(const tsr_runtime_desc *desc, tsr_runtime **runtime, tsr_error *error);

/* Cancels unfinished frames, stops the workers and frees all of the runtime's frames, released or not. Meshes and
 * scenes live on. Accepts NULL. Any thread, while no other call uses the runtime or its frames. */
TSR_API void tsr_runtime_destroy(tsr_runtime *runtime);

/* What the desc's defaults came to. Any thread. */
TSR_API tsr_status tsr_runtime_get_info(const tsr_runtime *runtime, tsr_runtime_info *info, tsr_error *error);

/* The names of this build's back ends, instruction sets and splits, in static storage; NULL past the last.
 * Any thread. */
TSR_API const char *tsr_backend_name(size_t index);
TSR_API const char *tsr_isa_name(size_t index);
TSR_API const char *tsr_split_name(size_t index);

/* The name of the tsr_placement with this value, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_placement_name(size_t index);

/* Whether this build and this CPU run the named instruction set. Any thread. */
TSR_API bool tsr_isa_usable(const char *name);

#endif
