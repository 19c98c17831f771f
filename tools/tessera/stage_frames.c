/* From settings to a stage's frames. */
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/options.h"
#include "tools/tessera/showing.h"
#include "tools/tessera/stage.h"

const char *stage_mode(const stage *set)
{
    return set->other_mode ? set->other_mode : set->asked->mode;
}

const char *stage_filters(const stage *set)
{
    return set->asked->filters ? set->asked->filters : set->style.filters;
}

tsr_frame_desc stage_frame_desc(const stage *set, const tsr_camera *camera)
{
    const settings *asked = set->asked;
    /* On a display, the frame's own picture is the monitor. */
    const picture_size size = !set->showing.display   ? asked->size
                              : asked->monitor_output ? stage_monitor_size(set)
                                                      : (picture_size){0};
    return (tsr_frame_desc){
        TSR_DESC(tsr_frame_desc),
        .scene = set->scene,
        .camera = camera,
        .width = size.width,
        .height = size.height,
        .samples = asked->samples,
        .background = asked->background,
        .light = (tsr_light)asked->light.index,
        .flat = asked->flat,
        .depth = asked->depth_output != NULL,
        .ids = asked->id_output != NULL,
        .show_split = asked->show_split,
        .mode = stage_mode(set),
        .balance = asked->balance,
        .composite = set->across.ranks && !was_typed(asked->composite) ? NULL : asked->composite,
        .filters = stage_filters(set),
        .clip_plane_count = asked->clip.count,
        .clip_planes = asked->clip.count ? asked->clip.numbers : NULL,
        .target_fps = asked->target_fps,
        .display = set->showing.display ? &set->showing : NULL,
        .stereo = set->stereo,
        .stereo_mode = asked->stereo_mode,
        .eye_separation = set->showing.display ? 0 : asked->eye_separation,
        .across = set->across.ranks ? &set->across : NULL,
    };
}

static tsr_status submit_rows(const stage *set, size_t camera_index, uint32_t first_row, uint32_t row_count,
                              tsr_frame **frame, tsr_error *error)
{
    tsr_camera camera;
    TSR_TRY(camera_path_get(&set->cameras, camera_index, &camera, error));
    tsr_frame_desc desc = stage_frame_desc(set, &camera);
    desc.first_row = first_row;
    desc.row_count = row_count;
    return tsr_frame_submit(set->runtime, &desc, frame, error);
}

tsr_status stage_submit(const stage *set, size_t camera_index, tsr_frame **frame, tsr_error *error)
{
    return submit_rows(set, camera_index, 0, 0, frame, error);
}

size_t stage_frame_count(const stage *set)
{
    return TSR_MAX(set->cameras.count, set->steps.step_count);
}

tsr_status stage_submit_band(stage *set, size_t number, uint32_t first_row, uint32_t row_count, tsr_frame **frame,
                             tsr_error *error)
{
    if (set->steps.step_count > 1 && number > 0 && first_row == 0)
        TSR_TRY(stage_read_step(set, number, error));
    return submit_rows(set, set->cameras.count > 1 ? number : 0, first_row, row_count, frame, error);
}

tsr_status stage_warm_up(const stage *set, size_t count, tsr_error *error)
{
    tsr_frame *frames[TSR_MAX_LATENCY + 2] = {0};
    tsr_status status = TSR_OK;
    for (size_t index = 0; index < count && !status; index++) {
        status = stage_submit(set, 0, &frames[index], error);
        if (!status)
            status = tsr_frame_wait(frames[index], TSR_FOREVER, error);
    }
    for (size_t index = 0; index < count; index++)
        tsr_frame_release(frames[index]);
    return status;
}
