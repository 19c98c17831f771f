/* Measures scaling. Each turn loads the scene anew, since a mesh is placed by the runtime that builds it. */
#include "tools/tessera/sweep.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/machine.h"
#include "tools/tessera/measure.h"
#include "tools/tessera/statistics.h"

enum { DEFAULT_ROUNDS = 3 };

static tsr_status list_steps(const stage *set, sweep *found, tsr_error *error)
{
    machine host;
    const tsr_status status = machine_read(set->runtime, &host, error);
    const double cpus = host.info.cpu_quota > 0 ? fmin(ceil(host.info.cpu_quota), host.info.cpus) : host.info.cpus;
    machine_destroy(&host);
    found->count = 0;
    for (uint32_t threads = 0; threads < set->resources.threads;) {
        threads = TSR_CLAMP(2 * threads, 1, set->resources.threads);
        found->steps[found->count++] = (sweep_step){.threads = threads, .oversubscribed = threads > cpus};
    }
    return status;
}

static tsr_status take_turn(const stage *set, sweep_step *step, double *mean_ms, tsr_error *error)
{
    settings asked = *set->asked;
    asked.threads = step->threads;
    asked.output = asked.depth_output = asked.id_output = asked.monitor_output = NULL;

    stage turn;
    frame_times times = {0};
    tsr_status status = stage_begin_turn(&turn, &asked, &set->cameras, error);
    if (!status)
        status = measure_frames(&turn, &times, error);
    step->groups = turn.resources.groups;
    *mean_ms = times.mean_ms;
    tsr_free(times.threads);
    stage_unload(&turn);
    return status;
}

tsr_status measure_sweep(stage *set, sweep *found, tsr_error *error)
{
    const size_t rounds = set->asked->rounds ? set->asked->rounds : DEFAULT_ROUNDS;
    double means_ms[MAX_SWEEP_STEPS][MAX_ROUNDS];
    TSR_TRY(list_steps(set, found, error));
    stage_unload(set);
    for (size_t round = 0; round < rounds; round++)
        for (size_t turn = 0; turn < found->count; turn++) {
            const size_t index = round % 2 ? found->count - 1 - turn : turn;
            TSR_TRY(take_turn(set, &found->steps[index], &means_ms[index][round], error));
        }
    for (size_t index = 0; index < found->count; index++) {
        sweep_step *step = &found->steps[index];
        step->spread_ms = deviation_of(means_ms[index], rounds);
        step->frame_ms = sort_for_median(means_ms[index], rounds);
        step->speedup = found->steps[0].frame_ms / step->frame_ms;
        step->efficiency = step->speedup / step->threads;
    }
    return TSR_OK;
}
