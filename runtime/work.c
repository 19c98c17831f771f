/* What a worker does for a frame: draws tasks while there are any, then composites what is ready. It takes no lock and
 * waits for nobody. Whoever publishes a layer later looks at the strips again, so nothing is left over. */
#include "base/clock.h"
#include "runtime/frame.h"

void tsr_frame_note_drawn(tsr_frame *frame)
{
    frame = frame->root;
    if (atomic_load_explicit(&frame->undrawn, memory_order_relaxed) && atomic_fetch_sub(&frame->undrawn, 1) == 1)
        tsr_signal_raise(&frame->progress);
}

/* Each piece is timed, which gives the cost map its detail. */
tsr_rect tsr_frame_draw_task(tsr_frame *frame, uint32_t task, uint32_t worker, void *renderer_state)
{
    const tsr_task *whole = &frame->plan.leaves[task].task;
    const tsr_pieces pieces = tsr_pieces_of(whole->rect, frame->runtime->renderer->largest_side);
    const int64_t begin_ns = tsr_now_ns();
    tsr_task_record *record = &frame->records[task];
    *record = (tsr_task_record){.begin_ns = begin_ns, .end_ns = begin_ns, .thread = worker};
    tsr_rect covered = {0};
    for (uint32_t index = 0; index < pieces.count && !tsr_frame_drops_work(frame); index++) {
        const tsr_rect rect = tsr_piece(&pieces, index);
        const tsr_drawn drawn = tsr_frame_draw_piece(frame, task, rect, worker, renderer_state, &record->resolve_ns);
        const int64_t now_ns = tsr_now_ns();
        if (whole->in_place && tsr_subset_leads(whole->subset))
            tsr_cost_grid_record(&frame->costs, rect, now_ns - record->end_ns);
        record->end_ns = now_ns, record->busy_ns = now_ns - begin_ns;
        record->triangles += drawn.triangles;
        covered = tsr_rect_join(covered, drawn.rect);
    }
    tsr_frame_note_drawn(frame);
    return covered;
}

/* Wakes whoever waits for the frame, who has a free core now, and can be awake by the time that it ends. */
void tsr_frame_note_idle(tsr_frame *frame)
{
    if (frame->runtime->may_spin && !atomic_load_explicit(&frame->ending, memory_order_relaxed) &&
        !atomic_exchange_explicit(&frame->ending, true, memory_order_relaxed))
        tsr_signal_raise(&frame->progress);
}

/* A task that was cut short has planes that mean nothing. */
void tsr_frame_publish_task(tsr_frame *frame, uint32_t task, tsr_rect drawn)
{
    const bool dropped = atomic_load_explicit(&frame->dropped_tasks, memory_order_relaxed);
    tsr_schedule_publish(&frame->schedule, task, dropped ? (tsr_rect){0} : drawn);
    tsr_frame_count_down_crew(frame, tsr_frame_crew_of_task(frame, task));
}

void tsr_frame_advance_strip(tsr_frame *frame, uint32_t strip, uint32_t thread)
{
    if (tsr_schedule_advance(&frame->schedule, strip, thread))
        tsr_frame_count_down_crew(frame, frame->runtime->crews.of_seat[frame->schedule.strips[strip].owner]);
}

/* Its own strip first. */
void tsr_frame_advance_strips(tsr_frame *frame, uint32_t thread)
{
    const uint32_t count = frame->schedule.strip_count, seat = tsr_runtime_seat_of(frame->runtime, thread);
    for (uint32_t i = 0; i < count; i++)
        tsr_frame_advance_strip(frame, (seat + i) % count, thread);
}

void tsr_frame_draw_and_composite(tsr_frame *frame, uint32_t worker)
{
    uint32_t victims_tried = 0;
    for (uint32_t task; (task = tsr_frame_take_task(frame, worker, &victims_tried)) != TSR_NO_TASK;)
        tsr_frame_publish_task(frame, task,
                               tsr_frame_draw_task(frame, task, worker, frame->runtime->renderer_states[worker]));
    tsr_frame_note_idle(frame);
    tsr_frame_advance_strips(frame, worker);
}

void tsr_frame_work(tsr_job *job, uint32_t worker)
{
    tsr_frame *frame = (tsr_frame *)job;
    if (!tsr_takes_part(worker, frame->worker_count, frame->runtime->worker_count))
        return;
    tsr_frame_draw_and_composite(frame, worker);
    tsr_passes_work(frame, worker);
}
