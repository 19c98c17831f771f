/* A frame's statistics, added up at the first request from what its tasks and steps recorded. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "runtime/across/across.h"
#include "runtime/pipeline.h"

enum {
    /* A triangle's corners, and the two thirds of a vertex that a connected one has in its cluster. */
    DRAWN_TRIANGLE_BYTES = sizeof(tsr_corners) + 2 * sizeof(tsr_vertex) / 3,
    PIXEL_BYTES = 3 * sizeof(uint32_t),
};

static void add_task(const tsr_frame *frame, uint32_t task, tsr_worker_stats *tally)
{
    const tsr_task_record *record = &frame->records[task];
    const tsr_source *source = &frame->schedule.sources[task];
    const tsr_layer *layer = &source->layer;
    tally->tasks++;
    tally->draw_ms -= tsr_ms(record->resolve_ns), tally->resolve_ms += tsr_ms(record->resolve_ns);
    const size_t pixels = tsr_rect_area(layer->rect);
    const size_t in_full = pixels - tsr_rect_area(tsr_rect_intersect(layer->rect, layer->color_only));
    const size_t words = pixels + (layer->key ? in_full : 0) + (layer->id ? in_full : 0);
    *(source->in_place ? &tally->picture_bytes : &tally->layer_bytes) += words * layer->samples * sizeof(uint32_t);
    tsr_frame_stats *whole = &frame->root->whole;
    whole->layers += !source->in_place;
    whole->fallback_tasks += record->fell_back, whole->fallback_triangles += record->fallback_triangles;
}

static void add_work(void *context, const tsr_event *event, const tsr_frame *of, uint32_t task)
{
    tsr_frame *frame = context;
    tsr_worker_stats *tally = &frame->tallies[event->worker];
    double *const times[] = {[TSR_PHASE_DRAW] = &tally->draw_ms,
                             [TSR_PHASE_COMPOSITE] = &tally->composite_ms,
                             [TSR_PHASE_RESOLVE] = &tally->resolve_ms,
                             [TSR_PHASE_READ] = &tally->read_ms,
                             [TSR_PHASE_PASS] = &tally->pass_ms};
    *times[event->phase] += tsr_ms(event->end_ns - event->begin_ns);
    tally->triangles_drawn += event->triangles;
    if (task != TSR_NO_TASK)
        add_task(of, task, tally);
}

/* Merging reads a pixel's planes from the sender, and reads and writes the receiver's. */
static void add_merge(const tsr_frame *frame, const tsr_step *step)
{
    const tsr_schedule *schedule = &frame->schedule;
    const bool routed = step->action == TSR_MERGE_PARTIAL;
    const bool from_picture = routed && schedule->partials[step->from].store == TSR_IN_TARGET;
    const bool into_picture = !routed || schedule->partials[step->into].store == TSR_IN_TARGET;
    tsr_worker_stats *tally = &frame->root->tallies[step->worker];
    frame->root->whole.pixels_merged += step->pixels;
    *(from_picture ? &tally->picture_bytes : &tally->layer_bytes) += step->pixels * PIXEL_BYTES;
    *(into_picture ? &tally->picture_bytes : &tally->layer_bytes) += 2 * step->pixels * PIXEL_BYTES;
}

static void add_schedule(const tsr_frame *frame)
{
    tsr_frame_stats *whole = &frame->root->whole;
    whole->parts += frame->plan.part_count, whole->strips += frame->schedule.strip_count;
    whole->participants = TSR_MAX(whole->participants, frame->schedule.participant_count);
    for (size_t i = 0; i < frame->schedule.step_count; i++)
        add_merge(frame, &frame->schedule.steps[i]);
}

static void add_exchange(const tsr_frame *frame)
{
    tsr_frame_stats *whole = &frame->root->whole;
    const tsr_traffic *traffic = &frame->crossing->exchange.traffic;
    whole->exchange_ms = tsr_ms(frame->root->joint->exchange_ns), whole->composite_ms += tsr_ms(traffic->busy_ns);
    whole->bytes_sent += traffic->bytes_sent, whole->messages_sent += traffic->messages_sent;
    whole->raw_bytes += traffic->raw_bytes, whole->pixels_merged += traffic->pixels_merged;
}

static tsr_worker_stats no_work(const tsr_runtime *runtime, uint32_t thread)
{
    const uint32_t seat = tsr_runtime_seat_of(runtime, thread);
    const tsr_pipeline *device = seat < runtime->worker_count ? NULL : runtime->devices[seat - runtime->worker_count];
    return (tsr_worker_stats){.group = runtime->layout->seats[seat].group,
                              .role = tsr_runtime_role_of(runtime, thread),
                              .backend =
                                  device && thread == device->first_thread ? device->chosen.driver->name : "cpu"};
}

static double imbalance_of(const tsr_worker_stats *tallies, uint32_t count)
{
    double most_ms = 0, all_ms = 0, drawers = 0;
    for (const tsr_worker_stats *each = tallies; each < tallies + count; each++)
        if (each->tasks)
            most_ms = TSR_MAX(most_ms, each->draw_ms), all_ms += each->draw_ms, drawers++;
    return all_ms > 0 ? TSR_MAX(most_ms * drawers / all_ms - 1, 0) : 0;
}

static void add_up(tsr_frame *frame)
{
    tsr_frame_stats *whole = &frame->whole;
    *whole = (tsr_frame_stats){TSR_DESC(tsr_frame_stats),
                               .frame_ms = tsr_ms(frame->end_ns - frame->begin_ns),
                               .plan_ms = tsr_ms(frame->planned_ns - frame->begin_ns),
                               .modelled_ms = tsr_ms(frame->modelled_ns),
                               .workers = tsr_runtime_thread_count(frame->runtime),
                               .layers = frame->added_count,
                               .scale = frame->scaling.scale,
                               .samples = frame->shot.samples,
                               .frame_number = frame->shot.frame_number};
    for (uint32_t thread = 0; thread < whole->workers; thread++)
        frame->tallies[thread] = no_work(frame->runtime, thread);
    tsr_frame_visit_work(frame, add_work, frame);
    for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++) {
        add_schedule(tsr_frame_drawn(frame, i));
        if (tsr_frame_drawn(frame, i)->crosses)
            add_exchange(tsr_frame_drawn(frame, i));
    }
    const double span_ms = (frame->runtime->is_model ? whole->modelled_ms : whole->frame_ms) - whole->plan_ms;
    for (tsr_worker_stats *each = frame->tallies; each < frame->tallies + whole->workers; each++) {
        const double busy_ms = each->draw_ms + each->read_ms + each->composite_ms + each->resolve_ms + each->pass_ms;
        each->wait_ms = TSR_MAX(span_ms - busy_ms, 0);
        each->geometry_bytes = each->triangles_drawn * DRAWN_TRIANGLE_BYTES;
        whole->tasks += each->tasks, whole->triangles_drawn += each->triangles_drawn;
        whole->draw_ms += each->draw_ms, whole->read_ms += each->read_ms, whole->pass_ms += each->pass_ms;
        whole->composite_ms += each->composite_ms, whole->resolve_ms += each->resolve_ms;
    }
    whole->imbalance = imbalance_of(frame->tallies, whole->workers);
}

static tsr_status tally(tsr_frame *frame, uint32_t thread, tsr_error *error)
{
    TSR_TRY(tsr_frame_check_thread(frame, thread, error));
    pthread_mutex_lock(&frame->tallying);
    if (!frame->whole.struct_size)
        add_up(frame);
    pthread_mutex_unlock(&frame->tallying);
    return TSR_OK;
}

tsr_status tsr_frame_get_stats(tsr_frame *frame, tsr_frame_stats *stats, tsr_error *error)
{
    TSR_TRY(tally(frame, 0, error));
    return TSR_DESC_WRITE(tsr_frame_stats, &frame->whole, stats, error);
}

tsr_status tsr_frame_get_worker_stats(tsr_frame *frame, uint32_t worker, tsr_worker_stats *stats, tsr_error *error)
{
    TSR_TRY(tally(frame, worker, error));
    return TSR_DESC_WRITE(tsr_worker_stats, &frame->tallies[worker], stats, error);
}
