/* What a worker does for a frame: draws tasks while there are any, then composites what is ready. It takes no lock and
 * waits for nobody. Whoever publishes a layer later looks at the strips again, so nothing is left over. */
#include "base/clock.h"
#include "runtime/frame.h"

enum { SIDE_STEP = 16 };

uint32_t tsr_frame_take_task(tsr_frame *frame, uint32_t worker, uint32_t *victims_tried)
{
    const tsr_crews *crews = &frame->runtime->crews;
    const uint32_t *victims = crews->victims + (size_t)crews->of_worker[worker] * crews->count;
    for (; *victims_tried < crews->count; ++*victims_tried) {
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

/* The side of the fewest equal pieces that the renderer takes. */
static int32_t piece_side(int32_t length, const tsr_renderer *renderer)
{
    const size_t count = tsr_divide_up((size_t)length, (size_t)renderer->largest_side);
    return (int32_t)tsr_round_up(tsr_divide_up((size_t)length, count), SIDE_STEP);
}

/* Each piece is timed, which gives the cost map its detail. */
static tsr_rect draw_piece(tsr_frame *frame, uint32_t task, tsr_rect rect, void *renderer_state)
{
    const tsr_source *source = &frame->schedule.sources[task];
    const tsr_layer layer = tsr_layer_window(&source->layer, rect);
    tsr_task_record *record = &frame->records[task];
    tsr_task piece = frame->plan.leaves[task].task;
    piece.rect = rect;
    const tsr_drawn drawn = frame->runtime->renderer->draw(renderer_state, &piece, &layer);
    if (frame->show_split)
        tsr_tint_task(&frame->plan, task, &layer);
    int64_t now_ns = tsr_now_ns();
    if (source->alone && tsr_target_needs_resolving(&frame->schedule.target)) {
        tsr_resolve(&frame->schedule.target, rect);
        record->resolve_ns -= now_ns;
        record->resolve_ns += now_ns = tsr_now_ns();
    }
    if (source->in_place)
        tsr_cost_grid_record(&frame->costs, rect, now_ns - record->end_ns);
    record->end_ns = now_ns;
    record->triangles += drawn.triangles;
    return drawn.rect;
}

tsr_rect tsr_frame_draw_task(tsr_frame *frame, uint32_t task, uint32_t worker, void *renderer_state)
{
    const tsr_rect all = frame->plan.leaves[task].task.rect;
    const int32_t width = piece_side(tsr_rect_width(all), frame->runtime->renderer);
    const int32_t height = piece_side(tsr_rect_height(all), frame->runtime->renderer);
    const int64_t begin_ns = tsr_now_ns();
    frame->records[task] = (tsr_task_record){.begin_ns = begin_ns, .end_ns = begin_ns, .worker = worker};
    tsr_rect drawn = {0};
    for (int32_t top = all.top; top < all.bottom; top += height)
        for (int32_t left = all.left; left < all.right; left += width) {
            if (atomic_load_explicit(&frame->cancelled, memory_order_relaxed)) {
                atomic_store_explicit(&frame->dropped_tasks, true, memory_order_relaxed);
                return (tsr_rect){0};
            }
            const tsr_rect piece = tsr_rect_intersect(all, (tsr_rect){left, top, left + width, top + height});
            drawn = tsr_rect_join(drawn, draw_piece(frame, task, piece, renderer_state));
        }
    return drawn;
}

/* The counts form a tree. Each subtraction publishes a worker's results to the one that brings the count to zero. */
void tsr_frame_count_down(tsr_frame *frame)
{
    if (atomic_fetch_sub_explicit(&frame->unfinished_queues, 1, memory_order_acq_rel) > 1)
        return;
    if (frame->show_split)
        tsr_outline_strips(&frame->schedule);
    frame->end_ns = tsr_now_ns();
    tsr_team_end(frame->runtime->team, &frame->job);
    atomic_store(&frame->running, false);
    tsr_signal_raise(&frame->progress);
}

/* Wakes whoever waits for the frame, who has a free core now, and can be awake by the time that it ends. */
void tsr_frame_note_idle(tsr_frame *frame)
{
    if (frame->runtime->may_spin && !atomic_load_explicit(&frame->ending, memory_order_relaxed) &&
        !atomic_exchange_explicit(&frame->ending, true, memory_order_relaxed))
        tsr_signal_raise(&frame->progress);
}

static void count_down_crew(tsr_frame *frame, uint32_t crew)
{
    if (atomic_fetch_sub_explicit(&frame->queues[crew].unfinished, 1, memory_order_acq_rel) == 1)
        tsr_frame_count_down(frame);
}

void tsr_frame_publish_task(tsr_frame *frame, uint32_t task, tsr_rect drawn)
{
    tsr_schedule_publish(&frame->schedule, task, drawn);
    count_down_crew(frame, tsr_frame_crew_of_task(frame, task));
}

void tsr_frame_advance_strip(tsr_frame *frame, uint32_t strip, uint32_t worker)
{
    if (tsr_schedule_advance(&frame->schedule, strip, worker))
        count_down_crew(frame, frame->runtime->crews.of_worker[strip]);
}

void tsr_frame_work(tsr_job *job, uint32_t worker)
{
    tsr_frame *frame = (tsr_frame *)job;
    uint32_t victims_tried = 0;
    for (uint32_t task; (task = tsr_frame_take_task(frame, worker, &victims_tried)) != TSR_NO_TASK;)
        tsr_frame_publish_task(frame, task,
                               tsr_frame_draw_task(frame, task, worker, frame->runtime->renderer_states[worker]));
    tsr_frame_note_idle(frame);
    /* Its own strip first. */
    for (uint32_t i = 0; i < frame->schedule.strip_count; i++)
        tsr_frame_advance_strip(frame, (worker + i) % frame->schedule.strip_count, worker);
}
