/* Starts and stops a runtime. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/frame.h"

#include <tessera/runtime.h>

enum { MODELLED_GROUP_CORES = 8 };

_Static_assert(offsetof(tsr_runtime, team) == 0, "tsr_team_of relies on this");

static tsr_status check_desc(const tsr_runtime_desc *desc, tsr_error *error)
{
    if (desc->threads > TSR_MAX_THREADS || desc->groups > TSR_MAX_THREADS || desc->model_cores > TSR_MAX_THREADS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for threads, groups and modelled cores is %d",
                        TSR_MAX_THREADS);
    if (desc->latency > TSR_MAX_LATENCY)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for the latency is %d frames", TSR_MAX_LATENCY);
    if (desc->model_cores && (desc->threads || desc->latency || desc->group_by || desc->topology))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a model takes no threads, latency, group_by or topology");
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
    runtime->layout = &runtime->modelled;
    return tsr_layout_plan(&(tsr_machine){.cpus = &(tsr_cpu){0}, .cpu_count = 1}, &imagined, 0, &runtime->modelled,
                           error);
}

static tsr_status start(tsr_runtime *runtime, const tsr_runtime_desc *desc, tsr_error *error)
{
    pthread_mutex_init(&runtime->submitting, NULL);
    runtime->latency = desc->latency;
    TSR_TRY(check_desc(desc, error));
    TSR_TRY(tsr_isa_choose(desc->isa, &runtime->isa, error));
    TSR_TRY(tsr_renderer_choose(desc->backend, &runtime->renderer, error));
    TSR_TRY(start_team(runtime, desc, error));
    TSR_TRY(tsr_crews_form(&runtime->crews, runtime->layout, error));
    const tsr_layout *real = tsr_team_layout(runtime->team);
    runtime->may_spin = real->may_spin;
    runtime->renderer_states = tsr_alloc(real->worker_count, sizeof(void *), error);
    if (!runtime->renderer_states)
        return TSR_ERROR_MEMORY;
    for (uint32_t worker = 0; worker < real->worker_count; worker++) {
        const tsr_renderer_setup setup = {runtime->isa, &real->seats[worker].own, real->seats[worker].geometry_node};
        TSR_TRY(runtime->renderer->start(&setup, &runtime->renderer_states[worker], error));
    }
    return TSR_OK;
}

tsr_status tsr_runtime_create(const tsr_runtime_desc *desc, tsr_runtime **runtime, tsr_error *error)
{
    TSR_REQUIRE(runtime, error);
    *runtime = NULL;
    tsr_runtime_desc ours = {0};
    if (desc)
        TSR_TRY(TSR_DESC_READ(tsr_runtime_desc, &ours, desc, error));
    tsr_runtime *made = tsr_alloc(1, sizeof *made, error);
    const tsr_status status = made ? start(made, &ours, error) : TSR_ERROR_MEMORY;
    if (status)
        tsr_runtime_destroy(made);
    else
        *runtime = made;
    return status;
}

void tsr_runtime_destroy(tsr_runtime *runtime)
{
    if (!runtime)
        return;
    for (tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        tsr_frame_release(frame);
    const uint32_t workers = runtime->renderer_states ? tsr_team_layout(runtime->team)->worker_count : 0;
    tsr_team_destroy(runtime->team);
    for (tsr_frame *frame = runtime->frames, *next = NULL; frame; frame = next) {
        next = frame->next;
        tsr_frame_free(frame);
    }
    for (uint32_t worker = 0; worker < workers; worker++)
        runtime->renderer->stop(runtime->renderer_states[worker]);
    tsr_free(runtime->renderer_states);
    tsr_crews_free(&runtime->crews);
    tsr_layout_free(&runtime->modelled);
    tsr_free(runtime->costs.sums);
    pthread_mutex_destroy(&runtime->submitting);
    tsr_free(runtime);
}

tsr_status tsr_runtime_get_info(const tsr_runtime *runtime, tsr_runtime_info *info, tsr_error *error)
{
    TSR_REQUIRE(runtime, error);
    const tsr_runtime_info ours = {.threads = runtime->layout->worker_count,
                                   .groups = runtime->layout->group_count,
                                   .backend = runtime->renderer->name,
                                   .isa = tsr_isa_name(runtime->isa)};
    return TSR_DESC_WRITE(tsr_runtime_info, &ours, info, error);
}
