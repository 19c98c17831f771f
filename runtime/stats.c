/* A frame's statistics, added up on request from what its tasks and steps recorded. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "runtime/frame.h"

#define EVERY_WORKER UINT32_MAX

/* A triangle's corners, and the two thirds of a vertex that a connected one has in its cluster. */
enum { DRAWN_TRIANGLE_BYTES = sizeof(tsr_corners) + 2 * sizeof(tsr_vertex) / 3 };

static tsr_frame_stats add_up(const tsr_frame *frame, uint32_t worker)
{
    const tsr_schedule *schedule = &frame->schedule;
    tsr_frame_stats sum = {0};
    for (uint32_t task = 0; task < schedule->source_count; task++) {
        const tsr_task_record *record = &frame->records[task];
        if (worker != EVERY_WORKER && record->worker != worker)
            continue;
        sum.tasks++;
        sum.layers += !schedule->sources[task].in_place;
        sum.draw_ms += tsr_ms(record->end_ns - record->begin_ns - record->resolve_ns);
        sum.resolve_ms += tsr_ms(record->resolve_ns);
        sum.triangles_drawn += record->triangles;
    }
    for (size_t i = 0; i < schedule->step_count; i++) {
        const tsr_step *step = &schedule->steps[i];
        const bool merges = !schedule->sources[step->source].in_place;
        if (worker != EVERY_WORKER && step->worker != worker)
            continue;
        *(merges ? &sum.composite_ms : &sum.resolve_ms) += tsr_ms(step->end_ns - step->begin_ns);
        sum.pixels_merged += merges ? tsr_rect_area(step->rect) : 0;
    }
    return sum;
}

tsr_status tsr_frame_get_stats(tsr_frame *frame, tsr_frame_stats *stats, tsr_error *error)
{
    TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
    tsr_frame_stats ours = add_up(frame, EVERY_WORKER);
    ours.frame_ms = tsr_ms(frame->end_ns - frame->begin_ns);
    ours.plan_ms = tsr_ms(frame->planned_ns - frame->begin_ns);
    ours.modelled_ms = tsr_ms(frame->modelled_ns);
    ours.workers = frame->runtime->layout->worker_count;
    ours.parts = frame->plan.part_count;
    ours.strips = frame->schedule.strip_count;
    return TSR_DESC_WRITE(tsr_frame_stats, &ours, stats, error);
}

tsr_status tsr_frame_check_worker(tsr_frame *frame, uint32_t worker, tsr_error *error)
{
    TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
    const uint32_t count = frame->runtime->layout->worker_count;
    return worker < count ? TSR_OK
                          : tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no worker %u among %u", worker, count);
}

/* Drawing writes a pixel's planes. Merging reads them from the layer, and reads and writes them in the picture. */
static void estimate_bytes(const tsr_frame *frame, uint32_t worker, const tsr_frame_stats *sum, tsr_worker_stats *stats)
{
    const tsr_schedule *schedule = &frame->schedule;
    stats->geometry_bytes = sum->triangles_drawn * DRAWN_TRIANGLE_BYTES;
    stats->layer_bytes = sum->pixels_merged * 3 * sizeof(uint32_t);
    stats->picture_bytes = 2 * stats->layer_bytes;
    for (uint32_t task = 0; task < schedule->source_count; task++) {
        const tsr_layer *layer = &schedule->sources[task].layer;
        if (frame->records[task].worker != worker)
            continue;
        const size_t pixels = tsr_rect_area(layer->rect);
        const size_t in_full = pixels - tsr_rect_area(tsr_rect_intersect(layer->rect, layer->color_only));
        const size_t words = pixels + (layer->key ? in_full : 0) + (layer->id ? in_full : 0);
        *(schedule->sources[task].in_place ? &stats->picture_bytes : &stats->layer_bytes) +=
            words * layer->samples * sizeof(uint32_t);
    }
}

tsr_status tsr_frame_get_worker_stats(tsr_frame *frame, uint32_t worker, tsr_worker_stats *stats, tsr_error *error)
{
    TSR_TRY(tsr_frame_check_worker(frame, worker, error));
    const tsr_layout *layout = frame->runtime->layout;
    const tsr_frame_stats sum = add_up(frame, worker);
    const int64_t end_ns = tsr_runtime_is_model(frame->runtime) ? frame->begin_ns + frame->modelled_ns : frame->end_ns;
    const double rest_ms = tsr_ms(end_ns - frame->planned_ns) - sum.draw_ms - sum.composite_ms - sum.resolve_ms;
    tsr_worker_stats ours = {.group = layout->seats[worker].group,
                             .tasks = sum.tasks,
                             .draw_ms = sum.draw_ms,
                             .composite_ms = sum.composite_ms,
                             .resolve_ms = sum.resolve_ms,
                             .wait_ms = TSR_MAX(rest_ms, 0)};
    estimate_bytes(frame, worker, &sum, &ours);
    return TSR_DESC_WRITE(tsr_worker_stats, &ours, stats, error);
}
