/* Submits a frame: finds it a place, plans it, and hands it to the workers and the devices. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "runtime/pipeline.h"

enum { CHEAP_FRAME_NS = 100000 };

static tsr_status check_data(const tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_error *error)
{
    const char *fault = NULL;
    if (runtime->application.draw)
        fault = desc->scene                          ? "a runtime with the application's renderer draws no scene"
                : !desc->camera                      ? "the application's renderer needs a camera"
                : desc->chunk_count && !desc->chunks ? "the frame has a chunk_count, but no chunks"
                                                     : NULL;
    else
        fault = !desc->scene && !desc->layer_count  ? "the frame has no scene"
                : desc->chunks || desc->chunk_count ? "chunks are for a runtime that has the application's renderer"
                : desc->blend && !desc->layer_count ? "a frame blends layers or chunks, and this one has neither"
                                                    : NULL;
    return fault ? tsr_fail(error, TSR_ERROR_ARGUMENT, "%s", fault) : TSR_OK;
}

static tsr_status check_target_fps(const tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_error *error)
{
    if (desc->target_fps == 0)
        return TSR_OK;
    if (!(desc->target_fps > 0 && isfinite(desc->target_fps)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "target_fps must be a finite rate, or 0; not %g", desc->target_fps);
    const char *fault = desc->layer_count                    ? "takes layers, which come in one size"
                        : desc->first_row || desc->row_count ? "is a band of a picture"
                        : runtime->is_model                  ? "is modelled"
                                                             : NULL;
    return fault ? tsr_fail(error, TSR_ERROR_UNSUPPORTED, "target_fps cannot scale a frame that %s", fault) : TSR_OK;
}

static tsr_status check_desc(const tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_error *error)
{
    TSR_TRY(check_data(runtime, desc, error));
    TSR_TRY(check_target_fps(runtime, desc, error));
    if (desc->display || desc->stereo)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "frames are not drawn on displays or in stereo yet");
    if (desc->layer_count && (desc->samples > 1 || desc->first_row || desc->row_count))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a frame that takes layers has one sample, and all of its rows");
    if ((unsigned)desc->light > TSR_LIGHT_NONE)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_light", (int)desc->light);
    if (desc->layer_count > TSR_MAX_LAYERS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for a frame's layers is %d", TSR_MAX_LAYERS);
    if (runtime->is_model && (desc->layer_count || desc->filters || desc->output || desc->threads))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a modelled frame takes no layers, filters, output or threads");
    return TSR_OK;
}

static tsr_status read_output(const tsr_frame_desc *desc, tsr_rect shown, tsr_output *output, tsr_error *error)
{
    *output = (tsr_output){0};
    if (!desc->output)
        return TSR_OK;
    tsr_output_desc ours;
    tsr_row_order rows;
    TSR_TRY(TSR_DESC_READ(tsr_output_desc, &ours, desc->output, error));
    if (!ours.pixels)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame's output has no pixels");
    TSR_TRY(tsr_row_order_of((uint32_t)tsr_rect_width(shown), (uint32_t)tsr_rect_height(shown), ours.stride_bytes,
                             ours.format, ours.bottom_up, &rows, error));
    *output = (tsr_output){(char *)ours.pixels + rows.top_row_at, rows.stride_bytes, shown.top, shown.bottom,
                           ours.format == TSR_BGRA};
    return TSR_OK;
}

static uint32_t frames_in_flight(const tsr_runtime *runtime, uint32_t period)
{
    return TSR_MAX(runtime->latency + 1, period);
}

/* A frame that lacks layers may be waiting for this very thread. An earlier frame keeps the room that its own mode gave
 * it, so that a change of mode does not wait for all of them. */
static tsr_status wait_for_room(tsr_runtime *runtime, uint32_t period, tsr_error *error)
{
    uint32_t unfinished = 0, lacking = 0;
    for (tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        if (atomic_load(&frame->missing_layers))
            lacking++;
        else if (atomic_load(&frame->running) &&
                 ++unfinished >= frames_in_flight(runtime, TSR_MAX(period, frame->period)))
            tsr_frame_await(frame, TSR_NO_DEADLINE);
    if (lacking > TSR_MAX_LATENCY)
        return tsr_fail(error, TSR_ERROR_LIMIT, "%u earlier frames still lack layers; the limit is %d", lacking,
                        TSR_MAX_LATENCY);
    return TSR_OK;
}

/* Moves a frame that nobody holds, or a new one, to the head of the list. */
static tsr_frame *find_frame(tsr_runtime *runtime, tsr_error *error)
{
    tsr_frame **link = &runtime->frames;
    while (*link && (atomic_load(&(*link)->held) || atomic_load(&(*link)->running) || atomic_load(&(*link)->keepers)))
        link = &(*link)->next;
    tsr_frame *frame = *link ? *link : tsr_frame_make(runtime, error);
    if (!frame)
        return NULL;
    *link = frame->next;
    frame->next = runtime->frames;
    runtime->frames = frame;
    tsr_team_drain(runtime->team, &frame->job);
    return frame;
}

/* Of the latest whole frame of the same rows, which may be the one whose memory this one has taken. With
 * devices there is none to go by; see roster.c. */
static const tsr_cost_grid *measured_costs(const tsr_frame *next)
{
    const tsr_runtime *runtime = next->runtime;
    if (!next->plan.balance.balancer->takes_tiles_times)
        return NULL;
    for (const tsr_frame *frame = runtime->frames; frame && !runtime->device_count; frame = frame->next)
        if (tsr_frame_is_whole(frame) && tsr_rect_contains(frame->costs.rect, next->shot.rect) &&
            tsr_rect_contains(next->shot.rect, frame->costs.rect))
            return &frame->costs;
    return NULL;
}

static uint32_t workers_for(const tsr_runtime *runtime, const tsr_frame_desc *desc)
{
    return desc->threads ? TSR_MIN(desc->threads, runtime->worker_count) : runtime->worker_count;
}

static tsr_status read_mode(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_mode *mode, uint32_t *period,
                            tsr_error *error)
{
    TSR_TRY(tsr_mode_parse(desc->mode, mode, error));
    TSR_TRY(tsr_roster_update(runtime, workers_for(runtime, desc), error));
    *period = tsr_mode_period(mode, &runtime->roster);
    return TSR_OK;
}

/* A maximum is no blend, and a filter that changes a task's colours must see all that is mixed into them. */
static bool can_blend_cells(const tsr_frame *frame)
{
    const tsr_medium *medium = frame->shot.beam.medium;
    return !(medium && medium->maximum_intensity) && !frame->filters.needs_samples && !frame->added_count;
}

static tsr_status plan(tsr_frame *frame, tsr_frame_desc *desc, tsr_mode *mode, tsr_error *error)
{
    tsr_runtime *runtime = frame->runtime;
    frame->wants_depth = desc->depth, frame->wants_ids = desc->ids, frame->show_split = desc->show_split;
    frame->blends = desc->blend, frame->added_count = desc->layer_count,
    frame->worker_count = workers_for(runtime, desc);
    frame->on_done = desc->on_done, frame->descriptor = runtime->descriptor;
    tsr_output output;
    tsr_task whole;
    TSR_TRY(tsr_balance_parse(desc->balance, &frame->plan.balance, error));
    TSR_TRY(tsr_schedule_parse(desc->composite, &frame->composite, error));
    TSR_TRY(tsr_filter_chain_parse(&runtime->filters, desc->filters, &frame->filters, error));
    TSR_TRY(tsr_pace_scale(frame, desc, error));
    TSR_TRY(tsr_frame_aim(frame, desc, &whole, error));
    TSR_TRY(read_output(desc, frame->scaling.scale < 1 ? frame->scaling.large.rect : frame->shown, &output, error));
    if (tsr_shot_is_translucent(&frame->shot))
        tsr_mode_keep_order(mode, can_blend_cells(frame));

    const tsr_cost_grid *measured = measured_costs(frame);
    TSR_TRY(tsr_cost_grid_resize(&frame->costs, whole.rect, error));
    if (!measured)
        tsr_cost_grid_estimate(&frame->costs, &whole);
    TSR_TRY(tsr_cost_map_sum(&runtime->costs, measured ? measured : &frame->costs, error));
    frame->plan.frame_number = runtime->frame_count;
    frame->plan.mode = mode, frame->plan.roster = &runtime->roster, frame->plan.costs = &runtime->costs;
    frame->plan.error = error;
    const tsr_status status = tsr_plan_make(&frame->plan, &whole, desc->layer_count > 0);
    frame->plan.mode = NULL;
    TSR_TRY(status);
    /* A cheap frame ends sooner than its waiter could fall asleep and wake up. */
    atomic_store(&frame->ending,
                 runtime->may_spin && measured && tsr_cost_of(&runtime->costs, whole.rect) < CHEAP_FRAME_NS);
    return tsr_frame_prepare(frame, &output, error);
}

static void start(tsr_frame *frame)
{
    tsr_runtime *runtime = frame->runtime;
    atomic_store(&frame->cancelled, false);
    atomic_store(&frame->failed, false);
    atomic_store(&frame->missing_layers, frame->added_count);
    atomic_store(&frame->undrawn, runtime->application.draw ? (uint32_t)frame->plan.leaf_count : 0);
    tsr_frame_line_up(frame);
    atomic_store(&frame->held, true);
    atomic_store(&frame->working, true);
    atomic_store(&frame->running, true);
    frame->whole.struct_size = 0;
    frame->offered = frame->plan.leaves[0].seat < runtime->worker_count && !runtime->draws_on_caller;
    frame->planned_ns = tsr_now_ns();
    if (frame->offered)
        tsr_team_begin(runtime->team, &frame->job);
    for (uint32_t device = 0; device < runtime->device_count; device++)
        tsr_pipeline_push(runtime->devices[device], frame);
    if (runtime->draws_on_caller)
        tsr_frame_draw_and_composite(frame, 0);
}

static tsr_status submit(tsr_runtime *runtime, tsr_frame_desc *desc, tsr_frame **submitted, tsr_error *error)
{
    tsr_mode mode;
    tsr_balance balance;
    uint32_t period = 1;
    TSR_TRY(read_mode(runtime, desc, &mode, &period, error));
    if (period > 1)
        TSR_TRY(tsr_balance_parse(desc->balance, &balance, error));
    TSR_TRY(wait_for_room(runtime, period, error));
    tsr_pace_learn(runtime);
    if (period > 1 && balance.smoothing)
        tsr_pace_stagger(runtime, period);
    const int64_t begin_ns = tsr_now_ns();
    TSR_TRY(tsr_roster_update(runtime, workers_for(runtime, desc), error));
    tsr_frame *frame = find_frame(runtime, error);
    if (!frame)
        return TSR_ERROR_MEMORY;
    frame->begin_ns = begin_ns, frame->period = period;
    frame->version = tsr_scene_hold(desc->scene ? desc->scene : runtime->empty_scene);
    const tsr_status status = plan(frame, desc, &mode, error);
    atomic_store(&frame->dropped_tasks, status != TSR_OK);
    if (status) {
        tsr_scene_version_release(frame->version);
        return status;
    }
    runtime->frame_count++;
    start(*submitted = frame);
    return TSR_OK;
}

tsr_status tsr_frame_submit(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_frame **frame, tsr_error *error)
{
    TSR_REQUIRE(frame, error);
    *frame = NULL;
    tsr_team *team = NULL;
    tsr_frame_desc ours;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    TSR_TRY(TSR_DESC_READ(tsr_frame_desc, &ours, desc, error));
    TSR_TRY(check_desc(runtime, &ours, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    pthread_mutex_lock(&runtime->submitting);
    const tsr_status status = submit(runtime, &ours, frame, error);
    pthread_mutex_unlock(&runtime->submitting);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_frames_in_flight(tsr_runtime *runtime, const tsr_frame_desc *desc, uint32_t *count, tsr_error *error)
{
    TSR_REQUIRE(count, error);
    tsr_frame_desc ours;
    tsr_mode mode;
    uint32_t period = 1;
    TSR_TRY(tsr_team_of(runtime, &(tsr_team *){NULL}, error));
    TSR_TRY(TSR_DESC_READ(tsr_frame_desc, &ours, desc, error));
    pthread_mutex_lock(&runtime->submitting);
    const tsr_status status = read_mode(runtime, &ours, &mode, &period, error);
    pthread_mutex_unlock(&runtime->submitting);
    *count = frames_in_flight(runtime, period);
    return status;
}
