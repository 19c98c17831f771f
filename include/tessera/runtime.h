/* The runtime: the pinned workers that load, build and draw. A process may hold several. */
#ifndef TESSERA_RUNTIME_H
#define TESSERA_RUNTIME_H

#include <tessera/renderer.h>

/* Where memory goes on a NUMA machine. A full node spills over to the others, and a refusal by the kernel is no error.
 */
typedef enum tsr_placement {
    /* Layers are local and the picture interleaved. A mesh is replicated if it takes at most an eighth of each node's
     * free memory, and otherwise interleaved. A volume is interleaved. */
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
    uint32_t threads; /* 0: one for each usable CPU, or as many as a cgroup's CPU quota pays for. May exceed both. */
    uint32_t groups;  /* 0: as `group_by` says. More than `threads` gives a group to each thread. */
    /* A tsr_backend_name. NULL or "auto": what the environment's TESSERA_BACKEND names, else the hardware GPUs, else
     * "cpu"; for an OpenGL `renderer`, a software driver in place of that. "osmesa" runs `threads` contexts. */
    const char *backend;
    const char *isa;  /* a tsr_isa_name; NULL or "auto": the fastest that this CPU runs */
    uint32_t latency; /* how many earlier frames may be unfinished when a submit returns */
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
    /* GPUs by their indices in the topology, such as "0,1". One may repeat, and "cpu" adds the workers. NULL: all
     * hardware GPUs of the back end, or else its first software device. */
    const char *devices;
    uint64_t device_memory_bytes; /* that geometry may take on each; 0: most of what the device has */
    double device_timeout_ms; /* after which one that shows no progress is given up; 0: 10 s, or 10 min in software */
    bool validate;            /* run Vulkan's validation layer or OpenGL's debug output, and log what they find */
    tsr_log_callback *log;
    void *log_context;
    const tsr_renderer_desc *renderer; /* the application's own drawing, in place of scenes */
    /* tsr_frame_submit draws on its caller's thread, before it returns; the workers only load, composite and filter.
     * Only with the back end "cpu". */
    bool draw_on_caller;
} tsr_runtime_desc;

typedef struct tsr_runtime_info {
    size_t struct_size;
    uint32_t threads, groups;  /* of the workers */
    const char *backend, *isa; /* in static storage; with devices, the first one's back end */
    uint32_t devices;          /* each is a further group, with a draw, a read and a composite thread */
} tsr_runtime_info;

#define TSR_NO_GPU 0xFFFFFFFFU

typedef struct tsr_device_info {
    size_t struct_size;
    uint32_t gpu;               /* its index in the topology; TSR_NO_GPU for an OSMesa context */
    const char *backend, *name; /* these and `failure` last as long as the runtime */
    const char *failure;        /* why it was given up, and others draw in its place; NULL while it works */
} tsr_device_info;

/* Starts the workers, which sleep while there is nothing to do. `desc` may be NULL. The caller owns the runtime.
 * Any thread; that thread's affinity and memory policy are left as they are. */
TSR_API tsr_status tsr_runtime_create(const tsr_runtime_desc *desc, tsr_runtime **runtime, tsr_error *error);

/* Cancels unfinished frames, stops the workers and frees all of the runtime's frames, released or not. Meshes and
 * scenes live on. Accepts NULL. Any thread, while no other call uses the runtime or its frames. */
TSR_API void tsr_runtime_destroy(tsr_runtime *runtime);

/* What the desc's defaults came to. Any thread. */
TSR_API tsr_status tsr_runtime_get_info(const tsr_runtime *runtime, tsr_runtime_info *info, tsr_error *error);

/* `device` counts from 0 to the info's `devices`. Any thread. */
TSR_API tsr_status tsr_runtime_get_device(const tsr_runtime *runtime, uint32_t device, tsr_device_info *info,
                                          tsr_error *error);

/* A descriptor for poll, select or an event loop, which belongs to the runtime. It becomes readable when a frame that
 * was submitted after the first call has ended; reading its 8 bytes, a count of such frames, resets it. It never
 * blocks. Any thread. */
TSR_API tsr_status tsr_runtime_get_descriptor(tsr_runtime *runtime, int *descriptor, tsr_error *error);

/* The names of this build's back ends, instruction sets and splits, in static storage; NULL past the last.
 * The splits are those that every frame accepts, which leaves out `eye`. Any thread. */
TSR_API const char *tsr_backend_name(size_t index);
TSR_API const char *tsr_isa_name(size_t index);
TSR_API const char *tsr_split_name(size_t index);

/* Likewise, of the balancers. */
TSR_API const char *tsr_balancer_name(size_t index);

/* The name of the tsr_placement with this value, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_placement_name(size_t index);

/* Whether this build and this CPU run the named instruction set. Any thread. */
TSR_API bool tsr_isa_usable(const char *name);

#endif
