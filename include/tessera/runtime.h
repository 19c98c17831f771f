/* The runtime: the pinned workers that load, build and draw. A process may hold several. */
#ifndef TESSERA_RUNTIME_H
#define TESSERA_RUNTIME_H

#include <tessera/common.h>

typedef struct tsr_runtime_desc {
    size_t struct_size;
    uint32_t threads;    /* 0: one for each CPU in the calling thread's affinity mask. May exceed the machine. */
    uint32_t groups;     /* 0: one for each NUMA node in use. More than `threads` gives a group to each thread. */
    const char *backend; /* a tsr_backend_name; NULL or "auto": the best one here */
    const char *isa;     /* a tsr_isa_name; NULL or "auto": the fastest that this CPU runs */
    uint32_t latency;    /* how many earlier frames may be unfinished when a submit returns */
    /* Not 0: model a machine of this many cores, in `groups` groups (0: of eight cores each). Frames are planned for
     * that machine, run a task at a time on one thread, and report `modelled_ms`. `threads` must be 0. */
    uint32_t model_cores;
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

/* Whether this build and this CPU run the named instruction set. Any thread. */
TSR_API bool tsr_isa_usable(const char *name);

#endif
