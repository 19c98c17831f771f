/* A frame as the application sees it: a future that holds a picture. */
#include "runtime/frame.h"

#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"

enum { ENDING_NS = 200000 };

void tsr_frame_free(tsr_frame *frame)
{
    if (!frame)
        return;
    for (uint32_t group = 0; group < frame->group_count; group++)
        tsr_block_free(&frame->layer_memory[group]);
    tsr_block_free(&frame->color);
    tsr_block_free(&frame->key);
    tsr_block_free(&frame->id);
    tsr_schedule_free(&frame->schedule);
    void *const arrays[] = {frame->projections,  frame->items,           frame->plan.leaves, frame->queued,
                            frame->layer_memory, frame->layer_words,     frame->queues,      frame->records,
                            frame->costs.cells,  frame->modelled_workers};
    for (size_t i = 0; i < TSR_COUNT(arrays); i++)
        tsr_free(arrays[i]);
    tsr_free(frame);
}

bool tsr_frame_await(tsr_frame *frame, int64_t deadline_ns)
{
    for (;;) {
        const uint32_t seen = tsr_signal_read(&frame->progress);
        if (!atomic_load(&frame->running))
            return true;
        const bool soon = atomic_load_explicit(&frame->ending, memory_order_relaxed);
        if (!tsr_signal_wait(&frame->progress, seen, soon ? ENDING_NS : 0, deadline_ns))
            return false;
    }
}

tsr_status tsr_frame_wait(tsr_frame *frame, double timeout_ms, tsr_error *error)
{
    TSR_REQUIRE(frame, error);
    if (!atomic_load(&frame->held))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame has been released");
    if (atomic_load(&frame->running)) {
        TSR_TRY(tsr_team_check(frame->runtime->team, error));
        const bool limited = timeout_ms >= 0 && timeout_ms < 1e12;
        if (!tsr_frame_await(frame, limited ? tsr_now_ns() + (int64_t)(timeout_ms * 1e6) : TSR_NO_DEADLINE))
            return tsr_fail(error, TSR_ERROR_TIMEOUT, "the frame has not ended yet");
    }
    return atomic_load(&frame->dropped_tasks) ? tsr_fail(error, TSR_ERROR_CANCELLED, "the frame was cancelled")
                                              : TSR_OK;
}

bool tsr_frame_poll(const tsr_frame *frame)
{
    return !frame || !atomic_load(&frame->running) || tsr_team_check(frame->runtime->team, NULL);
}

void tsr_frame_cancel(tsr_frame *frame)
{
    if (frame && atomic_load(&frame->running))
        atomic_store_explicit(&frame->cancelled, true, memory_order_relaxed);
}

tsr_status tsr_frame_map(tsr_frame *frame, tsr_picture *picture, tsr_error *error)
{
    TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
    const tsr_target *target = &frame->schedule.target;
    const tsr_picture ours = {.width = (uint32_t)frame->shot.view.width,
                              .height = (uint32_t)frame->shot.view.height,
                              .color = (const tsr_color *)target->layer.color,
                              .depth = target->wants_depth ? target->layer.key : NULL,
                              .ids = frame->wants_ids ? target->layer.id : NULL};
    return TSR_DESC_WRITE(tsr_picture, &ours, picture, error);
}

void tsr_frame_release(tsr_frame *frame)
{
    if (!frame || !atomic_load(&frame->held))
        return;
    tsr_frame_cancel(frame);
    tsr_frame_wait(frame, TSR_FOREVER, NULL);
    tsr_scene_version_release(frame->version);
    frame->version = NULL;
    atomic_store(&frame->held, false);
}
