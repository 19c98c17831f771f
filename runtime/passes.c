/* Passes over the composited picture. Each reads all of what the one before has left, so it starts when that has ended;
 * the workers then take its bands from a queue. The colours go back and forth between two planes. */
#include "base/clock.h"
#include "base/error.h"
#include "runtime/displays/family.h"
#include "runtime/rate/enlarge.h"

enum { BANDS_PER_WORKER = 8, LEAST_BAND_ROWS = 8 };

tsr_status tsr_passes_prepare(tsr_frame *frame, const tsr_output *output, tsr_error *error)
{
    tsr_passes *self = &frame->passes;
    tsr_target *target = &frame->schedule.target;
    self->count = 0, self->output = *output;
    for (uint32_t i = 0; i < frame->filters.count; i++)
        if (frame->filters.filters[i]->pass)
            self->filters[self->count++] = frame->filters.filters[i];
    if (self->count)
        TSR_TRY(tsr_block_reserve(&self->spare_color, tsr_rect_area(target->layer.rect), sizeof(uint32_t),
                                  &frame->runtime->layout->picture, error));
    if (frame->scaling.scale < 1 || (!self->count && output->top_row && frame->show_split))
        self->filters[self->count++] = NULL;
    if (!self->count)
        target->output = *output;
    return tsr_passes_cut_bands(frame, (uint32_t)tsr_rect_height(target->layer.rect), error);
}

tsr_status tsr_passes_cut_bands(tsr_frame *frame, uint32_t rows, tsr_error *error)
{
    tsr_passes *self = &frame->passes;
    self->count = frame->root->lacks_picture ? 0 : self->count;
    atomic_store_explicit(&self->taken, 0, memory_order_relaxed);
    atomic_store_explicit(&self->opened, 0, memory_order_relaxed);
    if (!self->count)
        return TSR_OK;
    self->band_count = TSR_CLAMP(rows / LEAST_BAND_ROWS, 1, BANDS_PER_WORKER * frame->worker_count);
    return TSR_GROW(self->records, self->record_capacity, (size_t)self->count * self->band_count, error);
}

static bool enlarges(const tsr_frame *frame, uint32_t band)
{
    return frame->scaling.scale < 1 && band / frame->passes.band_count + 1 == frame->passes.count;
}

tsr_rect tsr_passes_band(const tsr_frame *frame, uint32_t band)
{
    const tsr_rect all = frame->is_parent        ? frame->shown
                         : enlarges(frame, band) ? frame->scaling.large.rect
                                                 : frame->schedule.target.layer.rect;
    const int32_t count = (int32_t)frame->passes.band_count, place = (int32_t)band % count, rows = tsr_rect_height(all);
    return (tsr_rect){all.left, all.top + place * rows / count, all.right, all.top + (place + 1) * rows / count};
}

/* Whoever opens a pass counts as one of its bands, so that the frame cannot end while that thread is still offering it.
 * False if there is none left. */
static bool open_pass(tsr_frame *frame)
{
    tsr_passes *self = &frame->passes;
    tsr_frame *root = frame->root;
    do {
        const uint32_t opened = atomic_load(&self->opened);
        if (!self->count || opened == self->count * self->band_count || tsr_frame_drops_work(frame))
            return false;
        atomic_store(&self->unfinished, self->band_count + 1);
        atomic_store(&self->opened, opened + self->band_count);
        if (root->offered) {
            tsr_team_renew(frame->runtime->team, &root->job);
        } else {
            root->offered = true;
            tsr_team_begin(frame->runtime->team, &root->job);
        }
    } while (atomic_fetch_sub(&self->unfinished, 1) == 1);
    return true;
}

void tsr_passes_go_on(tsr_frame *frame)
{
    while (frame && !open_pass(frame))
        frame = tsr_frame_end(frame);
}

static void run_band(tsr_frame *frame, uint32_t band, uint32_t worker)
{
    const tsr_passes *self = &frame->passes;
    const uint32_t pass = band / self->band_count;
    const tsr_task task = {.shot = &frame->shot, .rect = tsr_passes_band(frame, band)};
    const tsr_picture before = tsr_frame_picture_after(frame, pass);
    tsr_layer result = frame->schedule.target.layer;
    result.color = (uint32_t *)tsr_frame_picture_after(frame, pass + 1).color;
    if (enlarges(frame, band)) {
        result = frame->scaling.large;
        tsr_enlarge(&before, &result, task.rect);
    }
    result = tsr_layer_window(&result, task.rect);
    tsr_error error;
    if (self->filters[pass] && tsr_filter_pass(self->filters[pass], &task, &before, &result, worker, &error))
        tsr_frame_fail(frame, &error);
    else if (pass + 1 == self->count && self->output.top_row)
        tsr_layer_export(&result, &self->output);
}

void tsr_passes_run_band(tsr_frame *frame, uint32_t band, uint32_t worker)
{
    const int64_t begin_ns = tsr_now_ns();
    if (!tsr_frame_drops_work(frame))
        frame->is_parent ? tsr_sheets_run_band(frame, band) : run_band(frame, band, worker);
    frame->passes.records[band] = (tsr_band_record){begin_ns, tsr_now_ns(), worker};
}

void tsr_passes_work(tsr_frame *frame, uint32_t worker)
{
    tsr_passes *self = &frame->passes;
    for (uint32_t band = atomic_load(&self->taken); band < atomic_load(&self->opened);) {
        if (!atomic_compare_exchange_weak(&self->taken, &band, band + 1))
            continue;
        tsr_passes_run_band(frame, band, worker);
        if (atomic_fetch_sub(&self->unfinished, 1) == 1)
            tsr_passes_go_on(frame);
    }
}
