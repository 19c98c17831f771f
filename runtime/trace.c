/* A frame's events, in order, made on request from what its tasks and steps recorded. */
#include "base/error.h"
#include "runtime/frame.h"

#include <stdlib.h>

static tsr_event event_of(tsr_phase phase, uint32_t worker, int64_t begin_ns, int64_t end_ns, tsr_rect rect)
{
    return (tsr_event){TSR_DESC(tsr_event),  .phase = phase,   .worker = worker,
                       .begin_ns = begin_ns, .end_ns = end_ns, .rect = {rect.left, rect.top, rect.right, rect.bottom}};
}

static void visit_task(const tsr_frame *frame, uint32_t task, tsr_work_visitor *visit, void *context)
{
    const tsr_task_record *record = &frame->records[task];
    const tsr_rect rect = frame->plan.leaves[task].task.rect;
    tsr_event event = event_of(TSR_PHASE_DRAW, record->thread, record->begin_ns, record->end_ns, rect);
    event.triangles = record->triangles;
    visit(context, &event, task);
    if (!record->read_end_ns)
        return;
    event = event_of(TSR_PHASE_READ, record->thread + TSR_ROLE_READ, record->read_begin_ns, record->read_end_ns, rect);
    event.triangles = record->fallback_triangles;
    visit(context, &event, TSR_NO_TASK);
}

void tsr_frame_visit_work(const tsr_frame *frame, tsr_work_visitor *visit, void *context)
{
    const tsr_schedule *schedule = &frame->schedule;
    for (uint32_t task = 0; task < frame->plan.leaf_count; task++)
        visit_task(frame, task, visit, context);
    for (size_t i = 0; i < schedule->step_count; i++) {
        const tsr_step *step = &schedule->steps[i];
        const tsr_phase phase = step->action == TSR_RESOLVE_SOURCE ? TSR_PHASE_RESOLVE : TSR_PHASE_COMPOSITE;
        const tsr_event event = event_of(phase, step->worker, step->begin_ns, step->end_ns, step->rect);
        if (!tsr_rect_empty(step->rect))
            visit(context, &event, TSR_NO_TASK);
    }
    for (uint32_t band = 0; band < frame->passes.count * frame->passes.band_count; band++) {
        const tsr_band_record *record = &frame->passes.records[band];
        const tsr_event event =
            event_of(TSR_PHASE_PASS, record->thread, record->begin_ns, record->end_ns, tsr_passes_band(frame, band));
        visit(context, &event, TSR_NO_TASK);
    }
}

static void append(void *end, const tsr_event *event, uint32_t task)
{
    (void)task;
    *(*(tsr_event **)end)++ = *event;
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
    if (frame->runtime->is_model)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a modelled frame has no trace");
    const size_t most = 2 * frame->plan.leaf_count + frame->schedule.step_count +
                        (size_t)frame->passes.count * frame->passes.band_count;
    tsr_event *events = tsr_alloc(most, sizeof *events, error), *end = events;
    if (!events)
        return TSR_ERROR_MEMORY;
    tsr_frame_visit_work(frame, append, (void *)&end);
    const size_t count = (size_t)(end - events);
    qsort(events, count, sizeof *events, by_worker_and_time);
    const tsr_event plan =
        event_of(TSR_PHASE_PLAN, TSR_SUBMITTER, frame->begin_ns, frame->planned_ns, frame->schedule.target.layer.rect);
    visit(context, &plan);
    const tsr_event *next = events;
    for (uint32_t worker = 0; worker < tsr_runtime_thread_count(frame->runtime); worker++) {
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
