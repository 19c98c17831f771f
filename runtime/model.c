/* Models a frame on many cores with one thread. The real plan, queues and compositor run, a step at a time; each step
 * is timed alone and charged to the clock of the modelled worker that would have taken it. A layer is published only
 * when its drawer's clock is the earliest, so the dependencies are the real ones.
 *
 * Memory bandwidth, remote memory and traffic between caches are not modelled. */
#include "base/clock.h"
#include "runtime/displays/family.h"

static tsr_modelled_worker *earliest(tsr_frame *frame)
{
    tsr_modelled_worker *workers = frame->modelled_workers, *found = NULL;
    for (tsr_modelled_worker *each = workers; each < workers + frame->runtime->layout->worker_count; each++)
        if (!each->idle && (!found || each->clock_ns < found->clock_ns))
            found = each;
    return found;
}

/* Advances one strip that has news, after whoever holds it at the time has let go. */
static bool composite(tsr_frame *frame, uint32_t worker, int64_t *ready_ns)
{
    const tsr_schedule *schedule = &frame->schedule;
    uint32_t chosen = TSR_NO_TASK;
    for (uint32_t i = 0; i < schedule->strip_count; i++) {
        const uint32_t strip = (worker + i) % schedule->strip_count;
        if (!tsr_strip_has_news(&schedule->strips[strip]))
            continue;
        chosen = strip;
        if (schedule->strips[strip].modelled_free_ns <= *ready_ns)
            break;
    }
    if (chosen == TSR_NO_TASK)
        return false;
    int64_t *free_ns = &schedule->strips[chosen].modelled_free_ns;
    const int64_t begin_ns = tsr_now_ns();
    tsr_frame_advance_strip(frame, chosen, worker);
    *free_ns = *ready_ns = TSR_MAX(*ready_ns, *free_ns) + tsr_now_ns() - begin_ns;
    return true;
}

static void go_to_next_stop(tsr_frame *frame, tsr_modelled_worker *self)
{
    for (self->at = NULL; !self->at && self->stop < tsr_frame_stop_count(frame); self->stop++)
        self->at = tsr_frame_stop(frame, (uint32_t)(self - frame->modelled_workers), self->stop);
    self->idle = !self->at;
}

static void take_turn(tsr_frame *frame, tsr_modelled_worker *self)
{
    const uint32_t worker = (uint32_t)(self - frame->modelled_workers);
    const int64_t begin_ns = tsr_now_ns();
    if (self->drawing != TSR_NO_TASK)
        tsr_frame_publish_task(self->at, self->drawing, self->drawn);
    if (!self->at)
        go_to_next_stop(frame, self);
    self->drawing = self->at ? tsr_frame_take_task(self->at, worker, &(uint32_t){0}) : TSR_NO_TASK;
    if (self->drawing != TSR_NO_TASK)
        self->drawn = tsr_frame_draw_task(self->at, self->drawing, worker, frame->runtime->renderer_states[0]);
    self->clock_ns += tsr_now_ns() - begin_ns;
    if (self->drawing != TSR_NO_TASK || !self->at)
        return;
    tsr_frame_note_idle(self->at);
    if (!composite(self->at, worker, &self->clock_ns))
        self->at = NULL, self->idle = self->stop == tsr_frame_stop_count(frame);
}

static void start_clocks(tsr_frame *frame, int64_t now_ns)
{
    for (uint32_t i = 0; i < frame->runtime->layout->worker_count; i++)
        frame->modelled_workers[i] = (tsr_modelled_worker){.clock_ns = now_ns, .drawing = TSR_NO_TASK};
}

/* Only a parent has any. Each starts when all before it has ended. Returns when the last does. */
static int64_t run_passes(tsr_frame *frame, int64_t latest_ns)
{
    tsr_passes *passes = &frame->passes;
    const uint32_t bands = passes->count * passes->band_count;
    for (uint32_t band = 0; band < bands; band++) {
        if (band % passes->band_count == 0)
            start_clocks(frame, latest_ns);
        tsr_modelled_worker *next = earliest(frame);
        tsr_passes_run_band(frame, band, (uint32_t)(next - frame->modelled_workers));
        next->clock_ns += passes->records[band].end_ns - passes->records[band].begin_ns;
        latest_ns = TSR_MAX(latest_ns, next->clock_ns);
    }
    atomic_store(&passes->opened, bands);
    return latest_ns;
}

void tsr_frame_work_modelled(tsr_job *job, uint32_t worker)
{
    (void)worker;
    tsr_frame *frame = (tsr_frame *)job;
    /* Planning and waking a worker have really happened, and count in full. */
    int64_t latest_ns = tsr_now_ns() - frame->begin_ns;
    start_clocks(frame, latest_ns);
    /* So that the frame does not end before its time is known. A parent has been counted once more already. */
    atomic_fetch_add(&frame->unfinished, !frame->is_parent);
    for (tsr_modelled_worker *next; (next = earliest(frame));) {
        take_turn(frame, next);
        latest_ns = TSR_MAX(latest_ns, next->clock_ns);
    }
    frame->modelled_ns = run_passes(frame, latest_ns);
    tsr_frame_count_down(frame);
}
