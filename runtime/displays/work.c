/* What a worker does for a parent: its own children's tasks, then those that others have left in their queues. */
#include "runtime/displays/family.h"

uint32_t tsr_frame_stop_count(const tsr_frame *frame)
{
    return frame->is_parent ? frame->child_count << frame->family->workers_help : 1;
}

/* In the second round each worker starts at another child, so that they spread. */
tsr_frame *tsr_frame_stop(tsr_frame *frame, uint32_t worker, uint32_t stop)
{
    if (!frame->is_parent)
        return frame;
    const uint32_t count = frame->child_count, start = worker * count / frame->runtime->worker_count;
    const bool is_guest = stop >= count;
    tsr_frame *child = frame->children[is_guest ? (start + stop) % count : stop];
    if (!atomic_load_explicit(&child->running, memory_order_relaxed))
        return NULL;
    return (is_guest ? tsr_frame_admit(child, worker) : tsr_frame_has_member(child, worker)) ? child : NULL;
}

void tsr_family_work(tsr_job *job, uint32_t worker)
{
    tsr_frame *parent = (tsr_frame *)job;
    const tsr_runtime *runtime = parent->runtime;
    atomic_bool *unopened = &parent->family->unopened;
    if (!tsr_takes_part(worker, parent->worker_count, runtime->worker_count))
        return;
    if (atomic_load_explicit(unopened, memory_order_relaxed) && atomic_exchange(unopened, false))
        tsr_frame_count_down(parent);
    for (uint32_t stop = 0; !runtime->draws_on_caller && stop < tsr_frame_stop_count(parent); stop++) {
        tsr_frame *child = tsr_frame_stop(parent, worker, stop);
        if (child)
            tsr_frame_draw_and_composite(child, worker);
    }
    tsr_frame_note_idle(parent);
    for (uint32_t i = 0; i < parent->child_count; i++)
        tsr_passes_work(parent->children[i], worker);
    tsr_passes_work(parent, worker);
}
