/* The loops of a device's draw, read and composite threads. */
#include "base/clock.h"
#include "base/error.h"
#include "raster/subset.h"
#include "runtime/pipeline.h"

/* The timeout passes in slices, so that a process that was stopped and continued does not take that for a stall. */
enum { TIMEOUT_SLICES = 8 };

static void advance(tsr_pipeline *self, atomic_uint *cursor)
{
    atomic_fetch_add(cursor, 1);
    tsr_signal_raise(&self->changed);
}

/* Sleeps while a cursor is at `place`. False if the pipeline stops there, or if asked, fails. */
static bool await_move(tsr_pipeline *self, const atomic_uint *cursor, uint32_t place, bool while_working)
{
    for (;;) {
        const uint32_t seen = tsr_signal_read(&self->changed);
        if (while_working && tsr_pipeline_failure(self))
            return false;
        if (atomic_load(cursor) != place)
            return true;
        if (atomic_load(&self->stopping))
            return false;
        tsr_signal_wait(&self->changed, seen, 0, TSR_NO_DEADLINE);
    }
}

typedef struct painting {
    void *application;
    tsr_ticket *ticket;
} painting;

/* The application's failure is the frame's, and not the device's. */
static tsr_status paint(void *context, const tsr_task *task, tsr_error *error)
{
    (void)error;
    const painting *self = context;
    if (tsr_application_paint(self->application, task, &self->ticket->error))
        self->ticket->fate = TSR_TICKET_FAILED;
    return TSR_OK;
}

/* A driver may yet decline what it is offered. */
static bool suits_driver(const tsr_driver *driver, const tsr_task *task, const tsr_layer *layer)
{
    const tsr_shot *shot = task->shot;
    for (const tsr_item *item = task->items; item < task->items + task->item_count; item++)
        if (tsr_rects_overlap(item->projection->rect, task->rect) &&
            (shot->clip_plane_count || !tsr_instance_is_plain(item->projection->instance)))
            return false;
    return (driver->casts_rays && shot->beam.medium) ||
           (!layer->wide && !tsr_rects_overlap(shot->beam.rect, task->rect));
}

/* The sample after those that a ticket has drawn. One ray serves all of a pixel's samples, where no surface ends it. */
static uint32_t end_sample(const tsr_ticket *ticket)
{
    const tsr_shot *shot = &ticket->frame->shot;
    const bool has_surfaces = ticket->drawn.triangles || ticket->frame->runtime->application.draw;
    return shot->beam.medium && !has_surfaces ? shot->samples - ticket->piece.subset.skipped_samples[1]
                                              : ticket->sample + 1;
}

/* Either tsr_pipeline_stop sees that this thread is among the filters, or this thread sees the failure. */
static void filter_ticket(tsr_pipeline *self, tsr_ticket *ticket)
{
    const tsr_frame *frame = ticket->frame;
    atomic_store(&self->in_filters, true);
    ticket->fate = TSR_TICKET_CANCELLED;
    if (!tsr_pipeline_failure(self) && !atomic_load_explicit(&frame->root->cancelled, memory_order_relaxed))
        ticket->fate =
            tsr_filters_before(&frame->filters, &ticket->piece, &ticket->filtered, self->first_thread, &ticket->error)
                ? TSR_TICKET_FAILED
                : TSR_TICKET_DRAWN;
    atomic_store(&self->in_filters, false);
}

static void draw_ticket(tsr_pipeline *self, uint32_t slot)
{
    tsr_ticket *ticket = &self->tickets[slot];
    const tsr_frame *frame = ticket->frame;
    ticket->fate = TSR_TICKET_NEEDLESS;
    if (!tsr_rect_empty(tsr_squeezed(ticket->piece.subset, ticket->piece.rect)))
        filter_ticket(self, ticket);
    if (ticket->fate != TSR_TICKET_DRAWN || tsr_pipeline_failure(self))
        return;
    const tsr_layer *layer = &frame->schedule.sources[ticket->piece.number].layer;
    if (!self->application && !suits_driver(self->chosen.driver, &ticket->piece, layer)) {
        ticket->fate = TSR_TICKET_DECLINED;
        return;
    }
    tsr_shot shot = tsr_shot_of_sample(ticket->piece.shot, ticket->sample);
    shot.background = tsr_task_clear_color(&ticket->piece);
    tsr_device_task task = {.task = ticket->piece,
                            .wants_keys = layer->key && !tsr_rect_contains(layer->color_only, ticket->piece.rect),
                            .wants_ids = layer->id && shot.wants_ids && !self->application,
                            .is_wide = layer->wide,
                            .paint = self->application ? paint : NULL,
                            .paint_context = &(painting){self->application, ticket}};
    task.task.shot = &shot;
    tsr_error error;
    const tsr_status status = self->chosen.driver->draw(self->device, slot, &task, &ticket->drawn, &error);
    if (status == TSR_ERROR_UNSUPPORTED && !self->application)
        ticket->fate = TSR_TICKET_DECLINED;
    else if (status)
        tsr_pipeline_fail(self, &error);
}

/* Leaves the last ticket for the caller to issue. False if the device has failed. */
static bool draw_task(tsr_pipeline *self, tsr_frame *frame, uint32_t task)
{
    const tsr_task *whole = &frame->plan.leaves[task].task;
    const tsr_pieces pieces = tsr_pieces_of(whole->rect, self->largest_side);
    const uint32_t samples = tsr_subset_sample_count(whole->subset, frame->shot.samples);
    for (uint32_t index = 0, sample = 0; index < pieces.count;) {
        if (index || sample)
            advance(self, &self->tickets_issued);
        const uint32_t number = atomic_load(&self->tickets_issued), slot = number % TSR_RING_SLOTS;
        if (!await_move(self, &self->tickets_read, number - TSR_RING_SLOTS, true))
            return false;
        tsr_ticket *ticket = &self->tickets[slot];
        ticket->frame = frame, ticket->piece = *whole, ticket->piece.rect = tsr_piece(&pieces, index);
        ticket->drawn = (tsr_drawn){0}, ticket->sample = whole->subset.skipped_samples[0] + sample,
        ticket->is_first = !index && !sample;
        ticket->begin_ns = tsr_now_ns();
        draw_ticket(self, slot);
        ticket->end_ns = tsr_now_ns();
        /* Any other fate is the whole piece's. */
        sample =
            ticket->fate == TSR_TICKET_DRAWN ? (end_sample(ticket) - whole->subset.skipped_samples[0]) % samples : 0;
        ticket->is_last = (index += !sample) == pieces.count;
        if (tsr_pipeline_failure(self))
            return false;
    }
    return true;
}

/* It lets go of a frame before the last ticket lets that end, so that the next submit can reuse it. */
static const tsr_order *draw_order(tsr_pipeline *self, tsr_order order)
{
    bool pending = false;
    for (uint32_t place = order.first; place < order.end; place++) {
        if (pending)
            advance(self, &self->tickets_issued);
        pending = !tsr_pipeline_failure(self) && draw_task(self, order.frame, (uint32_t)order.frame->queued[place]);
        tsr_frame_note_drawn(order.frame);
    }
    tsr_scene_version_release(order.version);
    tsr_frame_let_go(order.frame->root);
    if (!order.next)
        advance(self, &self->orders_drawn);
    if (pending)
        advance(self, &self->tickets_issued);
    return order.next;
}

void tsr_pipeline_draw(tsr_pipeline *self)
{
    for (uint32_t number = 0; await_move(self, &self->orders_pushed, number, false); number++)
        for (const tsr_order *next = self->orders[number % TSR_FRAME_RING]; next;)
            next = draw_order(self, *next);
}

/* What the read thread keeps from one ticket to the next. */
typedef struct reader {
    tsr_rect covered;
    int64_t begin_ns, last_end_ns;
} reader;

static tsr_rect fill_layer(const tsr_pipeline *self, const tsr_ticket *ticket, tsr_foreign_layer *planes)
{
    tsr_frame *frame = ticket->frame;
    const tsr_task *piece = &ticket->piece;
    if (ticket->fate == TSR_TICKET_FAILED)
        tsr_frame_fail(frame, &ticket->error);
    if (ticket->fate == TSR_TICKET_FAILED || ticket->fate == TSR_TICKET_CANCELLED) {
        atomic_store_explicit(&frame->dropped_tasks, true, memory_order_relaxed);
        return (tsr_rect){0};
    }
    if (ticket->fate == TSR_TICKET_NEEDLESS)
        return (tsr_rect){0};
    if (ticket->fate == TSR_TICKET_DECLINED) {
        frame->records[piece->number].fell_back = true;
        frame->records[piece->number].fallback_triangles += tsr_frame_fall_back(frame, piece->number, piece->rect);
        return piece->rect;
    }
    const tsr_layer layer = tsr_layer_window(&frame->schedule.sources[piece->number].layer, piece->rect);
    if (self->application)
        planes->code = tsr_opengl_depth_code(frame->shot.view.orthographic, frame->shot.clip[0], frame->shot.clip[1]);
    for (uint32_t sample = ticket->sample; sample < end_sample(ticket); sample++)
        tsr_task_import(piece, planes, (tsr_layer[]){tsr_layer_sample(&layer, sample)});
    if (end_sample(ticket) + piece->subset.skipped_samples[1] == layer.samples)
        tsr_frame_finish_piece(frame, piece, &layer, self->first_thread + TSR_ROLE_READ);
    frame->records[piece->number].triangles += ticket->drawn.triangles;
    return tsr_unsqueezed(piece->subset, ticket->drawn.rect);
}

static void deliver(const tsr_pipeline *self, reader *state, const tsr_ticket *ticket, tsr_foreign_layer *planes)
{
    tsr_task_record *record = &ticket->frame->records[ticket->piece.number];
    if (ticket->is_first) {
        *record = (tsr_task_record){
            .begin_ns = ticket->begin_ns, .read_begin_ns = state->begin_ns, .thread = self->first_thread};
        state->covered = (tsr_rect){0};
    }
    state->covered = tsr_rect_join(state->covered, fill_layer(self, ticket, planes));
    record->end_ns = ticket->end_ns, record->read_end_ns = tsr_now_ns();
    record->busy_ns += record->read_end_ns - TSR_MAX(ticket->begin_ns, state->last_end_ns);
    state->last_end_ns = record->read_end_ns;
    if (ticket->is_last)
        tsr_frame_publish_task(ticket->frame, ticket->piece.number, state->covered);
}

void tsr_pipeline_read(tsr_pipeline *self)
{
    reader state = {0};
    for (uint32_t number = 0; await_move(self, &self->tickets_issued, number, true); number++) {
        const uint32_t slot = number % TSR_RING_SLOTS;
        const tsr_ticket *ticket = &self->tickets[slot];
        tsr_foreign_layer planes = {0};
        tsr_error error;
        state.begin_ns = tsr_now_ns();
        if (ticket->fate != TSR_TICKET_DECLINED && !tsr_rect_empty(ticket->drawn.rect) &&
            self->chosen.driver->read(self->device, slot, &planes, &error)) {
            tsr_pipeline_fail(self, &error);
            break;
        }
        if (!atomic_compare_exchange_strong(&self->gate, &(int){TSR_GATE_OPEN}, TSR_GATE_ENTERED))
            break;
        deliver(self, &state, ticket, &planes);
        atomic_fetch_add(&self->tasks_delivered, ticket->is_last);
        atomic_store(&self->gate, TSR_GATE_OPEN);
        advance(self, &self->tickets_read);
    }
    /* It stays, so that the topology can ask where it is bound. */
    while (await_move(self, &self->orders_pushed, atomic_load(&self->orders_pushed), false))
        continue;
}

/* False while the read thread is behind the gate, or the draw thread may be in the application's code. */
static bool take_over(tsr_pipeline *self, uint32_t number)
{
    if (self->runtime->application.draw && (int32_t)(atomic_load(&self->orders_drawn) - number) <= 0)
        return false;
    int found = TSR_GATE_OPEN;
    if (!atomic_compare_exchange_strong(&self->gate, &found, TSR_GATE_SHUT))
        return found == TSR_GATE_SHUT;
    tsr_log(&self->logger, TSR_LOG_WARNING, "%s; drawing goes on without it", self->failure.message);
    return true;
}

/* The workers cannot draw what only the application's OpenGL code can. */
static void make_good(const tsr_pipeline *self, tsr_frame *frame, uint32_t task)
{
    const tsr_rect rect = frame->plan.leaves[task].task.rect;
    tsr_task_record record = {
        .begin_ns = tsr_now_ns(), .thread = self->first_thread + TSR_ROLE_COMPOSITE, .fell_back = true};
    if (self->runtime->application.draw)
        tsr_frame_fail(frame, &self->failure);
    else
        record.triangles = record.fallback_triangles = tsr_frame_fall_back(frame, task, rect);
    record.end_ns = tsr_now_ns();
    frame->records[task] = record;
    tsr_frame_publish_task(frame, task, rect);
}

/* Sleeps until something changes, and fails the device if nothing does. The application's code is given any time. */
static void watch(tsr_pipeline *self, uint32_t seen)
{
    const uint32_t steps = atomic_load(&self->tickets_issued) + atomic_load(&self->tickets_read);
    for (int slices = 0; slices < TIMEOUT_SLICES;) {
        if (tsr_signal_wait(&self->changed, seen, 0, tsr_now_ns() + self->setup.timeout_ns / TIMEOUT_SLICES))
            return;
        const bool excused = self->runtime->application.draw || atomic_load(&self->gate) == TSR_GATE_ENTERED;
        slices = excused ? 0 : slices + 1;
    }
    tsr_error reason;
    tsr_error_set(&reason, TSR_ERROR_TIMEOUT, "it made no progress for %lld ms",
                  (long long)(self->setup.timeout_ns / 1000000));
    if (steps == atomic_load(&self->tickets_issued) + atomic_load(&self->tickets_read))
        tsr_pipeline_fail(self, &reason);
}

static bool is_delivered(const tsr_pipeline *self, uint32_t serial)
{
    return (int32_t)(atomic_load(&self->tasks_delivered) - serial) > 0;
}

/* Returns once the task with this number among all of the device's has been published, by the read thread or this one.
 * A source's own flag would not do: it is set before the strips have the news. */
static void await_task(tsr_pipeline *self, uint32_t order, tsr_frame *frame, uint32_t task, uint32_t serial)
{
    for (uint32_t seen = tsr_signal_read(&self->changed); !is_delivered(self, serial);
         seen = tsr_signal_read(&self->changed)) {
        if (tsr_pipeline_failure(self) && take_over(self, order)) {
            if (!is_delivered(self, serial))
                make_good(self, frame, task);
            return;
        }
        watch(self, seen);
    }
}

/* Looking at the strips after each task leaves nothing of this device's unmerged. */
void tsr_pipeline_composite(tsr_pipeline *self)
{
    for (uint32_t number = 0, serial = 0; await_move(self, &self->orders_pushed, number, false); number++)
        for (const tsr_order *next = self->orders[number % TSR_FRAME_RING]; next;) {
            const tsr_order order = *next;
            next = order.next;
            for (uint32_t place = order.first; place < order.end; place++) {
                await_task(self, number, order.frame, (uint32_t)order.frame->queued[place], serial++);
                tsr_frame_advance_strips(order.frame, self->first_thread + TSR_ROLE_COMPOSITE);
            }
            tsr_frame_count_down_crew(order.frame, self->runtime->crews.of_seat[self->seat]);
        }
}
