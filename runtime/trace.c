/* A frame's events, in order, made on request from what its tasks and steps recorded. */
#include "base/error.h"
#include "runtime/frame.h"

#include <stdlib.h>

static tsr_event event_of(tsr_phase phase, uint32_t worker, int64_t begin_ns, int64_t end_ns, tsr_rect rect)
{
    return (tsr_event){
        TSR_DESC(tsr_event), phase, worker, begin_ns, end_ns, {rect.left, rect.top, rect.right, rect.bottom}, 0};
}

static size_t list_work(const tsr_frame *frame, tsr_event *events)
{
    const tsr_schedule *schedule = &frame->schedule;
    size_t count = 0;
    for (; count < schedule->source_count; count++) {
        const tsr_task_record *task = &frame->records[count];
        events[count] =
            event_of(TSR_PHASE_DRAW, task->worker, task->begin_ns, task->end_ns, schedule->sources[count].layer.rect);
        events[count].triangles = task->triangles;
    }
    for (size_t i = 0; i < schedule->step_count; i++) {
        const tsr_step *step = &schedule->steps[i];
        const tsr_phase phase = schedule->sources[step->source].in_place ? TSR_PHASE_RESOLVE : TSR_PHASE_COMPOSITE;
        if (!tsr_rect_empty(step->rect))
            events[count++] = event_of(phase, step->worker, step->begin_ns, step->end_ns, step->rect);
    }
    return count;
}

static int by_worker_and_time(const void *a, const void *b)
{
    const tsr_event *first = a, *second = b;
    if (first->worker != second->worker)
        return first->worker < second->worker ? -1 : 1;
    return (first->begin_ns > second->begin_ns) - (first->begin_ns < second->begin_ns);
}

tsr_status tsr_frame_trace(tsr_frame *frame, tsr_event_visitor *visit, void *context, tsr_error *error)
{
    TSR_REQUIRE(visit, error);
    TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
    if (tsr_runtime_is_model(frame->runtime))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a modelled frame has no trace");
    tsr_event *events = tsr_alloc(frame->schedule.source_count + frame->schedule.step_count, sizeof *events, error);
    if (!events)
        return TSR_ERROR_MEMORY;
    const size_t count = list_work(frame, events);
    qsort(events, count, sizeof *events, by_worker_and_time);
    const tsr_event plan =
        event_of(TSR_PHASE_PLAN, TSR_SUBMITTER, frame->begin_ns, frame->planned_ns, frame->schedule.target.layer.rect);
    visit(context, &plan);
    const tsr_event *next = events;
    for (uint32_t worker = 0; worker < frame->runtime->layout->worker_count; worker++) {
        tsr_event wait = event_of(TSR_PHASE_WAIT, worker, frame->planned_ns, 0, (tsr_rect){0});
        for (;; next++) {
            const bool more = next < events + count && next->worker == worker;
            wait.end_ns = more ? next->begin_ns : frame->end_ns;
            if (wait.end_ns > wait.begin_ns)
                visit(context, &wait);
            if (!more)
                break;
            visit(context, next);
            wait.begin_ns = next->end_ns;
        }
    }
    tsr_free(events);
    return TSR_OK;
}
