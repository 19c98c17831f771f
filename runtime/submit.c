/* Submits a frame: finds it a place, plans it, and hands it to the workers and the devices. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "runtime/across/across.h"
#include "runtime/displays/family.h"
#include "runtime/pipeline.h"

/* What a desc says of how its frame is divided. */
typedef struct division {
    tsr_mode mode;
    tsr_balance balance;
    uint32_t period;
    bool smoothing;
    tsr_showing *showing;     /* NULL for a frame that is no parent */
    const tsr_accord *accord; /* NULL for one that is not across ranks */
} division;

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
    if (!desc->display)
        TSR_TRY(tsr_frame_check_data(runtime, desc, error));
    TSR_TRY(check_target_fps(runtime, desc, error));
    if ((desc->display || desc->stereo) && (desc->layer_count || desc->first_row || desc->row_count))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a frame %s has several pictures, so it %s",
                        desc->display ? "on a display" : "in stereo",
                        desc->layer_count ? "takes no layers" : "has no band of rows");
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

static uint32_t frames_in_flight(const tsr_runtime *runtime, uint32_t period)
{
    return TSR_MAX(runtime->latency + 1, period);
}

/* Frames across ranks hold up only their own kind, since their thread may be waiting for this submit's lock. Nor does
 * one that lacks layers on another rank, which cannot hand them in until this submit is over. */
static bool holds_up(const tsr_frame *frame, const tsr_accord *accord)
{
    return !frame->is_joint || (accord && frame->joint->ranks == accord->desc.ranks &&
                                !(accord->decree.lacking_layers & tsr_joint_bit(frame->joint)));
}

/* A frame that lacks layers may be waiting for this very thread. An earlier frame keeps the room that its own mode gave
 * it, so that a change of mode does not wait for all of them. */
static tsr_status wait_for_room(tsr_runtime *runtime, const division *how, tsr_error *error)
{
    uint32_t unfinished = 0, lacking = 0;
    for (tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        if (atomic_load(&frame->missing_layers))
            lacking++;
        else if (atomic_load(&frame->running) && holds_up(frame, how->accord) &&
                 ++unfinished >= frames_in_flight(runtime, TSR_MAX(how->period, frame->period)))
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

static uint32_t workers_for(const tsr_runtime *runtime, const tsr_frame_desc *desc)
{
    return desc->threads ? TSR_MIN(desc->threads, runtime->worker_count) : runtime->worker_count;
}

static tsr_status read_division(tsr_runtime *runtime, const tsr_frame_desc *desc, division *self, tsr_error *error)
{
    if (desc->stereo_mode)
        TSR_TRY(tsr_mode_parse(desc->stereo ? desc->mode : desc->stereo_mode, &self->mode, error)); /* the other */
    TSR_TRY(tsr_mode_parse(desc->stereo && desc->stereo_mode ? desc->stereo_mode : desc->mode, &self->mode, error));
    TSR_TRY(tsr_roster_update(runtime, workers_for(runtime, desc), error));
    self->period = tsr_mode_period(&self->mode, &runtime->roster), self->smoothing = self->balance.smoothing;
    return desc->display ? tsr_showing_period(self->showing, &runtime->roster, &self->period, &self->smoothing, error)
                         : TSR_OK;
}

static tsr_status plan(tsr_frame *frame, tsr_frame_desc *desc, division *how, tsr_error *error)
{
    tsr_runtime *runtime = frame->runtime;
    frame->worker_count = workers_for(runtime, desc), frame->plan.balance = how->balance;
    frame->on_done = desc->on_done, frame->descriptor = runtime->descriptor;
    frame->job.work = runtime->is_model ? tsr_frame_work_modelled : how->showing ? tsr_family_work : tsr_frame_work;
    TSR_TRY(tsr_joint_prepare(frame, how->accord, error));
    TSR_TRY(tsr_schedule_parse(desc->composite, &frame->composite, error));
    TSR_TRY(tsr_filter_chain_parse(&runtime->filters, desc->filters, &frame->filters, error));
    if (how->showing)
        return tsr_family_plan(frame, how->showing, error);
    frame->is_parent = false;
    TSR_TRY(tsr_pace_choose(frame, desc, 0, error));
    TSR_TRY(tsr_frame_survey(frame, desc, NULL, error));
    return tsr_frame_divide(frame, &how->mode, desc->output, error);
}

/* A parent is always offered, since its children's passes share its place in the team. */
static void start(tsr_frame *frame)
{
    tsr_runtime *runtime = frame->runtime;
    size_t tasks = frame->is_parent ? 0 : frame->plan.leaf_count;
    for (uint32_t i = 0; frame->is_parent && i < frame->child_count; i++) {
        tsr_frame *child = frame->children[i];
        tasks += child->plan.leaf_count;
        atomic_store(&child->dropped_tasks, false);
        atomic_store(&child->running, true);
    }
    atomic_store(&frame->cancelled, false);
    atomic_store(&frame->failed, false);
    atomic_store(&frame->missing_layers, frame->added_count);
    atomic_store(&frame->undrawn, runtime->application.draw ? (uint32_t)tasks : 0);
    tsr_frame_line_up(frame);
    atomic_store(&frame->held, true);
    atomic_store(&frame->working, true);
    atomic_store(&frame->running, true);
    frame->whole.struct_size = 0;
    frame->offered =
        frame->is_parent ||
        (frame->plan.leaf_count && frame->plan.leaves[0].seat < runtime->worker_count && !runtime->draws_on_caller);
    frame->planned_ns = tsr_now_ns();
    if (frame->offered)
        tsr_team_begin(runtime->team, &frame->job);
    for (uint32_t device = 0; device < runtime->device_count; device++)
        tsr_pipeline_push(runtime->devices[device], frame);
    for (uint32_t i = 0; runtime->draws_on_caller && i < tsr_frame_drawn_count(frame); i++)
        tsr_frame_draw_and_composite(tsr_frame_drawn(frame, i), 0);
    if (frame->is_joint)
        tsr_joint_begin(frame);
}

/* Leaves a frame that has its scene, unless it fails before it has found one. */
static tsr_status make_ready(tsr_runtime *runtime, tsr_frame_desc *desc, const tsr_accord *accord, tsr_frame **found,
                             tsr_error *error)
{
    tsr_showing showing;
    division how;
    how.showing = desc->display || desc->stereo ? &showing : NULL, how.accord = accord;
    if (how.showing)
        TSR_TRY(tsr_showing_read(&showing, desc, error));
    TSR_TRY(tsr_balance_parse(desc->balance, &how.balance, error));
    TSR_TRY(read_division(runtime, desc, &how, error));
    TSR_TRY(wait_for_room(runtime, &how, error));
    tsr_pace_learn(runtime);
    if (how.period > 1 && how.smoothing)
        tsr_pace_stagger(runtime, how.period);
    const int64_t begin_ns = tsr_now_ns();
    TSR_TRY(tsr_roster_update(runtime, workers_for(runtime, desc), error));
    tsr_frame *frame = *found = find_frame(runtime, error);
    if (!frame)
        return TSR_ERROR_MEMORY;
    frame->begin_ns = begin_ns, frame->period = how.period;
    frame->version = tsr_scene_hold(desc->scene ? desc->scene : runtime->empty_scene);
    return plan(frame, desc, &how, error);
}

/* `status` is a failure that other ranks must still be told of. */
static tsr_status submit(tsr_runtime *runtime, tsr_frame_desc *desc, const tsr_accord *accord, tsr_status status,
                         tsr_frame **submitted, tsr_error *error)
{
    tsr_frame *frame = NULL;
    status = status ? status : make_ready(runtime, desc, accord, &frame, error);
    status = accord ? tsr_accord_close(accord, status, frame, error) : status;
    if (!frame)
        return status;
    atomic_store(&frame->dropped_tasks, status != TSR_OK);
    if (status) {
        tsr_frame_release_scenes(frame);
        return status;
    }
    runtime->frame_count++;
    start(*submitted = frame);
    return TSR_OK;
}

/* Apart, so that an accord's size is not on every submitter's stack. */
__attribute__((noinline)) static tsr_status submit_across(tsr_runtime *runtime, tsr_frame_desc *desc,
                                                          tsr_frame **submitted, tsr_error *error)
{
    tsr_accord accord;
    tsr_status unlike = TSR_OK;
    TSR_TRY(tsr_accord_read(&accord, desc->across, error));
    TSR_TRY(tsr_accord_open(&accord, runtime, desc, &unlike, error));
    return submit(runtime, desc, &accord, unlike ? unlike : check_desc(runtime, desc, error), submitted, error);
}

static tsr_status check_door(tsr_runtime *runtime, tsr_frame **frame, tsr_error *error)
{
    TSR_REQUIRE(frame, error);
    *frame = NULL;
    return tsr_team_of(runtime, &(tsr_team *){NULL}, error);
}

tsr_status tsr_frame_submit(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_frame **frame, tsr_error *error)
{
    tsr_frame_desc ours;
    tsr_status status = check_door(runtime, frame, error);
    TSR_TRY(TSR_DESC_READ(tsr_frame_desc, &ours, desc, error));
    if (status)
        return ours.across ? tsr_accord_refuse(ours.across, status, error) : status;
    const fenv_t hosts = tsr_fp_mode_enter();
    pthread_mutex_lock(&runtime->submitting);
    status = ours.across ? submit_across(runtime, &ours, frame, error)
                         : submit(runtime, &ours, NULL, check_desc(runtime, &ours, error), frame, error);
    pthread_mutex_unlock(&runtime->submitting);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_frames_in_flight(tsr_runtime *runtime, const tsr_frame_desc *desc, uint32_t *count, tsr_error *error)
{
    TSR_REQUIRE(count, error);
    tsr_frame_desc ours;
    tsr_showing showing;
    division how = {.period = 1, .showing = &showing};
    TSR_TRY(tsr_team_of(runtime, &(tsr_team *){NULL}, error));
    TSR_TRY(TSR_DESC_READ(tsr_frame_desc, &ours, desc, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    pthread_mutex_lock(&runtime->submitting);
    tsr_status status = ours.display ? tsr_showing_read(&showing, &ours, error) : TSR_OK;
    status = status ? status : read_division(runtime, &ours, &how, error);
    pthread_mutex_unlock(&runtime->submitting);
    tsr_fp_mode_leave(&hosts);
    *count = frames_in_flight(runtime, how.period);
    return status;
}
