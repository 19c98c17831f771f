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
    const tsr_instance *instances = frame->scaling.scale < 1 ? frame->scaling.instances : version->instances;
    uint32_t count = 0;
    for (size_t i = 0; i < version->info.instance_count; i++) {
        tsr_projection *projection = &frame->projections[count];
        tsr_projection_init(projection, view, &instances[i]);
        if (tsr_rects_overlap(projection->rect, frame->shot.rect))
            frame->items[count++] = (tsr_item){projection, 0};
    }
    frame->shot.has_glass = version->whole.is_translucent && !frame->shot.beam.medium; /* perhaps on another rank */
    for (uint32_t i = 0; i < count; i++)
        frame->shot.has_glass |= tsr_look_is_glass(&frame->projections[i].instance->look);
    qsort(frame->items, count, sizeof *frame->items, nearer_first);
    *task = (tsr_task){.shot = &frame->shot,
                       .rect = frame->shot.rect,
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
    tsr_camera camera = {0};
    TSR_TRY(tsr_view_init(&shot->view, desc->camera, frame->version, desc->width, desc->height, error));
    shot->view.orthographic |= tsr_frame_is_of_layers(frame);
    if (frame->lights)
        memcpy(shot->view.lights, frame->lights, sizeof shot->view.lights);
    if (desc->camera)
        TSR_TRY(TSR_DESC_READ(tsr_camera, &camera, desc->camera, error));
    shot->clip[0] = camera.near_distance;
    if (frame->runtime->application.draw && !desc->chunks &&
        !(camera.far_distance > 0 && (camera.near_distance > 0 || camera.orthographic)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "without chunks, the camera needs a near_distance and a far_distance");
    return TSR_OK;
}

/* Sample 0 is the centre, and no two share a row or a column. Four are it and an even triangle about it. More are a
 * lattice: sample i lies at (i, 3 i) / 8 or (i, 5 i) / 16, wrapped into the pixel. */
static tsr_status set_samples(tsr_shot *shot, uint32_t count, tsr_error *error)
{
#define WRAPPED(subpixels) (((subpixels) + TSR_SUBPIXELS / 2) % TSR_SUBPIXELS - TSR_SUBPIXELS / 2)
#define SAMPLE(i, across, down)                                                                                        \
    {                                                                                                                  \
        WRAPPED((i) * (across)), WRAPPED((i) * (down))                                                                 \
    }
#define FOUR(i, ...)                                                                                                   \
    SAMPLE(i, __VA_ARGS__), SAMPLE((i) + 1, __VA_ARGS__), SAMPLE((i) + 2, __VA_ARGS__), SAMPLE((i) + 3, __VA_ARGS__)
    static const int32_t four[4][2] = {{0, 0}, {104, 28}, {-76, 76}, {-28, -104}};
    static const int32_t eight[8][2] = {FOUR(0, 32, 96), FOUR(4, 32, 96)};
    static const int32_t sixteen[16][2] = {FOUR(0, 16, 80), FOUR(4, 16, 80), FOUR(8, 16, 80), FOUR(12, 16, 80)};
#undef FOUR
#undef SAMPLE
#undef WRAPPED
    if (count > 1 && count != 4 && count != 8 && count != 16)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a pixel has 1, 4, 8 or 16 samples, not %u", count);
    shot->samples = TSR_MAX(count, 1), shot->sample_offsets = count == 16 ? sixteen : count == 8 ? eight : four;
    return TSR_OK;
}

/* Each pass needs more rows around those that are shown. They start at a multiple of the reach, so that a pattern of
 * a few rows falls alike in every band. */
static tsr_status set_rows(tsr_frame *frame, const tsr_frame_desc *desc, tsr_error *error)
{
    if (desc->first_row >= desc->height || desc->row_count > desc->height - desc->first_row)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%u rows from row %u do not fit in a picture of %u", desc->row_count,
                        desc->first_row, desc->height);
    const tsr_rect all = {0, 0, (int32_t)desc->width, (int32_t)desc->height};
    const int32_t top = (int32_t)desc->first_row, around = TSR_PASS_REACH * (int32_t)frame->filters.pass_count;
    frame->shown = (tsr_rect){0, top, all.right, desc->row_count ? top + (int32_t)desc->row_count : all.bottom};
    frame->shot.rect = tsr_rect_intersect(tsr_rect_grow(frame->shown, around), all);
    frame->shot.rect.top -= around ? frame->shot.rect.top % TSR_PASS_REACH : 0;
    return TSR_OK;
}

tsr_status tsr_frame_check_clip_planes(const tsr_frame_desc *desc, tsr_error *error)
{
    if (desc->clip_plane_count > TSR_MAX_CLIP_PLANES)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for clip planes is %d", TSR_MAX_CLIP_PLANES);
    if (desc->clip_plane_count && (!desc->clip_planes || !desc->scene))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a frame with a clip_plane_count needs clip_planes and a scene");
    return TSR_OK;
}

static tsr_status set_clip_planes(tsr_shot *shot, const tsr_frame_desc *desc, tsr_error *error)
{
    TSR_TRY(tsr_frame_check_clip_planes(desc, error));
    for (size_t i = 0; i < desc->clip_plane_count; i++) {
        const double *plane = desc->clip_planes + 4 * i, length = tsr_length(tsr_vec3_of(plane));
        if (!(length > 0 && isfinite(length) && isfinite(plane[3] / length)))
            return tsr_fail(error, TSR_ERROR_ARGUMENT,
                            "a clip plane needs finite numbers, and A, B and C not all zero");
        for (int column = 0; column < 4; column++)
            shot->clip_planes[i][column] = plane[column] / length;
    }
    shot->clip_plane_count = desc->clip_plane_count;
    return TSR_OK;
}

tsr_status tsr_frame_aim(tsr_frame *frame, const tsr_frame_desc *desc, tsr_task *whole, tsr_error *error)
{
    const tsr_scene_version *version = frame->version;
    frame->shot = (tsr_shot){.triangle_count = version->info.triangle_count - version->whole.absent_triangles,
                             .light = desc->light,
                             .flat = desc->flat,
                             .frame_number = frame->runtime->frame_count,
                             .data = desc->data,
                             .blend = desc->blend && frame->runtime->application.draw,
                             .wants_ids = desc->ids || frame->filters.needs_ids};
    memcpy(&frame->shot.background, &desc->background, sizeof desc->background);
    TSR_TRY(set_view(frame, desc, error));
    TSR_TRY(set_samples(&frame->shot, desc->samples, error));
    TSR_TRY(set_rows(frame, desc, error));
    TSR_TRY(set_clip_planes(&frame->shot, desc, error));
    tsr_beam_init(&frame->shot.beam, &frame->shot.view, version->medium, (const double(*)[4])frame->shot.clip_planes,
                  frame->shot.clip_plane_count);
    TSR_TRY(TSR_GROW(frame->chunks, frame->chunk_capacity, (size_t)desc->chunk_count + 1, error));
    TSR_TRY(tsr_shot_place_data(&frame->shot, desc->chunks, desc->chunk_count,
                                version->has_bounds ? version->info.bounds : NULL, frame->chunks, error));
    TSR_TRY(make_whole_task(frame, whole, error));
    if (desc->layer_count && !desc->blend && tsr_shot_is_translucent(&frame->shot))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "layers cannot be depth-tested against a volume or a transparent surface");
    return TSR_OK;
}
