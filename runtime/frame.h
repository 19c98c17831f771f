/* A frame's insides. Its memory is reused by later frames, so once warmed up a frame allocates nothing. */
#ifndef TSR_RUNTIME_FRAME_H
#define TSR_RUNTIME_FRAME_H

#include "base/signal.h"
#include "composite/schedule.h"
#include "runtime/runtime.h"

#define TSR_NO_TASK UINT32_MAX

/* What became of a task. Tasks are numbered alike as the plan's leaves, the schedule's sources and here. */
typedef struct tsr_task_record {
    _Alignas(TSR_CACHE_LINE) int64_t begin_ns, end_ns;
    int64_t resolve_ns; /* of that time */
    uint64_t triangles;
    uint32_t worker;
} tsr_task_record;

/* One crew's tasks: a run of the frame's `queued`. */
typedef struct tsr_queue {
    _Alignas(TSR_CACHE_LINE) atomic_uint next;
    uint32_t end;
    atomic_uint unfinished; /* its tasks, and the strips of its workers */
} tsr_queue;

typedef struct tsr_modelled_worker {
    int64_t clock_ns;
    uint32_t drawing; /* a task that is published when the clock is next the earliest */
    tsr_rect drawn;
    bool idle;
    int64_t strip_free_ns; /* of the strip with this worker's number */
} tsr_modelled_worker;

struct tsr_frame {
    tsr_job job;
    tsr_runtime *runtime;
    tsr_frame *next;

    /* Set by the submit, and constant from then on. */
    tsr_scene_version *version;
    tsr_shot shot;
    bool wants_ids, show_split;
    tsr_projection *projections;
    tsr_item *items;
    tsr_plan plan;
    uint64_t *queued; /* each crew's tasks, the dearest first; a task's number is in the low 32 bits */
    size_t projection_capacity, item_capacity, queued_capacity, record_capacity;
    tsr_block color, key, id;
    uint32_t group_count;
    tsr_block *layer_memory; /* one for each group */
    size_t *layer_words;     /* working space, likewise */
    int64_t begin_ns, planned_ns;

    /* Written by the workers. */
    tsr_schedule schedule;
    tsr_queue *queues;
    tsr_task_record *records;
    tsr_cost_grid costs;
    tsr_modelled_worker *modelled_workers;
    atomic_bool cancelled;
    _Alignas(TSR_CACHE_LINE) atomic_uint unfinished_queues;
    atomic_bool dropped_tasks;
    int64_t end_ns, modelled_ns;
    atomic_bool running; /* its clearing publishes all of the above */
    atomic_bool ending;  /* a worker has run out of tasks; a hint, which publishes nothing */
    tsr_signal progress; /* raised when either changes */

    atomic_bool held; /* by the application; its clearing hands the frame to the next submit */
};

static inline uint32_t tsr_frame_crew_of_task(const tsr_frame *frame, uint32_t task)
{
    return frame->runtime->crews.of_worker[frame->plan.leaves[task].first_worker];
}

/* Readies a frame whose shot and plan have been made. */
tsr_status tsr_frame_prepare(tsr_frame *frame, uint32_t samples, bool wants_depth, tsr_error *error);

/* Accepts NULL. */
void tsr_frame_free(tsr_frame *frame);

/* Waits for the frame, and fails unless it has such a worker. */
tsr_status tsr_frame_check_worker(tsr_frame *frame, uint32_t worker, tsr_error *error);

/* Sleeps until the frame has ended. False if the deadline came first. */
bool tsr_frame_await(tsr_frame *frame, int64_t deadline_ns);

/* The frame's job, for a real team and for a modelled machine. */
void tsr_frame_work(tsr_job *job, uint32_t worker);
void tsr_frame_work_modelled(tsr_job *job, uint32_t worker);

/* The steps that both are made of. */
uint32_t tsr_frame_take_task(tsr_frame *frame, uint32_t worker, uint32_t *victims_tried);
tsr_rect tsr_frame_draw_task(tsr_frame *frame, uint32_t task, uint32_t worker, void *renderer_state);
void tsr_frame_publish_task(tsr_frame *frame, uint32_t task, tsr_rect drawn);
void tsr_frame_advance_strip(tsr_frame *frame, uint32_t strip, uint32_t worker);
void tsr_frame_note_idle(tsr_frame *frame);
void tsr_frame_count_down(tsr_frame *frame);

/* For show_split. */
void tsr_tint_task(const tsr_plan *plan, uint32_t task, const tsr_layer *layer);
void tsr_outline_strips(const tsr_schedule *schedule);

#endif
