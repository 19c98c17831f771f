/* The steps from a checked desc to a frame that is ready to be drawn. A parent takes each with all of its children. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/across/across.h"

enum { CHEAP_FRAME_NS = 100000 };

tsr_status tsr_frame_check_data(const tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_error *error)
{
    const char *fault = NULL;
    if (runtime->application.draw)
        fault = desc->scene                          ? "a runtime with the application's renderer draws no scene"
                : !desc->camera                      ? "the application's renderer needs a camera"
                : desc->chunk_count && !desc->chunks ? "the frame has a chunk_count, but no chunks"
                                                     : NULL;
    else
        fault = !desc->scene && !desc->layer_count  ? "the frame has no scene"
                : desc->chunks || desc->chunk_count ? "chunks are for a runtime that has the application's renderer"
                : desc->blend && !desc->layer_count ? "a frame blends layers or chunks, and this one has neither"
                                                    : NULL;
    return fault ? tsr_fail(error, TSR_ERROR_ARGUMENT, "%s", fault) : TSR_OK;
}

tsr_status tsr_output_read(const tsr_output_desc *desc, tsr_rect shown, tsr_output *output, tsr_error *error)
{
    *output = (tsr_output){0};
    if (!desc)
        return TSR_OK;
    tsr_output_desc ours;
    tsr_row_order rows;
    TSR_TRY(TSR_DESC_READ(tsr_output_desc, &ours, desc, error));
    if (!ours.pixels)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame's output has no pixels");
    TSR_TRY(tsr_row_order_of((uint32_t)tsr_rect_width(shown), (uint32_t)tsr_rect_height(shown), ours.stride_bytes,
                             ours.format, ours.bottom_up, &rows, error));
    *output = (tsr_output){(char *)ours.pixels + rows.top_row_at, rows.stride_bytes, shown.top, shown.bottom,
                           ours.format == TSR_BGRA};
    return TSR_OK;
}

/* The earlier frame may be this one, whose memory still tells of its last use. With devices there is none to go by; see
 * roster.c. */
static const tsr_cost_grid *costs_of(const tsr_frame *earlier, const tsr_frame *next)
{
    return earlier && tsr_rect_contains(earlier->costs.rect, next->shot.rect) &&
                   tsr_rect_contains(next->shot.rect, earlier->costs.rect)
               ? &earlier->costs
               : NULL;
}

/* Of the latest whole frame of the same rows. */
static const tsr_cost_grid *measured_costs(const tsr_frame *next, const tsr_frame *same_pane)
{
    const tsr_runtime *runtime = next->runtime;
    if (!next->plan.balance.balancer->takes_tiles_times || runtime->device_count)
        return NULL;
    if (next->root != next)
        return costs_of(same_pane, next);
    for (const tsr_frame *frame = runtime->frames; frame; frame = frame->next)
        if (tsr_frame_is_whole(frame) && costs_of(frame, next))
            return &frame->costs;
    return NULL;
}

tsr_status tsr_frame_survey(tsr_frame *frame, tsr_frame_desc *desc, const tsr_frame *same_pane, tsr_error *error)
{
    frame->wants_depth = desc->depth, frame->wants_ids = desc->ids, frame->show_split = desc->show_split;
    frame->has_scene = desc->scene, frame->blends = desc->blend, frame->added_count = desc->layer_count;
    if (frame->scaling.scale < 1)
        TSR_TRY(tsr_pace_shrink(frame, desc, error));
    TSR_TRY(tsr_frame_aim(frame, desc, &frame->whole_task, error));
    const tsr_cost_grid *measured = measured_costs(frame, same_pane);
    TSR_TRY(tsr_cost_grid_resize(&frame->costs, frame->whole_task.rect, error));
    if (!measured)
        tsr_cost_grid_estimate(&frame->costs, &frame->whole_task);
    frame->measured_costs = measured;
    return TSR_OK;
}

/* A maximum is no blend, and a filter that changes a task's colours must see all that is mixed into them. Layers
 * are blended over a background, which a rank's own cell lacks. */
static bool can_blend_cells(const tsr_frame *frame)
{
    const tsr_medium *medium = frame->shot.beam.medium;
    return !(medium && medium->maximum_intensity) && !frame->filters.needs_samples && !frame->added_count &&
           !frame->shot.keeps_to_cells;
}

tsr_status tsr_frame_divide(tsr_frame *frame, tsr_mode *mode, const tsr_output_desc *output_desc, tsr_error *error)
{
    tsr_runtime *runtime = frame->runtime;
    const tsr_cost_grid *measured = frame->measured_costs;
    tsr_output output;
    TSR_TRY(tsr_output_read(output_desc, frame->scaling.scale < 1 ? frame->scaling.large.rect : frame->shown, &output,
                            error));
    TSR_TRY(tsr_crossing_aim(frame, error));
    if (tsr_shot_is_translucent(&frame->shot))
        tsr_mode_keep_order(mode, can_blend_cells(frame)), frame->whole_task.reach = 0;
    TSR_TRY(tsr_cost_map_sum(&runtime->costs, measured ? measured : &frame->costs, error));
    frame->plan.frame_number = runtime->frame_count;
    frame->plan.mode = mode, frame->plan.roster = &runtime->roster, frame->plan.costs = &runtime->costs;
    frame->plan.error = error;
    const tsr_status status = tsr_plan_make(&frame->plan, &frame->whole_task, frame->added_count > 0);
    frame->plan.mode = NULL;
    TSR_TRY(status);
    /* A cheap frame ends sooner than its waiter could fall asleep and wake up. */
    atomic_store(&frame->ending,
                 runtime->may_spin && measured && tsr_cost_of(&runtime->costs, frame->shot.rect) < CHEAP_FRAME_NS);
    return tsr_frame_prepare(frame, &output, error);
}
