/* Submits a frame: finds it a place, plans it, and offers it to the workers. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "runtime/frame.h"

#include <stdlib.h>
#include <string.h>

enum { CHEAP_FRAME_NS = 100000 };

static tsr_status check_desc(const tsr_frame_desc *desc, tsr_error *error)
{
    if (!desc->scene)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame has no scene");
    if (desc->samples > 1)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a pixel has one sample, not %u", desc->samples);
    if ((unsigned)desc->light > TSR_LIGHT_NONE)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_light", (int)desc->light);
    return TSR_OK;
}

static void wait_for_room(tsr_runtime *runtime)
{
    uint32_t unfinished = 0;
    for (tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        if (atomic_load(&frame->running) && ++unfinished > runtime->latency)
            tsr_frame_await(frame, TSR_NO_DEADLINE);
}

static tsr_frame *make_frame(tsr_runtime *runtime, tsr_error *error)
{
    const tsr_layout *layout = runtime->layout;
    tsr_frame *frame = tsr_alloc(1, sizeof *frame, error);
    if (!frame || !(frame->layer_memory = tsr_alloc(layout->group_count, sizeof(tsr_block), error)) ||
        !(frame->layer_words = tsr_alloc(layout->group_count, sizeof(size_t), error)) ||
        !(frame->queues = tsr_alloc(runtime->crews.count, sizeof(tsr_queue), error)) ||
        (tsr_runtime_is_model(runtime) &&
         !(frame->modelled_workers = tsr_alloc(layout->worker_count, sizeof(tsr_modelled_worker), error)))) {
        tsr_frame_free(frame);
        return NULL;
    }
    frame->job.work = tsr_runtime_is_model(runtime) ? tsr_frame_work_modelled : tsr_frame_work;
    frame->runtime = runtime, frame->group_count = layout->group_count;
    return frame;
}

/* Moves a frame that nobody holds, or a new one, to the head of the list. */
static tsr_frame *find_frame(tsr_runtime *runtime, tsr_error *error)
{
    tsr_frame **link = &runtime->frames;
    while (*link && atomic_load(&(*link)->held))
        link = &(*link)->next;
    tsr_frame *frame = *link ? *link : make_frame(runtime, error);
    if (!frame)
        return NULL;
    *link = frame->next;
    frame->next = runtime->frames;
    runtime->frames = frame;
    tsr_team_drain(runtime->team, &frame->job);
    return frame;
}

/* The latest whole frame of this size. */
static const tsr_cost_grid *measured_costs(const tsr_runtime *runtime, const tsr_frame_desc *desc)
{
    for (const tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        if (!atomic_load(&frame->running) && !atomic_load(&frame->dropped_tasks) &&
            frame->costs.width == (int32_t)desc->width && frame->costs.height == (int32_t)desc->height)
            return &frame->costs;
    return NULL;
}

static int nearer_first(const void *a, const void *b)
{
    const double first = ((const tsr_item *)a)->projection->distance,
                 second = ((const tsr_item *)b)->projection->distance;
    return (first > second) - (first < second);
}

static tsr_status make_whole_task(tsr_frame *frame, tsr_task *task, tsr_error *error)
{
    const tsr_scene_version *version = frame->version;
    const tsr_view *view = &frame->shot.view;
    TSR_TRY(TSR_GROW(frame->projections, frame->projection_capacity, version->info.instance_count + 1, error));
    TSR_TRY(TSR_GROW(frame->items, frame->item_capacity, version->info.instance_count + 1, error));
    uint32_t count = 0;
    for (size_t i = 0; i < version->info.instance_count; i++) {
        tsr_projection *projection = &frame->projections[count];
        tsr_projection_init(projection, view, &version->instances[i]);
        if (!tsr_rect_empty(projection->rect))
            frame->items[count++] = (tsr_item){projection, 0};
    }
    qsort(frame->items, count, sizeof *frame->items, nearer_first);
    *task = (tsr_task){.shot = &frame->shot,
                       .rect = {0, 0, view->width, view->height},
                       .items = frame->items,
                       .item_count = count,
                       .claim = TSR_CLAIM_ALL,
                       .reach = frame->runtime->renderer->reach};
    return TSR_OK;
}

static tsr_status plan(tsr_frame *frame, const tsr_frame_desc *desc, const tsr_mode *mode,
                       const tsr_cost_grid *measured, tsr_error *error)
{
    static const int32_t pixel_centre[1][2] = {{0, 0}};
    tsr_runtime *runtime = frame->runtime;
    frame->shot = (tsr_shot){.triangle_count = frame->version->info.triangle_count,
                             .light = desc->light,
                             .flat = desc->flat,
                             .sample_offsets = pixel_centre};
    memcpy(&frame->shot.background, &desc->background, sizeof desc->background);
    frame->wants_ids = desc->ids, frame->show_split = desc->show_split;
    TSR_TRY(tsr_view_init(&frame->shot.view, desc->camera, frame->version, desc->width, desc->height, error));
    tsr_task whole;
    TSR_TRY(make_whole_task(frame, &whole, error));

    TSR_TRY(tsr_cost_grid_resize(&frame->costs, whole.rect.right, whole.rect.bottom, error));
    if (!measured)
        tsr_cost_grid_estimate(&frame->costs, &whole);
    TSR_TRY(tsr_cost_map_sum(&runtime->costs, measured ? measured : &frame->costs, error));
    frame->plan.mode = mode, frame->plan.layout = runtime->layout, frame->plan.costs = &runtime->costs;
    frame->plan.error = error;
    TSR_TRY(tsr_plan_make(&frame->plan, &whole));
    return tsr_frame_prepare(frame, TSR_COUNT(pixel_centre), desc->depth, error);
}

static tsr_status submit(tsr_runtime *runtime, const tsr_frame_desc *desc, const tsr_mode *mode, tsr_frame **submitted,
                         tsr_error *error)
{
    wait_for_room(runtime);
    const int64_t begin_ns = tsr_now_ns();
    const tsr_cost_grid *measured = measured_costs(runtime, desc);
    tsr_frame *frame = find_frame(runtime, error);
    if (!frame)
        return TSR_ERROR_MEMORY;
    frame->version = tsr_scene_hold(desc->scene);
    const tsr_status status = plan(frame, desc, mode, measured, error);
    atomic_store(&frame->dropped_tasks, status != TSR_OK);
    if (status) {
        tsr_scene_version_release(frame->version);
        return status;
    }
    atomic_store(&frame->cancelled, false);
    /* A cheap frame ends sooner than its waiter could fall asleep and wake up. */
    atomic_store(&frame->ending, runtime->may_spin && measured &&
                                     tsr_cost_of(&runtime->costs, frame->schedule.target.layer.rect) < CHEAP_FRAME_NS);
    atomic_store(&frame->held, true);
    atomic_store(&frame->running, true);
    frame->begin_ns = begin_ns, frame->planned_ns = tsr_now_ns();
    tsr_team_begin(runtime->team, &frame->job);
    *submitted = frame;
    return TSR_OK;
}

tsr_status tsr_frame_submit(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_frame **frame, tsr_error *error)
{
    TSR_REQUIRE(frame, error);
    *frame = NULL;
    tsr_team *team = NULL;
    tsr_frame_desc ours;
    tsr_mode mode;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    TSR_TRY(TSR_DESC_READ(tsr_frame_desc, &ours, desc, error));
    TSR_TRY(check_desc(&ours, error));
    TSR_TRY(tsr_mode_parse(ours.mode, &mode, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    pthread_mutex_lock(&runtime->submitting);
    const tsr_status status = submit(runtime, &ours, &mode, frame, error);
    pthread_mutex_unlock(&runtime->submitting);
    tsr_fp_mode_leave(&hosts);
    return status;
}
