/* Passes over the composited picture. Each reads all of what the one before has left, so it starts when that has ended;
 * the workers then take its bands from a queue. The colours go back and forth between two planes. */
#include "base/clock.h"
#include "base/error.h"
#include "runtime/frame.h"

enum { BANDS_PER_WORKER = 8, LEAST_BAND_ROWS = 8 };

tsr_status tsr_passes_prepare(tsr_frame *frame, const tsr_output *output, tsr_error *error)
{
    tsr_passes *self = &frame->passes;
    tsr_target *target = &frame->schedule.target;
    self->count = 0, self->filters[0] = NULL, self->output = *output;
    for (uint32_t i = 0; i < frame->filters.count; i++)
        if (frame->filters.filters[i]->pass)
            self->filters[self->count++] = frame->filters.filters[i];
    if (self->count)
        TSR_TRY(tsr_block_reserve(&self->spare_color, tsr_rect_area(target->layer.rect), sizeof(uint32_t),
                                  &frame->runtime->layout->picture, error));
    else if (output->top_row && frame->show_split)
        self->count = 1;
    else
        target->output = *output;
    atomic_store_explicit(&self->taken, 0, memory_order_relaxed);
    atomic_store_explicit(&self->opened, 0, memory_order_relaxed);
    if (!self->count)
        return TSR_OK;
    const size_t rows = (size_t)tsr_rect_height(target->layer.rect);
    const size_t band_rows = tsr_divide_up(rows, (size_t)BANDS_PER_WORKER * frame->worker_count);
    self->band_rows = (int32_t)TSR_MAX(band_rows, LEAST_BAND_ROWS);
    self->band_count = (uint32_t)tsr_divide_up(rows, (size_t)self->band_rows);
    return TSR_GROW(self->records, self->record_capacity, (size_t)self->count * self->band_count, error);
}

tsr_rect tsr_passes_band(const tsr_frame *frame, uint32_t band)
{
    const tsr_rect all = frame->schedule.target.layer.rect;
    const int32_t rows = frame->passes.band_rows, top = all.top + (int32_t)(band % frame->passes.band_count) * rows;
    return (tsr_rect){all.left, top, all.right, TSR_MIN(top + rows, all.bottom)};
}

/* Whoever opens a pass counts as one of its bands, so that the frame cannot end while that thread is still offering it.
 */
void tsr_passes_go_on(tsr_frame *frame)
{
    tsr_passes *self = &frame->passes;
    do {
        const uint32_t opened = atomic_load(&self->opened);
        if (!self->count || opened == self->count * self->band_count || tsr_frame_drops_work(frame)) {
            tsr_frame_end(frame);
            return;
        }
        atomic_store(&self->unfinished, self->band_count + 1);
        atomic_store(&self->opened, opened + self->band_count);
        const bool offered = frame->offered;
        frame->offered = true;
        (offered ? tsr_team_renew : tsr_team_begin)(frame->runtime->team, &frame->job);
    } while (atomic_fetch_sub(&self->unfinished, 1) == 1);
}

static void run_band(tsr_frame *frame, uint32_t band, uint32_t worker)
{
    const tsr_passes *self = &frame->passes;
    const uint32_t pass = band / self->band_count;
    const tsr_task task = {.shot = &frame->shot, .rect = tsr_passes_band(frame, band)};
    const tsr_picture before = tsr_frame_picture_after(frame, pass);
    tsr_layer result = frame->schedule.target.layer;
    result.color = (uint32_t *)tsr_frame_picture_after(frame, pass + 1).color;
    result = tsr_layer_window(&result, task.rect);
    tsr_error error;
    if (self->filters[pass] && tsr_filter_pass(self->filters[pass], &task, &before, &result, worker, &error))
        tsr_frame_fail(frame, &error);
    else if (pass + 1 == self->count && self->output.top_row)
        tsr_layer_export(&result, &self->output);
}

void tsr_passes_work(tsr_frame *frame, uint32_t worker)
{
    tsr_passes *self = &frame->passes;
    for (uint32_t band = atomic_load(&self->taken); band < atomic_load(&self->opened);) {
        if (!atomic_compare_exchange_weak(&self->taken, &band, band + 1))
            continue;
        const int64_t begin_ns = tsr_now_ns();
        if (!tsr_frame_drops_work(frame))
            run_band(frame, band, worker);
        self->records[band] = (tsr_band_record){begin_ns, tsr_now_ns(), worker};
        if (atomic_fetch_sub(&self->unfinished, 1) == 1)
            tsr_passes_go_on(frame);
    }
}
