/* Joins the two controllers to real frames and the real clock. */
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "runtime/frame.h"

#include <string.h>

/* Without the time for which it queued behind other frames. */
static double work_ns(const tsr_frame *frame)
{
    int64_t first_ns = frame->end_ns;
    for (uint32_t i = 0; i < tsr_frame_drawn_count(frame); i++) {
        const tsr_frame *drawn = tsr_frame_drawn(frame, i);
        for (size_t task = 0; task < drawn->plan.leaf_count; task++)
            first_ns = TSR_MIN(first_ns, drawn->records[task].begin_ns);
    }
    return (double)TSR_MAX(frame->end_ns - first_ns + frame->planned_ns - frame->begin_ns, 1);
}

void tsr_pace_learn(tsr_runtime *runtime)
{
    tsr_pace *pace = &runtime->pace;
    const tsr_frame *frame = runtime->frames;
    while (frame && !tsr_frame_is_whole(frame))
        frame = frame->next;
    if (!frame || frame->shot.frame_number < pace->next_lesson)
        return;
    pace->next_lesson = frame->shot.frame_number + 1;
    if (frame->scaling.rung < TSR_RUNG_COUNT)
        tsr_quality_learn(&pace->quality, frame->scaling.rung, work_ns(frame) / frame->period);
    if (frame->period > 1)
        tsr_stagger_learn(&pace->stagger, work_ns(frame));
}

/* With nothing in flight there is nothing to keep apart from, so the end of the last frame ends the wait too. */
void tsr_pace_stagger(tsr_runtime *runtime, uint32_t period)
{
    const int64_t start_ns = tsr_stagger_start(&runtime->pace.stagger, period, tsr_now_ns());
    if (!runtime->frames || runtime->frames->period == 1 || tsr_frame_await(runtime->frames, start_ns))
        runtime->pace.stagger.start_ns = tsr_now_ns();
}

static bool are_equal(const double *a, const double *b, size_t count)
{
    while (count && a[count - 1] == b[count - 1])
        count--;
    return !count;
}

/* The near and far distances may follow data that changes. */
static bool has_moved(const tsr_camera *before, const tsr_camera *now)
{
    return before->struct_size && now->struct_size &&
           !(are_equal(before->eye, now->eye, 3) && are_equal(before->target, now->target, 3) &&
             are_equal(before->up, now->up, 3) && are_equal(before->window, now->window, 4) &&
             before->fov_degrees == now->fov_degrees && before->orthographic == now->orthographic);
}

static tsr_status thin_strokes(tsr_scaling *scaling, const tsr_scene_version *version, tsr_error *error)
{
    TSR_TRY(TSR_GROW(scaling->instances, scaling->instance_capacity, version->info.instance_count + 1, error));
    for (size_t i = 0; i < version->info.instance_count; i++) {
        scaling->instances[i] = version->instances[i];
        tsr_instance_look *look = &scaling->instances[i].look;
        const float scale = (float)scaling->scale;
        look->point_size *= scale, look->line_width *= scale, look->edge_width *= scale;
    }
    return TSR_OK;
}

static tsr_status reserve_large(tsr_frame *frame, const tsr_frame_desc *desc, tsr_error *error)
{
    tsr_scaling *scaling = &frame->scaling;
    const size_t pixels = (size_t)desc->width * desc->height;
    TSR_TRY(tsr_block_reserve(&scaling->memory, pixels * (1U + desc->depth + desc->ids), sizeof(uint32_t),
                              &frame->runtime->layout->picture, error));
    uint32_t *planes = scaling->memory.data;
    scaling->large = (tsr_layer){.rect = {0, 0, (int32_t)desc->width, (int32_t)desc->height},
                                 .samples = 1,
                                 .row_stride = desc->width,
                                 .color = planes,
                                 .key = desc->depth ? (float *)(planes + pixels) : NULL,
                                 .id = desc->ids ? planes + pixels * (1U + desc->depth) : NULL};
    return TSR_OK;
}

/* The camera gets the window that it has at the full size, which rounding the sides must not change. */
tsr_status tsr_pace_shrink(tsr_frame *frame, tsr_frame_desc *desc, tsr_error *error)
{
    tsr_scaling *scaling = &frame->scaling;
    tsr_view view;
    TSR_TRY(tsr_view_init(&view, desc->camera, frame->version, desc->width, desc->height, error));
    TSR_TRY(reserve_large(frame, desc, error));
    TSR_TRY(TSR_DESC_READ(tsr_camera, &scaling->camera, desc->camera, error));
    scaling->camera.fov_degrees = 0;
    memcpy(scaling->camera.window, view.window, sizeof view.window);
    desc->camera = &scaling->camera;
    desc->width = (uint32_t)ceil(desc->width * scaling->scale);
    desc->height = (uint32_t)ceil(desc->height * scaling->scale);
    return thin_strokes(scaling, frame->version, error);
}

tsr_status tsr_pace_choose(tsr_frame *frame, tsr_frame_desc *desc, uint64_t pose, tsr_error *error)
{
    tsr_pace *pace = &frame->runtime->pace;
    tsr_scaling *scaling = &frame->scaling;
    tsr_camera camera = {0};
    if (desc->camera) {
        TSR_TRY(TSR_DESC_READ(tsr_camera, &camera, desc->camera, error));
        camera.struct_size = sizeof camera;
    }
    scaling->scale = 1, scaling->rung = desc->target_fps > 0 ? tsr_rung_of_samples(desc->samples) : TSR_RUNG_COUNT;
    const bool adapts = scaling->rung < TSR_RUNG_COUNT &&
                        (has_moved(&pace->camera, &camera) || (pose && pace->pose && pose != pace->pose));
    pace->camera = camera, pace->pose = pose;
    if (!adapts)
        return TSR_OK;
    scaling->rung = tsr_quality_choose(&pace->quality, scaling->rung, 1e9 / desc->target_fps);
    scaling->scale = tsr_rungs[scaling->rung].scale, desc->samples = tsr_rungs[scaling->rung].samples;
    return TSR_OK;
}
