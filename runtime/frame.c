/* A frame as the application sees it: a future that holds a picture. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "runtime/across/across.h"
#include "runtime/displays/family.h"

enum {
    ENDING_NS = 200000,  /* that a waiter stays awake for, once the end is near */
    ABANDONED = 1 << 30, /* among the keepers */
};

/* How far a frame has come, short of its delivery, which ends every wait. */
typedef enum milestone { DRAWN, WORKED_OFF, DELIVERED } milestone;

static void free_own_memory(tsr_frame *frame)
{
    for (uint32_t group = 0; group < frame->group_count; group++)
        tsr_block_free(&frame->layer_memory[group]);
    tsr_block *const blocks[] = {&frame->color,
                                 &frame->key,
                                 &frame->id,
                                 &frame->added_memory,
                                 &frame->scaling.memory,
                                 &frame->passes.spare_color};
    for (size_t i = 0; i < TSR_COUNT(blocks); i++)
        tsr_block_free(blocks[i]);
    tsr_schedule_free(&frame->schedule);
    tsr_crossing_free(frame->crossing);
    tsr_joint_free(frame->joint);
    void *const arrays[] = {frame->projections,
                            frame->items,
                            frame->chunks,
                            frame->plan.leaves,
                            frame->queued,
                            frame->layer_memory,
                            frame->layer_words,
                            frame->queues,
                            frame->records,
                            frame->costs.cells,
                            frame->modelled_workers,
                            frame->passes.records,
                            frame->arrived,
                            frame->tallies,
                            frame->bound,
                            frame->plan.cuts,
                            frame->scaling.instances};
    for (size_t i = 0; i < TSR_COUNT(arrays); i++)
        tsr_free(arrays[i]);
    pthread_mutex_destroy(&frame->tallying);
    tsr_free(frame);
}

static void free_frame(tsr_frame *frame)
{
    for (uint32_t i = 0; i < frame->children_made; i++)
        free_own_memory(frame->children[i]);
    tsr_free((void *)frame->children);
    tsr_family_free(frame->family);
    free_own_memory(frame);
}

tsr_frame *tsr_frame_make(tsr_runtime *runtime, tsr_error *error)
{
    const tsr_layout *layout = runtime->layout;
    tsr_frame *frame = tsr_alloc(1, sizeof *frame, error);
    if (!frame)
        return NULL;
    pthread_mutex_init(&frame->tallying, NULL);
    if (!(frame->layer_memory = tsr_alloc(layout->group_count, sizeof(tsr_block), error)) ||
        !(frame->layer_words = tsr_alloc(layout->group_count, sizeof(size_t), error)) ||
        !(frame->queues = tsr_alloc(runtime->crews.count, sizeof(tsr_queue), error)) ||
        !(frame->bound = tsr_alloc(layout->worker_count, sizeof(uint32_t), error)) ||
        !(frame->tallies = tsr_alloc(tsr_runtime_thread_count(runtime), sizeof *frame->tallies, error)) ||
        (runtime->is_model &&
         !(frame->modelled_workers = tsr_alloc(layout->worker_count, sizeof(tsr_modelled_worker), error)))) {
        free_frame(frame);
        return NULL;
    }
    frame->root = frame;
    frame->plan.balancing = &runtime->balancing;
    frame->runtime = runtime, frame->group_count = layout->group_count;
    return frame;
}

void tsr_frame_abandon(tsr_frame *frame)
{
    if (!atomic_fetch_add(&frame->keepers, ABANDONED))
        free_frame(frame);
}

void tsr_frame_let_go(tsr_frame *frame)
{
    if (atomic_fetch_sub(&frame->keepers, 1) == ABANDONED + 1)
        free_frame(frame);
}

/* Whether its messages are this thread's to move. */
static bool is_driven_here(const tsr_frame *frame)
{
    return frame->is_joint && !tsr_ranks_check(frame->joint->ranks, NULL);
}

static bool await(tsr_frame *frame, milestone goal, int64_t deadline_ns)
{
    for (int64_t idle_since_ns = 0;;) {
        const uint32_t seen = tsr_signal_read(&frame->progress);
        if (!atomic_load(&frame->running) || (goal == DRAWN && !atomic_load(&frame->undrawn)) ||
            (goal == WORKED_OFF && !atomic_load(&frame->working)))
            return true;
        const bool soon = atomic_load_explicit(&frame->ending, memory_order_relaxed);
        if (is_driven_here(frame) ? !tsr_joint_wait(frame, seen, deadline_ns, &idle_since_ns)
                                  : !tsr_signal_wait(&frame->progress, seen, soon ? ENDING_NS : 0, deadline_ns))
            return false;
    }
}

bool tsr_frame_await(tsr_frame *frame, int64_t deadline_ns)
{
    return await(frame, DELIVERED, deadline_ns);
}

tsr_status tsr_frame_check(const tsr_frame *frame, tsr_error *error)
{
    if (!frame)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame is NULL");
    return atomic_load(&frame->held) ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame has been released");
}

static tsr_status wait_for(tsr_frame *frame, milestone goal, double timeout_ms, tsr_error *error)
{
    TSR_TRY(tsr_frame_check(frame, error));
    if (!atomic_load(&frame->running))
        return TSR_OK;
    TSR_TRY(tsr_team_check(frame->runtime->team, error));
    TSR_TRY(tsr_refuse_in_callback("wait for a frame", error));
    const bool limited = timeout_ms >= 0 && timeout_ms < 1e12;
    if (!await(frame, goal, limited ? tsr_now_ns() + (int64_t)(timeout_ms * 1e6) : TSR_NO_DEADLINE))
        return tsr_fail(error, TSR_ERROR_TIMEOUT, "the frame has not %s yet", goal == DRAWN ? "been drawn" : "ended");
    return TSR_OK;
}

tsr_status tsr_frame_wait(tsr_frame *frame, double timeout_ms, tsr_error *error)
{
    TSR_TRY(wait_for(frame, DELIVERED, timeout_ms, error));
    return tsr_frame_result(frame, error);
}

tsr_status tsr_frame_wait_drawn(tsr_frame *frame, double timeout_ms, tsr_error *error)
{
    return wait_for(frame, DRAWN, timeout_ms, error);
}

tsr_status tsr_frame_check_thread(tsr_frame *frame, uint32_t thread, tsr_error *error)
{
    TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
    const uint32_t count = tsr_runtime_thread_count(frame->runtime);
    return thread < count ? TSR_OK
                          : tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no worker %u among %u", thread, count);
}

static bool is_over(const tsr_frame *frame)
{
    return !frame || !atomic_load(&frame->running) || tsr_team_check(frame->runtime->team, NULL);
}

bool tsr_frame_poll(const tsr_frame *frame)
{
    if (!is_over(frame) && is_driven_here(frame))
        tsr_ranks_run_errands(frame->joint->ranks);
    return is_over(frame);
}

void tsr_frame_cancel(tsr_frame *frame)
{
    if (is_over(frame))
        return;
    atomic_store(&frame->cancelled, true);
    tsr_frame_drop_missing_layers(frame, NULL);
}

tsr_picture tsr_frame_picture_after(const tsr_frame *frame, uint32_t passes)
{
    const tsr_target *target = &frame->schedule.target;
    const bool in_spare = passes % 2 && frame->passes.filters[passes - 1];
    return (tsr_picture){TSR_DESC(tsr_picture),
                         .width = (uint32_t)frame->shot.view.width,
                         .height = (uint32_t)tsr_rect_height(frame->shot.rect),
                         .color = in_spare ? frame->passes.spare_color.data : frame->color.data,
                         .depth = target->wants_depth ? target->layer.key : NULL,
                         .ids = frame->shot.wants_ids ? target->layer.id : NULL};
}

static tsr_picture picture_with_planes(const tsr_frame *frame)
{
    const tsr_layer *large = &frame->scaling.large;
    if (frame->is_parent)
        return tsr_picture_of(&frame->family->sheets[frame->family->own_sheet].planes);
    if (frame->scaling.scale < 1)
        return tsr_picture_of(large);
    tsr_picture picture = tsr_frame_picture_after(frame, frame->passes.count);
    const size_t above = (size_t)(frame->shown.top - frame->shot.rect.top) * picture.width;
    picture.height = (uint32_t)tsr_rect_height(frame->shown), picture.color += above;
    picture.depth = frame->wants_depth ? picture.depth + above : NULL;
    picture.ids = frame->wants_ids ? picture.ids + above : NULL;
    return picture;
}

tsr_picture tsr_frame_picture(const tsr_frame *frame)
{
    return tsr_frame_hide_planes(frame, picture_with_planes(frame));
}

tsr_status tsr_frame_map(tsr_frame *frame, tsr_picture *picture, tsr_error *error)
{
    TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
    const tsr_picture ours = tsr_frame_picture(frame);
    return TSR_DESC_WRITE(tsr_picture, &ours, picture, error);
}

void tsr_frame_release_scenes(tsr_frame *frame)
{
    tsr_family_release_scenes(frame->family);
    tsr_scene_version_release(frame->version);
    frame->version = NULL;
}

void tsr_frame_release(tsr_frame *frame)
{
    if (tsr_frame_check(frame, NULL))
        return;
    tsr_frame_cancel(frame);
    /* In a callback it cannot wait, and the frame stays the application's. Only `on_done` makes its turn matter. */
    if (wait_for(frame, frame->in_order && !frame->on_done ? WORKED_OFF : DELIVERED, TSR_FOREVER, NULL) &&
        !is_over(frame))
        return;
    tsr_frame_release_scenes(frame);
    atomic_store(&frame->held, false);
}
