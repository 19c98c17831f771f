/* The queues that a frame's tasks wait in. A part that has a worker of its own is bound to that worker, who draws it
 * first, so that its time tells the balancer about both. */
#include "base/error.h"
#include "runtime/frame.h"

#define NO_MEMBER (TSR_NO_TASK - 1) /* in place of a bound task */

/* Shell sort, which for a crew's few dozen tasks is little more than an insertion sort. */
static void sort_descending(uint64_t *values, size_t count)
{
    size_t gap = 1;
    while (gap < count / 16)
        gap = 3 * gap + 1;
    for (; gap; gap /= 3)
        for (size_t i = gap; i < count; i++) {
            const uint64_t value = values[i];
            size_t at = i;
            for (; at >= gap && values[at - gap] < value; at -= gap)
                values[at] = values[at - gap];
            values[at] = value;
        }
}

/* True if the task is now bound to its worker. */
static bool enlist_members(tsr_frame *frame, uint32_t task)
{
    const tsr_share *leaf = &frame->plan.leaves[task];
    const tsr_member *members = &frame->plan.roster->members[leaf->first_member];
    for (uint32_t i = 0; i < leaf->member_count; i++)
        if (frame->bound[members[i].seat] == NO_MEMBER)
            frame->bound[members[i].seat] = TSR_NO_TASK;
    if (leaf->is_queued || leaf->is_margin || members->is_device || frame->bound[leaf->seat] != TSR_NO_TASK)
        return false;
    frame->bound[leaf->seat] = task;
    return true;
}

/* Splits emit their parts in the order of the seats, so each crew's tasks are one run of the leaves. */
tsr_status tsr_frame_fill_queues(tsr_frame *frame, tsr_error *error)
{
    TSR_TRY(TSR_GROW(frame->queued, frame->queued_capacity, frame->plan.capacity, error));
    const tsr_crews *crews = &frame->runtime->crews;
    const tsr_schedule *schedule = &frame->schedule;
    for (uint32_t seat = 0; seat < frame->runtime->layout->worker_count; seat++)
        frame->bound[seat] = NO_MEMBER;
    uint32_t task = 0, strip = 0, busy_queues = 0;
    for (uint32_t crew = 0; crew < crews->count; crew++) {
        const uint32_t first = task;
        uint32_t end = first;
        for (; task < frame->plan.leaf_count && tsr_frame_crew_of_task(frame, task) == crew; task++)
            if (!enlist_members(frame, task))
                frame->queued[end++] = TSR_MIN(frame->plan.leaves[task].cost, UINT32_MAX) << 32 | task;
        if (end > first) /* a frame of layers alone has no array */
            sort_descending(frame->queued + first, end - first);
        uint32_t unfinished = task - first + (task > first && crew >= crews->stealing_count);
        for (; strip < schedule->strip_count && crews->of_seat[schedule->strips[strip].owner] == crew; strip++)
            unfinished += schedule->strips[strip].step_count > 0;
        tsr_queue *queue = &frame->queues[crew];
        queue->end = end;
        atomic_store_explicit(&queue->next, first, memory_order_relaxed);
        atomic_store_explicit(&queue->unfinished, unfinished, memory_order_relaxed);
        busy_queues += unfinished > 0;
    }
    atomic_store_explicit(&frame->unfinished, busy_queues + frame->added_count + frame->crosses, memory_order_relaxed);
    return TSR_OK;
}

uint32_t tsr_frame_take_task(tsr_frame *frame, uint32_t worker, uint32_t *victims_tried)
{
    const uint32_t bound = frame->bound[worker];
    if (bound == NO_MEMBER)
        return TSR_NO_TASK;
    if (bound != TSR_NO_TASK) {
        frame->bound[worker] = TSR_NO_TASK;
        return bound;
    }
    const tsr_crews *crews = &frame->runtime->crews;
    const uint32_t *victims = crews->victims + (size_t)crews->of_seat[worker] * crews->stealing_count;
    for (; *victims_tried < crews->stealing_count; ++*victims_tried) {
        tsr_queue *queue = &frame->queues[victims[*victims_tried]];
        /* Reading first keeps thieves from writing to the line of a queue that is empty. */
        if (atomic_load_explicit(&queue->next, memory_order_relaxed) >= queue->end)
            continue;
        const uint32_t place = atomic_fetch_add_explicit(&queue->next, 1, memory_order_relaxed);
        if (place < queue->end)
            return (uint32_t)frame->queued[place];
    }
    return TSR_NO_TASK;
}

bool tsr_frame_has_member(const tsr_frame *frame, uint32_t worker)
{
    return frame->bound[worker] != NO_MEMBER;
}

bool tsr_frame_admit(tsr_frame *frame, uint32_t worker)
{
    for (tsr_queue *queue = frame->queues; queue < frame->queues + frame->runtime->crews.stealing_count; queue++)
        if (atomic_load_explicit(&queue->next, memory_order_relaxed) < queue->end) {
            frame->bound[worker] = frame->bound[worker] == NO_MEMBER ? TSR_NO_TASK : frame->bound[worker];
            return true;
        }
    return false;
}
