/* Starts and stops a device's threads. The draw thread opens the device, and starts and joins the read thread. */
#include "runtime/pipeline.h"

#include "base/clock.h"
#include "base/error.h"
#include "numa/thread.h"

enum { GRACE_NS = 200000000 }; /* for the threads of a failed device to come out of its driver */

static void announce(tsr_pipeline *self, atomic_bool *flag)
{
    atomic_store(flag, true);
    tsr_signal_raise(&self->changed);
}

void tsr_pipeline_fail(tsr_pipeline *pipeline, const tsr_error *reason)
{
    int working = TSR_WORKING;
    if (!atomic_compare_exchange_strong(&pipeline->health, &working, TSR_FAILING))
        return;
    tsr_error_set(&pipeline->failure, reason->status, "device %u (%s, %s): %.800s", pipeline->number,
                  pipeline->chosen.driver->name, pipeline->chosen.adapter.name, reason->message);
    atomic_store(&pipeline->health, TSR_FAILED);
    announce(pipeline, &pipeline->ready);
}

static void forward_log(void *context, tsr_log_level level, const char *message)
{
    const tsr_pipeline *self = context;
    if (atomic_load(&self->tenure) != TSR_ABANDONED)
        tsr_log(&self->logger, level, "%s", message);
}

/* Each binds itself before it calls the driver, whose own threads and memory then follow it. */
static void enter(tsr_pipeline *self, tsr_role role)
{
    const tsr_runtime *runtime = self->runtime;
    tsr_thread_enter(tsr_runtime_role_of(runtime, self->first_thread + role), self->number);
    tsr_thread_bind(pthread_self(), tsr_team_machine(runtime->team), self->bindings[role],
                    &runtime->layout->seats[self->seat]);
}

static tsr_status start_thread(tsr_pipeline *self, tsr_role role, void *(*run)(void *), tsr_error *error)
{
    const int refusal = tsr_thread_start(&self->threads[role], TSR_USUAL_STACK_BYTES, run, self);
    self->started[role] = !refusal;
    return refusal ? tsr_fail(error, TSR_ERROR_SYSTEM, "cannot start a device's thread: %s", tsr_errno_text(refusal))
                   : TSR_OK;
}

static void *run_reader(void *argument)
{
    tsr_pipeline *self = argument;
    const tsr_driver *driver = self->chosen.driver;
    enter(self, TSR_ROLE_READ);
    tsr_error error;
    if (driver->join && driver->join(self->device, &error))
        tsr_pipeline_fail(self, &error);
    announce(self, &self->ready);
    tsr_pipeline_read(self);
    if (driver->leave)
        driver->leave(self->device);
    return NULL;
}

static tsr_status open_device(tsr_pipeline *self, tsr_error *error)
{
    const tsr_runtime *runtime = self->runtime;
    const tsr_renderer_setup setup = {.policy = &runtime->layout->seats[self->seat].own,
                                      .thread = self->first_thread,
                                      .application = &runtime->application};
    const bool has_application = runtime->application.draw;
    TSR_TRY(self->chosen.driver->open(&self->setup, &self->device, &self->largest_side, error));
    if (has_application)
        TSR_TRY(tsr_application_renderer.start(&setup, &self->application, error));
    return start_thread(self, TSR_ROLE_READ, run_reader, error);
}

static void *run_drawer(void *argument)
{
    tsr_pipeline *self = argument;
    enter(self, TSR_ROLE_DRAW);
    tsr_error error;
    if (open_device(self, &error))
        tsr_pipeline_fail(self, &error);
    tsr_pipeline_draw(self);
    if (self->started[TSR_ROLE_READ])
        pthread_join(self->threads[TSR_ROLE_READ], NULL);
    tsr_application_renderer.stop(self->application);
    if (self->device)
        self->chosen.driver->close(self->device);
    if (atomic_exchange(&self->tenure, TSR_EXITED) == TSR_ABANDONED)
        tsr_free(self);
    else
        tsr_signal_raise(&self->changed);
    return NULL;
}

static void *run_compositor(void *argument)
{
    enter(argument, TSR_ROLE_COMPOSITE);
    tsr_pipeline_composite(argument);
    return NULL;
}

tsr_status tsr_pipeline_start(const tsr_pipeline_setup *setup, tsr_pipeline **pipeline, tsr_error *error)
{
    tsr_pipeline *self = *pipeline = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    tsr_runtime *runtime = self->runtime = setup->runtime;
    self->number = setup->number, self->seat = runtime->worker_count + setup->number;
    self->first_thread = runtime->worker_count + TSR_ROLES * setup->number;
    self->chosen = setup->chosen, self->setup = setup->device;
    self->logger = runtime->logger, self->setup.logger = (tsr_logger){forward_log, self};
    for (int role = 0; role < TSR_ROLES; role++)
        self->bindings[role] = setup->bindings[role];
    TSR_TRY(start_thread(self, TSR_ROLE_COMPOSITE, run_compositor, error));
    return start_thread(self, TSR_ROLE_DRAW, run_drawer, error);
}

tsr_status tsr_pipeline_await(tsr_pipeline *pipeline, tsr_error *error)
{
    for (uint32_t seen = tsr_signal_read(&pipeline->changed); !atomic_load(&pipeline->ready);
         seen = tsr_signal_read(&pipeline->changed))
        tsr_signal_wait(&pipeline->changed, seen, 0, TSR_NO_DEADLINE);
    const char *failure = tsr_pipeline_failure(pipeline);
    return failure ? tsr_fail(error, pipeline->failure.status, "%s", failure) : TSR_OK;
}

/* False if the draw thread has been left to free the pipeline, should it ever come back. One that may yet call the
 * application is always waited for. */
static bool join_drawer(tsr_pipeline *self)
{
    const bool may_be_stuck = tsr_pipeline_failure(self) && !self->runtime->application.draw;
    for (uint32_t seen = tsr_signal_read(&self->changed); atomic_load(&self->in_filters);
         seen = tsr_signal_read(&self->changed))
        tsr_signal_wait(&self->changed, seen, 0, tsr_now_ns() + GRACE_NS);
    const int64_t deadline_ns = may_be_stuck ? tsr_now_ns() + GRACE_NS : TSR_NO_DEADLINE;
    for (uint32_t seen = tsr_signal_read(&self->changed);
         atomic_load(&self->tenure) != TSR_EXITED && tsr_signal_wait(&self->changed, seen, 0, deadline_ns);)
        seen = tsr_signal_read(&self->changed);
    const pthread_t thread = self->threads[TSR_ROLE_DRAW];
    int owned = TSR_OWNED;
    const bool abandoned = atomic_compare_exchange_strong(&self->tenure, &owned, TSR_ABANDONED);
    if (abandoned)
        pthread_detach(thread);
    else
        pthread_join(thread, NULL);
    return !abandoned;
}

void tsr_pipeline_stop(tsr_pipeline *pipeline)
{
    if (pipeline && !tsr_team_check(pipeline->runtime->team, NULL)) {
        announce(pipeline, &pipeline->stopping);
        if (pipeline->started[TSR_ROLE_COMPOSITE])
            pthread_join(pipeline->threads[TSR_ROLE_COMPOSITE], NULL);
        if (pipeline->started[TSR_ROLE_DRAW] && !join_drawer(pipeline))
            return;
    }
    tsr_free(pipeline);
}

void tsr_pipeline_push(tsr_pipeline *pipeline, tsr_frame *frame)
{
    const tsr_order *orders = NULL;
    for (uint32_t i = tsr_frame_drawn_count(frame); i--;) {
        tsr_frame *drawn = tsr_frame_drawn(frame, i);
        tsr_queue *queue = &drawn->queues[pipeline->runtime->crews.of_seat[pipeline->seat]];
        const uint32_t first = atomic_load_explicit(&queue->next, memory_order_relaxed);
        if (first == queue->end)
            continue;
        atomic_fetch_add(&frame->keepers, 1);
        atomic_fetch_add_explicit(&drawn->version->references, 1, memory_order_relaxed);
        queue->order = (tsr_order){drawn, drawn->version, first, queue->end, orders};
        orders = &queue->order;
    }
    if (!orders)
        return;
    const uint32_t pushed = atomic_load(&pipeline->orders_pushed);
    pipeline->orders[pushed % TSR_FRAME_RING] = orders;
    atomic_store(&pipeline->orders_pushed, pushed + 1);
    tsr_signal_raise(&pipeline->changed);
}
