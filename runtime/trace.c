/* A frame's events, in order, made on request from what its tasks and steps recorded. */
#include "base/error.h"
#include "runtime/frame.h"

#include <stdlib.h>

static tsr_event event_of(const tsr_frame *frame, tsr_phase phase, uint32_t worker, int64_t begin_ns, int64_t end_ns,
                          tsr_rect rect)
{
    return (tsr_event){TSR_DESC(tsr_event),
                       .phase = phase,
                       .worker = worker,
                       .begin_ns = begin_ns,
                       .end_ns = end_ns,
                       .rect = {rect.left, rect.top, rect.right, rect.bottom},
                       .segment = frame->shot.pane.segment,
                       .eye = frame->shot.pane.eye};
}

static void visit_task(const tsr_frame *frame, uint32_t task, tsr_work_visitor *visit, void *context)
{
    const tsr_task_record *record = &frame->records[task];
    const tsr_rect rect = frame->plan.leaves[task].task.rect;
    tsr_event event = event_of(frame, TSR_PHASE_DRAW, record->thread, record->begin_ns, record->end_ns, rect);
    event.triangles = record->triangles;
    visit(context, &event, frame, task);
    if (!record->read_end_ns)
        return;
    event = event_of(frame, TSR_PHASE_READ, record->thread + TSR_ROLE_READ, record->read_begin_ns, record->read_end_ns,
                     rect);
    event.triangles = record->fallback_triangles;
    visit(context, &event, frame, TSR_NO_TASK);
}

static void visit_drawing(const tsr_frame *frame, tsr_work_visitor *visit, void *context)
{
    const tsr_schedule *schedule = &frame->schedule;
    for (uint32_t task = 0; task < frame->plan.leaf_count; task++)
        visit_task(frame, task, visit, context);
    for (size_t i = 0; i < schedule->step_count; i++) {
        const tsr_step *step = &schedule->steps[i];
        const tsr_phase phase = step->action == TSR_RESOLVE_SOURCE ? TSR_PHASE_RESOLVE : TSR_PHASE_COMPOSITE;
        const tsr_event event = event_of(frame, phase, step->worker, step->begin_ns, step->end_ns, step->rect);
        if (!tsr_rect_empty(step->rect))
            visit(context, &event, frame, TSR_NO_TASK);
    }
}

static void visit_passes(const tsr_frame *frame, tsr_work_visitor *visit, void *context)
{
    for (uint32_t band = 0; band < frame->passes.count * frame->passes.band_count; band++) {
        const tsr_band_record *record = &frame->passes.records[band];
        const tsr_event event = event_of(frame, TSR_PHASE_PASS, record->thread, record->begin_ns, record->end_ns,
                                         tsr_passes_band(frame, band));
        visit(context, &event, frame, TSR_NO_TASK);
    }
}

void tsr_frame_visit_work(const tsr_frame *frame, tsr_work_visitor *visit, void *context)
{
    for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++) {
        visit_drawing(tsr_frame_drawn(frame, i), visit, context);
        visit_passes(tsr_frame_drawn(frame, i), visit, context);
    }
    if (frame->is_parent)
        visit_passes(frame, visit, context);
}

static void count_event(void *count, const tsr_event *event, const tsr_frame *of, uint32_t task)
{
    (void)event, (void)of, (void)task;
    ++*(size_t *)count;
}

static void append(void *end, const tsr_event *event, const tsr_frame *of, uint32_t task)
{
    (void)of, (void)task;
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
    size_t count = 0;
    tsr_frame_visit_work(frame, count_event, &count);
    tsr_event *events = tsr_alloc(count + 1, sizeof *events, error), *end = events;
    if (!events)
        return TSR_ERROR_MEMORY;
    tsr_frame_visit_work(frame, append, (void *)&end);
    qsort(events, count, sizeof *events, by_worker_and_time);
    const tsr_event plan =
        event_of(frame, TSR_PHASE_PLAN, TSR_SUBMITTER, frame->begin_ns, frame->planned_ns, frame->shot.rect);
    visit(context, &plan);
    const tsr_event *next = events;
    for (uint32_t worker = 0; worker < tsr_runtime_thread_count(frame->runtime); worker++) {
        tsr_event wait = event_of(frame, TSR_PHASE_WAIT, worker, frame->planned_ns, 0, (tsr_rect){0});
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
