/* The measurements of `tessera bench`. Times and counts are means over the frames, unless they are named otherwise. */
#ifndef TSR_TOOLS_MEASURE_H
#define TSR_TOOLS_MEASURE_H

#include "tools/tessera/stage.h"

#define MODEL_NOTE "This is a model: it replays tasks timed on one core, and ignores memory bandwidth."
#define DPLEX_IS_NOT_MODELLED "--model-cores replays one frame at a time, and cannot model dplex"

typedef struct start_times {
    double load_ms, load_cpu_ms; /* from opening the files to a built scene; the CPU time is that of all threads */
    double first_frame_ms;       /* from opening the files to the first picture */
    double serial_ms;            /* the calling thread's CPU time in that span; it sleeps while the workers work */
} start_times;

typedef enum thread_phase {
    PHASE_DRAW,
    PHASE_READ,
    PHASE_COMPOSITE,
    PHASE_RESOLVE,
    PHASE_PASS,
    PHASE_WAIT,
    PHASE_COUNT
} thread_phase;

typedef struct thread_times {
    uint32_t group;
    const char *role, *backend;
    bool idle; /* a worker that did nothing, where only devices drew */
    double tasks, triangles_drawn;
    double phase_ms[PHASE_COUNT];
} thread_times;

typedef struct frame_times {
    double mean_ms, median_ms, max_ms; /* from one finished frame to the next */
    double plan_ms;
    double triangles_drawn;
    double scale, least_scale, samples;            /* as they were drawn */
    uint64_t fallback_tasks;                       /* in all frames together */
    double exchange_ms, bytes_sent, messages_sent; /* among ranks */
    uint32_t thread_count;
    thread_times *threads;    /* the workers, and then those of the devices */
    thread_times mean_thread; /* of those that are not idle */
} frame_times;

typedef struct model_times {
    uint32_t cores, groups;
    double one_thread_ms, modelled_ms;
    double efficiency;
} model_times;

/* Loads the stage, and draws its first camera. */
tsr_status measure_start(stage *set, start_times *times, tsr_error *error);

/* Draws a frame for each camera, and saves the last. The caller frees `threads` with tsr_free, after a failure too. */
tsr_status measure_frames(const stage *set, frame_times *times, tsr_error *error);

/* The settings, for a model of `cores` cores in `groups` groups (0: the default). */
settings modelled_settings(const settings *asked, uint32_t cores, uint32_t groups);

/* Draws the cameras on one real thread, and on a model of `cores` cores in `groups` groups (0: the default). */
tsr_status measure_model(const stage *set, uint32_t cores, uint32_t groups, model_times *times, tsr_error *error);

#endif
