/* Starts and stops a runtime. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/pipeline.h"

#include <unistd.h>

enum { MODELLED_GROUP_CORES = 8 };

_Static_assert(offsetof(tsr_runtime, team) == 0, "tsr_team_of relies on this");

static tsr_status check_desc(const tsr_runtime_desc *desc, tsr_error *error)
{
    if (desc->threads > TSR_MAX_THREADS || desc->groups > TSR_MAX_THREADS || desc->model_cores > TSR_MAX_THREADS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for threads, groups and modelled cores is %d",
                        TSR_MAX_THREADS);
    if (desc->latency > TSR_MAX_LATENCY)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for the latency is %d frames", TSR_MAX_LATENCY);
    if (desc->model_cores &&
        (desc->threads || desc->latency || desc->group_by || desc->topology || desc->draw_on_caller))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "a model takes no threads, latency, group_by, topology or draw_on_caller");
    if (!(desc->device_timeout_ms >= 0))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the device timeout must be 0 or more");
    if (desc->renderer && !desc->renderer->draw)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the renderer has no draw function");
    if (desc->renderer && desc->renderer->abilities & ~(uint64_t)TSR_RENDERER_INTERLEAVES)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "the renderer has abilities that Tessera %s does not know",
                        tsr_version());
    return TSR_OK;
}

static tsr_status start_team(tsr_runtime *runtime, const tsr_runtime_desc *desc, tsr_error *error)
{
    if (!desc->model_cores) {
        TSR_TRY(tsr_team_create(desc, &runtime->team, error));
        runtime->layout = tsr_team_layout(runtime->team);
        return TSR_OK;
    }
    tsr_runtime_desc real = *desc;
    real.threads = 1;
    TSR_TRY(tsr_team_create(&real, &runtime->team, error));
    const uint32_t usual_groups = (uint32_t)tsr_divide_up(desc->model_cores, MODELLED_GROUP_CORES);
    const tsr_runtime_desc imagined = {.threads = desc->model_cores,
                                       .groups = desc->groups ? desc->groups : usual_groups,
                                       .placement = TSR_PLACEMENT_NONE};
    runtime->layout = &runtime->planned;
    return tsr_layout_plan(&(tsr_machine){.cpus = &(tsr_cpu){0}, .cpu_count = 1}, &imagined, 0, &runtime->planned,
                           error);
}

typedef struct starting {
    tsr_runtime *runtime;
    atomic_bool failed; /* whoever sets it writes `failure` */
    tsr_error failure;
} starting;

static void start_renderer(void *context, size_t index, uint32_t worker)
{
    (void)index;
    starting *self = context;
    tsr_runtime *runtime = self->runtime;
    const tsr_seat *seat = &tsr_team_layout(runtime->team)->seats[worker];
    const tsr_renderer_setup setup = {runtime->isa, &seat->own, seat->geometry_node, worker, &runtime->application};
    tsr_error error;
    if (runtime->renderer->start(&setup, &runtime->renderer_states[worker], &error) &&
        !atomic_exchange(&self->failed, true))
        self->failure = error;
}

static void stop_renderer(void *context, size_t index, uint32_t worker)
{
    (void)index;
    const tsr_runtime *runtime = context;
    runtime->renderer->stop(runtime->renderer_states[worker]);
}

/* The application's renderer starts and stops on the threads that it draws on, of which a forked child has none. */
static void for_each_drawer(tsr_runtime *runtime, tsr_loop_body *body, void *context)
{
    const bool is_ours = runtime->renderer == &tsr_cpu_renderer;
    if (!is_ours && tsr_team_check(runtime->team, NULL))
        return;
    if (!is_ours && !runtime->draws_on_caller) {
        tsr_parallel_each(runtime->team, body, context);
        return;
    }
    for (uint32_t worker = 0; worker < (is_ours ? tsr_team_layout(runtime->team)->worker_count : 1); worker++)
        body(context, worker, worker);
}

static tsr_status start_renderers(tsr_runtime *runtime, tsr_error *error)
{
    const tsr_renderer_desc *application = &runtime->application;
    runtime->renderer = application->draw && !application->opengl ? &tsr_application_renderer : &tsr_cpu_renderer;
    runtime->renderer_states = (void **)tsr_alloc(tsr_team_layout(runtime->team)->worker_count, sizeof(void *), error);
    if (!runtime->renderer_states)
        return TSR_ERROR_MEMORY;
    starting self = {.runtime = runtime};
    for_each_drawer(runtime, start_renderer, &self);
    return atomic_load(&self.failed) ? tsr_fail(error, self.failure.status, "%s", self.failure.message) : TSR_OK;
}

static tsr_status start(tsr_runtime *runtime, const tsr_runtime_desc *desc, const tsr_choice *choice, tsr_error *error)
{
    pthread_mutex_init(&runtime->submitting, NULL);
    runtime->descriptor = -1, runtime->latency = desc->latency;
    runtime->is_model = desc->model_cores, runtime->draws_on_caller = desc->draw_on_caller;
    runtime->workers_draw = choice->with_workers;
    runtime->logger = (tsr_logger){desc->log, desc->log_context}, runtime->filters.logger = &runtime->logger;
    runtime->application = desc->renderer ? *desc->renderer : (tsr_renderer_desc){0};
    TSR_TRY(tsr_isa_choose(desc->isa, &runtime->isa, error));
    TSR_TRY(tsr_scene_create(&runtime->empty_scene, error));
    TSR_TRY(start_team(runtime, desc, error));
    runtime->worker_count = runtime->layout->worker_count;
    runtime->may_spin = tsr_team_layout(runtime->team)->may_spin && !choice->count;
    TSR_TRY(start_renderers(runtime, error));
    TSR_TRY(tsr_devices_start(runtime, desc, choice, error));
    TSR_TRY(tsr_crews_form(&runtime->crews, runtime->layout, runtime->device_count, error));
    return tsr_roster_create(runtime, error);
}

tsr_status tsr_runtime_create_on(const tsr_runtime_desc *desc, const tsr_choice *choice, tsr_runtime **runtime,
                                 tsr_error *error)
{
    tsr_runtime *made = tsr_alloc(1, sizeof *made, error);
    const tsr_status status = made ? start(made, desc, choice, error) : TSR_ERROR_MEMORY;
    if (status)
        tsr_runtime_destroy(made);
    *runtime = status ? NULL : made;
    return status;
}

tsr_status tsr_runtime_create(const tsr_runtime_desc *desc, tsr_runtime **runtime, tsr_error *error)
{
    TSR_REQUIRE(runtime, error);
    *runtime = NULL;
    tsr_runtime_desc ours = {0};
    tsr_renderer_desc renderer;
    tsr_choice choice;
    if (desc)
        TSR_TRY(TSR_DESC_READ(tsr_runtime_desc, &ours, desc, error));
    if (ours.renderer) {
        TSR_TRY(TSR_DESC_READ(tsr_renderer_desc, &renderer, ours.renderer, error));
        ours.renderer = &renderer;
    }
    TSR_TRY(check_desc(&ours, error));
    TSR_TRY(tsr_backend_choose(&ours, &choice, error));
    return tsr_runtime_create_on(&ours, &choice, runtime, error);
}

void tsr_runtime_destroy(tsr_runtime *runtime)
{
    if (!runtime)
        return;
    for (tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        tsr_frame_cancel(frame);
    for (tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        tsr_frame_release(frame);
    for (uint32_t device = 0; device < runtime->device_count; device++)
        tsr_pipeline_stop(runtime->devices[device]);
    if (runtime->renderer_states)
        for_each_drawer(runtime, stop_renderer, runtime);
    tsr_team_destroy(runtime->team);
    for (tsr_frame *frame = runtime->frames, *next = NULL; frame; frame = next) {
        next = frame->next;
        tsr_frame_abandon(frame);
    }
    tsr_free((void *)runtime->devices);
    tsr_free((void *)runtime->renderer_states);
    tsr_scene_destroy(runtime->empty_scene);
    tsr_filter_registry_free(&runtime->filters);
    tsr_balancing_free(&runtime->balancing);
    for (size_t i = 0; i < runtime->pane_balancing_count; i++)
        tsr_balancing_free(runtime->pane_balancings[i]), tsr_free(runtime->pane_balancings[i]);
    tsr_free((void *)runtime->pane_balancings);
    tsr_roster_free(&runtime->roster);
    tsr_crews_free(&runtime->crews);
    tsr_layout_free(&runtime->planned);
    tsr_free(runtime->costs.sums);
    if (runtime->descriptor >= 0)
        close(runtime->descriptor);
    pthread_mutex_destroy(&runtime->submitting);
    tsr_free(runtime);
}
