/* A device's three threads. The draw thread hands tasks to the driver; the read thread waits for their pixels, and
 * turns them into layers; the composite thread merges. Rings with one writer for each cursor join them, so one frame is
 * read and composited while the next is drawn (Eilemann, "Parallel Rendering and Large Data Visualization", 3.2
 * and 5.4).
 *
 * The composite thread never calls the driver, so it is the one that gives a device up. It then has the workers draw
 * whatever the device still owes, and the other two may stay stuck in the driver for as long as they like. */
#ifndef TSR_RUNTIME_PIPELINE_H
#define TSR_RUNTIME_PIPELINE_H

#include "runtime/frame.h"

/* Above the most frames that can be unfinished, whether or not they lack layers. A power of two. */
enum { TSR_FRAME_RING = 32 };

/* One sample of a piece of a task, on its way from the draw thread to the read thread. Its place in the ring is the
 * driver's slot. */
typedef struct tsr_ticket {
    tsr_frame *frame;
    tsr_task piece;
    tsr_shot filtered;
    tsr_drawn drawn;
    enum { TSR_TICKET_DRAWN, TSR_TICKET_DECLINED, TSR_TICKET_NEEDLESS, TSR_TICKET_CANCELLED, TSR_TICKET_FAILED } fate;
    tsr_error error; /* of a callback that failed */
    uint32_t sample;
    bool is_first, is_last; /* of its task's */
    int64_t begin_ns, end_ns;
} tsr_ticket;

typedef struct tsr_pipeline_setup {
    tsr_runtime *runtime;
    uint32_t number;
    tsr_chosen_device chosen;
    tsr_device_setup device;
    tsr_binding bindings[TSR_ROLES];
} tsr_pipeline_setup;

enum { TSR_GATE_OPEN, TSR_GATE_ENTERED, TSR_GATE_SHUT };
enum { TSR_WORKING, TSR_FAILING, TSR_FAILED };
enum { TSR_OWNED, TSR_EXITED, TSR_ABANDONED };

/* A thread that is stuck in the driver may outlive the runtime, and so reads `runtime` only behind the gate. */
struct tsr_pipeline {
    tsr_runtime *runtime;
    uint32_t number, seat, first_thread;
    tsr_chosen_device chosen;
    tsr_device_setup setup;
    tsr_logger logger; /* the runtime's, which the driver reaches until the pipeline is abandoned */
    tsr_binding bindings[TSR_ROLES];
    pthread_t threads[TSR_ROLES];
    bool started[TSR_ROLES];
    void *device, *application;
    int32_t largest_side;

    const tsr_order *orders[TSR_FRAME_RING]; /* the first of each frame's */
    tsr_ticket tickets[TSR_RING_SLOTS];
    /* Each is advanced by one thread, and so publishes an entry to the next or hands it back. */
    atomic_uint orders_pushed, orders_drawn, tickets_issued, tickets_read, tasks_delivered;
    /* The read thread touches frames only between entering the gate and leaving it. The composite thread shuts it for
     * good, and so takes over what was written behind it. */
    atomic_int gate;
    atomic_int health; /* TSR_FAILED publishes `failure` */
    tsr_error failure;
    atomic_bool ready; /* it has opened, or failed to */
    atomic_bool stopping;
    atomic_bool in_filters; /* the draw thread is, and so must not be left behind: they go with the runtime */
    atomic_int tenure;      /* of the draw thread; see tsr_pipeline_stop */
    tsr_signal changed;     /* raised after any of these has */
};

/* Starts to open the device. After a failure too, the caller stops the pipeline. */
tsr_status tsr_pipeline_start(const tsr_pipeline_setup *setup, tsr_pipeline **pipeline, tsr_error *error);

/* Waits until it has opened, or gives the reason why it has not. */
tsr_status tsr_pipeline_await(tsr_pipeline *pipeline, tsr_error *error);

/* All frames must have ended. Accepts NULL, and a pipeline that was inherited through fork. */
void tsr_pipeline_stop(tsr_pipeline *pipeline);

/* Hands over the frame's tasks for this device, if it has any. One thread at a time. */
void tsr_pipeline_push(tsr_pipeline *pipeline, tsr_frame *frame);

/* Why the device was given up, or NULL. */
static inline const char *tsr_pipeline_failure(const tsr_pipeline *pipeline)
{
    return atomic_load(&pipeline->health) == TSR_FAILED ? pipeline->failure.message : NULL;
}

/* Any of its threads. The first reason holds. */
void tsr_pipeline_fail(tsr_pipeline *pipeline, const tsr_error *reason);

/* stages.c: what each thread does until the pipeline stops. */
void tsr_pipeline_draw(tsr_pipeline *self);
void tsr_pipeline_read(tsr_pipeline *self);
void tsr_pipeline_composite(tsr_pipeline *self);

#endif
