/* How a frame comes to its end: whole, cancelled or failed; and how it is delivered in its turn. */
#include "base/clock.h"
#include "base/error.h"
#include "runtime/across/across.h"

#include <sys/eventfd.h>

bool tsr_frame_drops_work(tsr_frame *frame)
{
    if (!atomic_load_explicit(&frame->root->cancelled, memory_order_relaxed))
        return false;
    atomic_store_explicit(&frame->dropped_tasks, true, memory_order_relaxed);
    return true;
}

void tsr_frame_fail(tsr_frame *frame, const tsr_error *failure)
{
    if (!atomic_exchange(&frame->root->failed, true))
        frame->root->failure = *failure;
    atomic_store_explicit(&frame->root->cancelled, true, memory_order_relaxed);
    tsr_frame_drops_work(frame);
}

tsr_status tsr_frame_result(const tsr_frame *frame, tsr_error *error)
{
    if (atomic_load(&frame->failed))
        return tsr_fail(error, frame->failure.status, "%s", frame->failure.message);
    return atomic_load(&frame->dropped_tasks) ? tsr_fail(error, TSR_ERROR_CANCELLED, "the frame was cancelled")
                                              : TSR_OK;
}

/* The counts form a tree. Each subtraction publishes a thread's results to the one that brings the count to zero. */
void tsr_frame_count_down_crew(tsr_frame *frame, uint32_t crew)
{
    if (atomic_fetch_sub_explicit(&frame->queues[crew].unfinished, 1, memory_order_acq_rel) == 1)
        tsr_frame_count_down(frame);
}

void tsr_frame_count_down(tsr_frame *frame)
{
    if (atomic_fetch_sub_explicit(&frame->unfinished, 1, memory_order_acq_rel) > 1)
        return;
    if (frame->crosses) {
        tsr_joint_note_drawn(frame);
        return;
    }
    if (frame->show_split)
        tsr_outline_strips(&frame->schedule);
    tsr_passes_go_on(frame);
}

/* Each frame has at most one follower. One that has a follower already comes before that one, which this frame then
 * follows. A frame that takes layers, or is across ranks, may be waiting for a thread that waits for a later frame, so
 * it stands aside. */
void tsr_frame_line_up(tsr_frame *frame)
{
    frame->in_order = frame->period > 1;
    for (const tsr_frame *earlier = frame->next; earlier && !frame->in_order; earlier = earlier->next)
        frame->in_order = earlier->in_order && atomic_load(&earlier->running);
    frame->in_order &= !frame->added_count && !frame->is_joint;
    atomic_store(&frame->follower, NULL);
    atomic_store(&frame->undelivered, 1);
    for (tsr_frame *earlier = frame->next; earlier && frame->in_order; earlier = earlier->next) {
        if (earlier->added_count || earlier->is_joint || !atomic_load(&earlier->running))
            continue;
        tsr_frame *found = NULL;
        atomic_fetch_add(&frame->undelivered, 1);
        if (atomic_compare_exchange_strong(&earlier->follower, &found, frame))
            continue;
        atomic_fetch_sub(&frame->undelivered, 1);
        if (found == earlier) /* it is a few instructions from its end */
            tsr_frame_await(earlier, TSR_NO_DEADLINE);
    }
}

/* Returns its follower. Once `running` is clear, a submit may reuse the frame; only its signal may still be touched. */
static tsr_frame *deliver(tsr_frame *frame)
{
    if (frame->on_done) {
        const tsr_status status = tsr_frame_result(frame, NULL);
        const tsr_picture picture = tsr_frame_picture(frame);
        tsr_error unused;
        tsr_callback_begin(&unused);
        frame->on_done(frame->shot.data, status, status ? NULL : &picture);
        tsr_callback_end(TSR_OK, "on_done", &unused);
    }
    const int descriptor = frame->descriptor;
    tsr_frame *follower = atomic_exchange(&frame->follower, frame);
    atomic_store(&frame->running, false);
    tsr_signal_raise(&frame->progress);
    if (descriptor >= 0)
        eventfd_write(descriptor, 1);
    return follower;
}

static tsr_frame *end_child(tsr_frame *child)
{
    tsr_frame *parent = child->root;
    if (atomic_load(&child->dropped_tasks))
        atomic_store(&parent->dropped_tasks, true);
    atomic_store(&child->running, false);
    return atomic_fetch_sub_explicit(&parent->unfinished, 1, memory_order_acq_rel) == 1 ? parent : NULL;
}

/* No thread waits for a frame's turn: whoever delivers the last frame before it delivers it too. */
void tsr_frame_deliver(tsr_frame *frame)
{
    atomic_store(&frame->working, false);
    if (frame->in_order)
        tsr_signal_raise(&frame->progress);
    while (frame && atomic_fetch_sub(&frame->undelivered, 1) == 1)
        frame = deliver(frame);
}

tsr_frame *tsr_frame_end(tsr_frame *frame)
{
    if (frame->root != frame)
        return end_child(frame);
    frame->end_ns = tsr_now_ns();
    if (frame->offered)
        tsr_team_end(frame->runtime->team, &frame->job);
    if (frame->is_joint)
        tsr_joint_note_worked_off(frame);
    else
        tsr_frame_deliver(frame);
    return NULL;
}
