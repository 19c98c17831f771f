/* How a frame comes to its end: whole, cancelled or failed. */
#include "base/clock.h"
#include "base/error.h"
#include "runtime/frame.h"

#include <sys/eventfd.h>

bool tsr_frame_drops_work(tsr_frame *frame)
{
    if (!atomic_load_explicit(&frame->cancelled, memory_order_relaxed))
        return false;
    atomic_store_explicit(&frame->dropped_tasks, true, memory_order_relaxed);
    return true;
}

void tsr_frame_fail(tsr_frame *frame, const tsr_error *failure)
{
    if (!atomic_exchange(&frame->failed, true))
        frame->failure = *failure;
    atomic_store_explicit(&frame->cancelled, true, memory_order_relaxed);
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
    if (frame->show_split)
        tsr_outline_strips(&frame->schedule);
    tsr_passes_go_on(frame);
}

/* Once `running` is clear, a submit may reuse the frame; only its signal may still be touched. */
void tsr_frame_end(tsr_frame *frame)
{
    frame->end_ns = tsr_now_ns();
    if (frame->offered)
        tsr_team_end(frame->runtime->team, &frame->job);
    if (frame->on_done) {
        const tsr_status status = tsr_frame_result(frame, NULL);
        const tsr_picture picture = tsr_frame_picture(frame);
        tsr_error unused;
        tsr_callback_begin(&unused);
        frame->on_done(frame->shot.data, status, status ? NULL : &picture);
        tsr_callback_end(TSR_OK, "on_done", &unused);
    }
    const int descriptor = frame->descriptor;
    atomic_store(&frame->running, false);
    tsr_signal_raise(&frame->progress);
    if (descriptor >= 0)
        eventfd_write(descriptor, 1);
}
