/* Layers that the application hands to a frame. They are its last sources, and go through the same schedule. */
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "runtime/across/across.h"

#include <tessera/composite.h>

enum { BAND_ROWS = 32 };

typedef struct arrival {
    tsr_frame *frame;
    uint32_t index;
    tsr_foreign_layer planes;
} arrival;

static tsr_status check_desc(const tsr_frame *frame, const tsr_layer_desc *desc, tsr_error *error)
{
    const tsr_view *view = &frame->shot.view;
    if ((uint64_t)desc->left + desc->width > (uint64_t)view->width ||
        (uint64_t)desc->top + desc->height > (uint64_t)view->height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "a layer of %ux%u pixels at %u,%u does not fit in a picture of %dx%d", desc->width,
                        desc->height, desc->left, desc->top, view->width, view->height);
    if (desc->width && desc->height && (!desc->color || (!desc->depth && !frame->blends)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the layer has no %s", desc->color ? "depth" : "color");
    if (isnan(desc->far_depth))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the layer's far_depth is NaN");
    return TSR_OK;
}

static tsr_status describe(const tsr_frame *frame, const tsr_layer_desc *desc, tsr_foreign_layer *planes,
                           tsr_error *error)
{
    tsr_row_order rows;
    TSR_TRY(check_desc(frame, desc, error));
    TSR_TRY(
        tsr_row_order_of(desc->width, desc->height, desc->stride_bytes, desc->format, desc->bottom_up, &rows, error));
    const int32_t left = (int32_t)desc->left, top = (int32_t)desc->top;
    *planes = (tsr_foreign_layer){
        .rect = {left, top, left + (int32_t)desc->width, top + (int32_t)desc->height},
        .color = desc->color ? (const char *)desc->color + rows.top_row_at : NULL,
        .depth = desc->depth ? (const char *)desc->depth + rows.top_row_at : NULL,
        .id = desc->ids ? (const char *)desc->ids + rows.top_row_at : NULL,
        .color_stride = rows.stride_bytes,
        .depth_stride = rows.stride_bytes,
        .id_stride = rows.stride_bytes,
        .code = tsr_distance_code(frame->shot.view.orthographic, desc->far_depth != 0 ? desc->far_depth : INFINITY),
        .bgra = desc->format == TSR_BGRA};
    return TSR_OK;
}

static uint32_t usual_id(const arrival *self)
{
    const tsr_frame *frame = self->frame;
    return (frame->is_joint ? frame->joint->ranks->rank * frame->added_count : 0) + self->index;
}

static bool goes_straight_across(const tsr_frame *frame)
{
    return frame->crosses && frame->crossing->takes_layer;
}

static void copy_band(void *context, size_t band, uint32_t worker)
{
    (void)worker;
    const arrival *self = context;
    const tsr_source *source = &self->frame->schedule.sources[self->frame->plan.leaf_count + self->index];
    tsr_rect rect = self->planes.rect;
    rect.top += (int32_t)band * BAND_ROWS, rect.bottom = TSR_MIN(rect.top + BAND_ROWS, rect.bottom);
    const tsr_layer window = tsr_layer_window(&source->layer, rect);
    tsr_layer_import(&window, &self->planes, 0, usual_id(self));
}

static void advance_strip(void *frame, size_t strip, uint32_t worker)
{
    tsr_frame_advance_strip(frame, (uint32_t)strip, worker);
}

/* False if somebody else has. */
static bool claim(tsr_frame *frame, uint32_t index)
{
    if (atomic_exchange(&frame->arrived[index], true))
        return false;
    atomic_fetch_sub(&frame->missing_layers, 1);
    return true;
}

static tsr_status add_layer(tsr_frame *frame, uint32_t index, const tsr_layer_desc *desc, tsr_error *error)
{
    tsr_layer_desc ours;
    arrival self = {.frame = frame, .index = index};
    TSR_TRY(tsr_refuse_in_callback("hand in a layer", error));
    TSR_TRY(TSR_DESC_READ(tsr_layer_desc, &ours, desc, error));
    if (index >= frame->added_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no layer %u: the frame's layer_count is %u", index,
                        frame->added_count);
    TSR_TRY(describe(frame, &ours, &self.planes, error));
    if (!claim(frame, index))
        return atomic_load(&frame->cancelled)
                   ? tsr_fail(error, TSR_ERROR_CANCELLED, "the frame was cancelled")
                   : tsr_fail(error, TSR_ERROR_ARGUMENT, "layer %u has been handed in already", index);
    if (goes_straight_across(frame)) {
        const fenv_t hosts = tsr_fp_mode_enter();
        tsr_exchange_take_layer(&frame->crossing->exchange, &self.planes, usual_id(&self), ours.borrowed);
        tsr_fp_mode_leave(&hosts);
    } else {
        tsr_parallel_for(frame->runtime->team, ours.width ? tsr_divide_up(ours.height, BAND_ROWS) : 0, copy_band,
                         &self);
        tsr_schedule_publish(&frame->schedule, (uint32_t)frame->plan.leaf_count + index, self.planes.rect);
        tsr_parallel_for(frame->runtime->team, frame->schedule.strip_count, advance_strip, frame);
    }
    tsr_frame_count_down(frame);
    return TSR_OK;
}

/* Across ranks, a refusal fails the frame, so that the others do not wait for the layer. */
tsr_status tsr_frame_add_layer(tsr_frame *frame, uint32_t index, const tsr_layer_desc *desc, tsr_error *error)
{
    tsr_error refusal;
    TSR_TRY(tsr_frame_check(frame, error));
    TSR_TRY(tsr_team_check(frame->runtime->team, error));
    if (!add_layer(frame, index, desc, &refusal))
        return TSR_OK;
    if (frame->is_joint)
        tsr_frame_drop_missing_layers(frame, &refusal);
    return tsr_fail(error, refusal.status, "%s", refusal.message);
}

/* On this thread, since a cancel waits for nobody, and may come from a worker. */
void tsr_frame_drop_missing_layers(tsr_frame *frame, const tsr_error *failure)
{
    const uint32_t count = frame->added_count;
    for (uint32_t index = 0; index < count; index++)
        if (claim(frame, index)) {
            if (failure)
                tsr_frame_fail(frame, failure);
            atomic_store(&frame->dropped_tasks, true);
            if (!goes_straight_across(frame))
                tsr_schedule_publish(&frame->schedule, (uint32_t)frame->plan.leaf_count + index, (tsr_rect){0});
            tsr_frame_advance_strips(frame, 0);
            tsr_frame_count_down(frame);
        }
}
