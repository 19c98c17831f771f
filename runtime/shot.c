/* From a frame's desc to what its tasks share: the view, and the instances or chunks in it. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/frame.h"

#include <stdlib.h>
#include <string.h>

static int nearer_first(const void *a, const void *b)
{
    const double first = ((const tsr_item *)a)->projection->distance,
                 second = ((const tsr_item *)b)->projection->distance;
    return (first > second) - (first < second);
}

static tsr_status make_whole_task(tsr_frame *frame, tsr_task *task, tsr_error *error)
{
    const tsr_scene_version *version = frame->version;
    const tsr_view *view = &frame->shot.view;
    TSR_TRY(TSR_GROW(frame->projections, frame->projection_capacity, version->info.instance_count + 1, error));
    TSR_TRY(TSR_GROW(frame->items, frame->item_capacity, version->info.instance_count + 1, error));
    uint32_t count = 0;
    for (size_t i = 0; i < version->info.instance_count; i++) {
        tsr_projection *projection = &frame->projections[count];
        tsr_projection_init(projection, view, &version->instances[i]);
        if (!tsr_rect_empty(projection->rect))
            frame->items[count++] = (tsr_item){projection, 0};
    }
    qsort(frame->items, count, sizeof *frame->items, nearer_first);
    *task = (tsr_task){.shot = &frame->shot,
                       .rect = {0, 0, view->width, view->height},
                       .items = frame->items,
                       .item_count = count,
                       .claim = TSR_CLAIM_ALL,
                       .reach = frame->runtime->application.draw ? 0 : frame->runtime->renderer->reach};
    return TSR_OK;
}

/* Layers alone need no camera. An orthographic view's keys keep any measure of depth exactly. */
static tsr_status set_view(tsr_frame *frame, const tsr_frame_desc *desc, tsr_error *error)
{
    tsr_shot *shot = &frame->shot;
    const bool layers_alone = !desc->scene && !frame->runtime->application.draw;
    tsr_camera camera = {0};
    TSR_TRY(tsr_view_init(&shot->view, desc->camera, frame->version, desc->width, desc->height, error));
    shot->view.orthographic |= layers_alone;
    if (desc->camera)
        TSR_TRY(TSR_DESC_READ(tsr_camera, &camera, desc->camera, error));
    shot->clip[0] = camera.near_distance;
    if (frame->runtime->application.draw && !desc->chunks &&
        !(camera.far_distance > 0 && (camera.near_distance > 0 || camera.orthographic)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "without chunks, the camera needs a near_distance and a far_distance");
    return TSR_OK;
}

tsr_status tsr_frame_aim(tsr_frame *frame, const tsr_frame_desc *desc, tsr_task *whole, tsr_error *error)
{
    static const int32_t pixel_centre[1][2] = {{0, 0}};
    const tsr_scene_version *version = frame->version;
    frame->shot = (tsr_shot){.triangle_count = version->info.triangle_count,
                             .light = desc->light,
                             .flat = desc->flat,
                             .sample_offsets = pixel_centre,
                             .frame_number = frame->runtime->frame_count,
                             .data = desc->data,
                             .blend = desc->blend && frame->runtime->application.draw,
                             .wants_ids = desc->ids || frame->filters.needs_ids};
    memcpy(&frame->shot.background, &desc->background, sizeof desc->background);
    TSR_TRY(set_view(frame, desc, error));
    TSR_TRY(TSR_GROW(frame->chunks, frame->chunk_capacity, (size_t)desc->chunk_count + 1, error));
    TSR_TRY(tsr_shot_place_data(&frame->shot, desc->chunks, desc->chunk_count,
                                version->has_bounds ? version->info.bounds : NULL, frame->chunks, error));
    return make_whole_task(frame, whole, error);
}
