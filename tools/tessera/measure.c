/* Times the start, the frames, and the model of a larger machine. */
#include "tools/tessera/measure.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/devices.h"
#include "tools/tessera/display_edits.h"
#include "tools/tessera/statistics.h"
#include "tools/tessera/trace.h"

enum { MODEL_ROUNDS = 5 };

static double cpu_ms(clockid_t clock)
{
    struct timespec used = {0};
    clock_gettime(clock, &used);
    return 1e3 * (double)used.tv_sec + tsr_ms(used.tv_nsec);
}

tsr_status measure_start(stage *set, start_times *times, tsr_error *error)
{
    const int64_t start_ns = tsr_now_ns();
    const double process_start_ms = cpu_ms(CLOCK_PROCESS_CPUTIME_ID), thread_start_ms = cpu_ms(CLOCK_THREAD_CPUTIME_ID);
    TSR_TRY(stage_load(set, error));
    times->load_ms = tsr_ms(tsr_now_ns() - start_ns);
    times->load_cpu_ms = cpu_ms(CLOCK_PROCESS_CPUTIME_ID) - process_start_ms;

    TSR_TRY(stage_warm_up(set, 1, error));
    times->first_frame_ms = tsr_ms(tsr_now_ns() - start_ns);
    times->serial_ms = cpu_ms(CLOCK_THREAD_CPUTIME_ID) - thread_start_ms;
    return TSR_OK;
}

static thread_times times_of(const tsr_worker_stats *stats)
{
    return (thread_times){.tasks = stats->tasks,
                          .triangles_drawn = (double)stats->triangles_drawn,
                          .phase_ms = {[PHASE_DRAW] = stats->draw_ms,
                                       [PHASE_READ] = stats->read_ms,
                                       [PHASE_COMPOSITE] = stats->composite_ms,
                                       [PHASE_RESOLVE] = stats->resolve_ms,
                                       [PHASE_PASS] = stats->pass_ms,
                                       [PHASE_WAIT] = stats->wait_ms}};
}

static void add_times(thread_times *mean, thread_times added, double weight)
{
    mean->tasks += weight * added.tasks;
    mean->triangles_drawn += weight * added.triangles_drawn;
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        mean->phase_ms[phase] += weight * added.phase_ms[phase];
}

static void find_mean_thread(frame_times *times, uint32_t workers)
{
    bool only_devices_drew = times->thread_count > workers;
    for (uint32_t index = 0; index < workers; index++)
        only_devices_drew &= times->threads[index].tasks == 0;
    uint32_t counted_threads = times->thread_count;
    for (thread_times *worker = times->threads; only_devices_drew && worker < times->threads + workers; worker++) {
        worker->idle = true;
        for (size_t phase = 0; phase < PHASE_WAIT; phase++)
            worker->idle &= worker->phase_ms[phase] == 0;
        counted_threads -= worker->idle;
    }
    for (uint32_t index = 0; index < times->thread_count; index++)
        if (!times->threads[index].idle)
            add_times(&times->mean_thread, times->threads[index], 1.0 / counted_threads);
}

static tsr_status add_frame(frame_times *times, const stage *set, tsr_frame *frame, tsr_error *error)
{
    const double weight = 1 / (double)set->cameras.count;
    tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
    TSR_TRY(tsr_frame_get_stats(frame, &stats, error));
    times->plan_ms += weight * stats.plan_ms;
    times->triangles_drawn += weight * (double)stats.triangles_drawn;
    times->scale += weight * stats.scale, times->samples += weight * stats.samples;
    times->least_scale = fmin(times->least_scale, stats.scale);
    times->fallback_tasks += stats.fallback_tasks;
    times->exchange_ms += weight * stats.exchange_ms, times->bytes_sent += weight * (double)stats.bytes_sent;
    times->messages_sent += weight * (double)stats.messages_sent;

    for (uint32_t index = 0; index < times->thread_count; index++) {
        tsr_worker_stats thread = {TSR_DESC(tsr_worker_stats)};
        TSR_TRY(tsr_frame_get_worker_stats(frame, index, &thread, error));
        thread_times *mean = &times->threads[index];
        mean->group = thread.group, mean->role = thread.role, mean->backend = thread.backend;
        add_times(mean, times_of(&thread), weight);
    }
    return TSR_OK;
}

static tsr_status trace_and_release(const stage *set, tsr_frame *frame, size_t number, tsr_error *error)
{
    const tsr_status status = trace_add_frame(set->events, frame, number, error);
    tsr_frame_release(frame);
    return set->asked->trace_output ? agree(set->asked, status, error) : status;
}

/* A traced frame is held until the next is submitted, so that its events are read while the workers draw.
 * After a failure, the frames still in flight go with the runtime. */
static tsr_status draw_timed(const stage *set, frame_times *times, double *intervals_ms, tsr_error *error)
{
    tsr_frame *in_flight[TSR_MAX_LATENCY + 1] = {0}, *held = NULL;
    const size_t count = set->cameras.count, slots = TSR_MAX(set->frames_in_flight, 1);
    const bool is_traced = set->asked->trace_output != NULL;
    if (is_traced)
        TSR_TRY(stage_warm_up(set, slots + 1, error));
    const int64_t start_ns = tsr_now_ns();
    int64_t previous_ns = start_ns;

    for (size_t finished = 0, submitted = 0; finished < count; finished++) {
        for (; submitted < count && submitted < finished + slots; submitted++)
            TSR_TRY(stage_submit(set, submitted, &in_flight[submitted % slots], error));
        if (held)
            TSR_TRY(trace_and_release(set, held, finished - 1, error));
        tsr_frame *frame = in_flight[finished % slots];
        TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
        const int64_t now_ns = tsr_now_ns();
        intervals_ms[finished] = tsr_ms(now_ns - previous_ns);
        previous_ns = now_ns;

        TSR_TRY(add_frame(times, set, frame, error));
        if (finished + 1 == count)
            TSR_TRY(agree(set->asked, save_frame(set, frame, finished, NULL, NULL, error), error));
        held = is_traced && finished + 1 < count ? frame : NULL;
        if (!held)
            TSR_TRY(trace_and_release(set, frame, finished, error));
    }
    times->mean_ms = tsr_ms(previous_ns - start_ns) / (double)count;
    times->median_ms = sort_for_median(intervals_ms, count);
    times->max_ms = intervals_ms[count - 1];
    find_mean_thread(times, set->resources.threads);
    return TSR_OK;
}

tsr_status measure_frames(const stage *set, frame_times *times, tsr_error *error)
{
    *times = (frame_times){.least_scale = 1, .thread_count = count_threads(&set->resources)};
    times->threads = tsr_alloc(times->thread_count, sizeof *times->threads, error);
    double *intervals_ms = tsr_alloc(set->cameras.count, sizeof *intervals_ms, error);
    tsr_status status = agree(set->asked, times->threads && intervals_ms ? TSR_OK : TSR_ERROR_MEMORY, error);
    if (!status)
        status = draw_timed(set, times, intervals_ms, error);
    tsr_free(intervals_ms);
    return status;
}

/* The mean frame time, real or modelled, after a frame that warms the caches and the balancer. Both count the serial
 * hand-over from one frame to the next, and neither the reading of statistics. After a failure, the frame goes with
 * the runtime. */
static tsr_status time_round(const stage *set, double *mean_ms, tsr_error *error)
{
    TSR_TRY(stage_warm_up(set, 1, error));
    int64_t wall_ns = -tsr_now_ns();
    double saved_ms = 0;
    for (size_t index = 0; index < set->cameras.count; index++) {
        tsr_frame *frame = NULL;
        tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
        TSR_TRY(stage_submit(set, index, &frame, error));
        TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
        wall_ns += tsr_now_ns();
        TSR_TRY(tsr_frame_get_stats(frame, &stats, error));
        saved_ms += set->asked->model_cores ? stats.frame_ms - stats.modelled_ms : 0;
        wall_ns -= tsr_now_ns();
        tsr_frame_release(frame);
    }
    *mean_ms = (tsr_ms(wall_ns + tsr_now_ns()) - saved_ms) / (double)set->cameras.count;
    return TSR_OK;
}

/* The rounds alternate, so that a passing load on the machine does not fall on one side alone. */
static tsr_status compare_rounds(stage *real, stage *model, model_times *times, tsr_error *error)
{
    double real_ms[MODEL_ROUNDS], modelled_ms[MODEL_ROUNDS], speedups[MODEL_ROUNDS];
    TSR_TRY(stage_start_runtime(real, error));
    TSR_TRY(stage_start_runtime(model, error));
    if (model->frames_in_flight > 1)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, DPLEX_IS_NOT_MODELLED);
    for (size_t round = 0; round < MODEL_ROUNDS; round++) {
        TSR_TRY(time_round(real, &real_ms[round], error));
        TSR_TRY(time_round(model, &modelled_ms[round], error));
        speedups[round] = real_ms[round] / modelled_ms[round];
    }
    times->cores = model->asked->model_cores;
    times->groups = model->resources.groups;
    const double median = sort_for_median(speedups, MODEL_ROUNDS);
    for (size_t round = 0; round < MODEL_ROUNDS; round++)
        if (real_ms[round] / modelled_ms[round] == median)
            times->one_thread_ms = real_ms[round], times->modelled_ms = modelled_ms[round];
    times->efficiency = times->one_thread_ms / (times->cores * times->modelled_ms);
    return TSR_OK;
}

settings modelled_settings(const settings *asked, uint32_t cores, uint32_t groups)
{
    settings modelled = *asked;
    modelled.topology = NULL;
    modelled.threads = modelled.latency = 0;
    modelled.group_by = (choice){0};
    modelled.groups = groups;
    modelled.model_cores = cores;
    return modelled;
}

tsr_status measure_model(const stage *set, uint32_t cores, uint32_t groups, model_times *times, tsr_error *error)
{
    /* One thread takes the default split: a mode of many parts would slow it, and flatter the model. */
    settings one_thread = *set->asked, many_cores = modelled_settings(set->asked, cores, groups);
    one_thread.threads = 1;
    one_thread.mode = one_thread.stereo_mode = one_thread.balance = NULL;
    one_thread.topology = NULL;

    /* These two borrow the scene and the cameras. */
    stage model = {.asked = &many_cores,
                   .scene = set->scene,
                   .cameras = set->cameras,
                   .showing = set->showing,
                   .stereo = set->stereo};
    stage real = model;
    real.asked = &one_thread, real.showing.display = NULL;
    const display_edits unsplit = {.frames_mode = true, .frames_balance = true};
    if (set->showing.display)
        TSR_TRY(edit_display(set->showing.display, &unsplit, &real.showing.display, error));
    const tsr_status status = compare_rounds(&real, &model, times, error);
    tsr_runtime_destroy(real.runtime);
    tsr_runtime_destroy(model.runtime);
    tsr_display_release(real.showing.display);
    return status;
}
