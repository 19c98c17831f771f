/* Which frame to draw next: a quick one after each change, and at rest one of full size, and then one with all samples.
 */
#include "tools/viewer/chart.h"
#include "tools/viewer/insides.h"

#define USUAL_TARGET_FPS 30.0

/* The pauses within a drag, and between a wheel's notches, are shorter. */
#define REST_MS 100.0

static uint32_t final_samples(const controller *viewer)
{
    return viewer->asked->samples ? viewer->asked->samples : FINAL_SAMPLES;
}

tsr_frame_desc describe_frame(controller *viewer, quality aim)
{
    tsr_frame_desc desc = viewer->usual_frame;
    desc.scene = viewer->shown.scene;
    desc.width = viewer->size.width, desc.height = viewer->size.height;
    desc.samples = aim == QUALITY_FINAL ? final_samples(viewer) : 1;
    room_describe(&viewer->place, &desc);
    desc.target_fps = aim != QUALITY_QUICK ? 0 : desc.target_fps > 0 ? desc.target_fps : USUAL_TARGET_FPS;
    desc.show_split = viewer->state.shows_split;
    return desc;
}

tsr_status fill_screens(const controller *viewer, tsr_frame *frame, screen_set *set, tsr_error *error)
{
    const tsr_color_bar_desc bar = exhibit_bar(&viewer->shown, viewer->size);
    const uint32_t segments = viewer->place.uses_segments ? viewer->place.info.segment_count : 0;
    return screen_set_fill(set, frame, segments, has_bar(viewer) ? &bar : NULL, error);
}

static tsr_color over_white(tsr_color color)
{
    const int white = 255 * (255 - color.alpha) + 127;
    return (tsr_color){(uint8_t)((color.red * color.alpha + white) / 255),
                       (uint8_t)((color.green * color.alpha + white) / 255),
                       (uint8_t)((color.blue * color.alpha + white) / 255), 255};
}

static void on_done(void *data, tsr_status status, const tsr_picture *picture)
{
    controller *viewer = data;
    (void)status, (void)picture;
    atomic_store(&viewer->flying.has_ended, true);
    wake_front_end(viewer);
}

static bool is_same_camera(const tsr_camera *a, const tsr_camera *b)
{
    for (int axis = 0; axis < 3; axis++)
        if (a->eye[axis] != b->eye[axis] || a->target[axis] != b->target[axis] || a->up[axis] != b->up[axis])
            return false;
    return a->fov_degrees == b->fov_degrees && a->orthographic == b->orthographic;
}

static void submit(controller *viewer, quality aim)
{
    flight *flying = &viewer->flying;
    tsr_frame_desc desc = describe_frame(viewer, aim);
    desc.background = over_white(desc.background), desc.on_done = on_done, desc.data = viewer;
    flying->aim = aim, flying->is_cancelled = false, flying->input_number = viewer->input_number;
    flying->follows_camera = flying->camera.struct_size && !is_same_camera(&flying->camera, desc.camera);
    flying->camera = *desc.camera;
    atomic_store(&flying->has_ended, false);
    viewer->has_changed = false;
    tsr_error error;
    if (report(viewer, tsr_frame_submit(viewer->runtime, &desc, &flying->frame, &error), &error))
        flying->frame = NULL, viewer->reached = QUALITY_FINAL;
}

double start_frame(controller *viewer, double now_ms)
{
    if (viewer->flying.frame || viewer->has_picture)
        return INFINITY;
    apply_held_keys(viewer, now_ms);
    if (viewer->has_changed) {
        submit(viewer, QUALITY_QUICK);
        return INFINITY;
    }
    if (viewer->reached == QUALITY_FINAL || viewer->state.is_playing || viewer->loading.is_busy)
        return INFINITY;
    if (now_ms < viewer->changed_ms + REST_MS)
        return viewer->changed_ms + REST_MS - now_ms;
    submit(viewer, viewer->reached == QUALITY_QUICK && final_samples(viewer) > 1 ? QUALITY_FULL_SIZE : QUALITY_FINAL);
    return INFINITY;
}

static tsr_status keep_picture(controller *viewer, tsr_error *error)
{
    const flight *flying = &viewer->flying;
    screen_set *set = &viewer->screens[viewer->filled];
    viewer->stats = (tsr_frame_stats){TSR_DESC(tsr_frame_stats)};
    tsr_status status = fill_screens(viewer, flying->frame, set, error);
    if (!status)
        status = tsr_frame_get_stats(flying->frame, &viewer->stats, error);
    if (!status && viewer->shows_chart)
        status = chart_frame(flying->frame, viewer->spans, &viewer->state.threads, error);
    if (status)
        return status;
    set->picture.serial = ++viewer->picture_count, set->picture.input_number = flying->input_number;
    set->picture.is_moving = flying->aim == QUALITY_QUICK;
    set->picture.is_final = flying->aim == QUALITY_FINAL;
    viewer->has_picture = true, viewer->state.serial++;
    return TSR_OK;
}

void collect_frame(controller *viewer, double now_ms)
{
    flight *flying = &viewer->flying;
    const bool is_stale = flying->is_cancelled || (flying->aim != QUALITY_QUICK && viewer->loading.is_busy);
    tsr_error error;
    if (!is_stale && report(viewer, keep_picture(viewer, &error), &error))
        viewer->reached = QUALITY_FINAL;
    else if (!is_stale)
        viewer->reached = flying->aim == QUALITY_QUICK && viewer->stats.scale == 1 ? QUALITY_FULL_SIZE : flying->aim;
    if (flying->aim == QUALITY_QUICK)
        viewer->changed_ms = now_ms;
    tsr_frame_release(flying->frame);
    flying->frame = NULL;
}

void drop_frame(controller *viewer)
{
    flight *flying = &viewer->flying;
    viewer->has_changed |= flying->frame && flying->aim == QUALITY_QUICK;
    tsr_frame_release(flying->frame);
    flying->frame = NULL;
}

static void cancel(flight *flying)
{
    flying->is_cancelled = true;
    tsr_frame_cancel(flying->frame);
}

void note_change(controller *viewer)
{
    viewer->has_changed = true, viewer->state.serial++;
    if (viewer->flying.aim != QUALITY_QUICK)
        cancel(&viewer->flying);
}

/* A frame with a new camera is left to finish, or a long drag would show nothing. */
void note_move(controller *viewer)
{
    note_change(viewer);
    viewer->is_at_home = false;
    if (!viewer->flying.follows_camera && viewer->picture_count)
        cancel(&viewer->flying);
}
