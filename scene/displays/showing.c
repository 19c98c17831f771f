/* Reads what a frame's desc says of its display and of stereo. */
#include "scene/displays/showing.h"

#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"

const char *tsr_stereo_name(size_t index)
{
    static const char *const names[] = {"mono", "anaglyph", "side-by-side", "separate"};
    return index < TSR_COUNT(names) ? names[index] : NULL;
}

static tsr_status check_showing(const tsr_showing_desc *desc, tsr_error *error)
{
    if (!desc->display)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame's tsr_showing_desc has no display");
    const tsr_display_info *info = &desc->display->info;
    TSR_TRY(tsr_display_check_index("layout", desc->layout, info->layout_count, error));
    TSR_TRY(tsr_display_check_index("segment", desc->first_segment, info->segment_count, error));
    if (desc->segment_count > info->segment_count - desc->first_segment)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "there are no %u segments from segment %u among %u",
                        desc->segment_count, desc->first_segment, info->segment_count);
    const size_t view_count = desc->display->layouts[desc->layout].view_count;
    if (desc->observer_count > info->observer_count || desc->content_count > view_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame has %zu observers for %u, and %zu contents for %zu views",
                        desc->observer_count, info->observer_count, desc->content_count, view_count);
    if ((desc->observer_count && !desc->observers) || (desc->content_count && !desc->contents))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame has a count of observers or contents, but no array");
    for (size_t i = 0; i < desc->observer_count; i++)
        TSR_TRY(tsr_display_blame(tsr_observer_read(&(tsr_observer_desc){0}, tsr_desc_at(desc->observers, i), error),
                                  "observer", i, error));
    return TSR_OK;
}

static tsr_status read_display(tsr_showing *showing, const tsr_frame_desc *frame, tsr_error *error)
{
    tsr_showing_desc *desc = &showing->desc;
    TSR_TRY(TSR_DESC_READ(tsr_showing_desc, desc, frame->display, error));
    TSR_TRY(check_showing(desc, error));
    if (frame->eye_separation != 0)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "with a display, its observers' eyes stand for an eye_separation");
    const tsr_display *display = desc->display;
    if (!desc->segment_count)
        desc->segment_count = display->info.segment_count - desc->first_segment;
    showing->segments = display->segments, showing->views = display->layouts[desc->layout].views;
    showing->view_count = (uint32_t)display->layouts[desc->layout].view_count;
    showing->front = tsr_layout_front(display, desc->layout);
    return TSR_OK;
}

tsr_status tsr_showing_read(tsr_showing *showing, const tsr_frame_desc *desc, tsr_error *error)
{
    *showing = (tsr_showing){.desc.segment_count = 1,
                             .frame = desc,
                             .segments = &showing->lone_segment,
                             .views = &showing->lone_view,
                             .view_count = 1,
                             .lone_segment.desc = {.width = desc->width, .height = desc->height, .place = {0, 0, 1, 1}},
                             .lone_view.place = {0, 0, 1, 1}};
    if (!tsr_stereo_name((unsigned)desc->stereo))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_stereo", (int)desc->stereo);
    if (!(desc->eye_separation >= 0 && isfinite(desc->eye_separation)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the eye separation must be finite, and 0 or more");
    if (!desc->display || desc->width || desc->height)
        TSR_TRY(tsr_picture_check_size(desc->width, desc->height, error));
    return desc->display ? read_display(showing, desc, error) : TSR_OK;
}

tsr_status tsr_showing_content(const tsr_showing *showing, uint32_t view, tsr_content_desc *content, tsr_error *error)
{
    *content = (tsr_content_desc){0};
    if (view < showing->desc.content_count)
        TSR_TRY(TSR_DESC_READ(tsr_content_desc, content, tsr_desc_at(showing->desc.contents, view), error));
    content->scene = content->scene ? content->scene : showing->frame->scene;
    content->camera = content->camera ? content->camera : showing->frame->camera;
    return tsr_model_unit_check(content->model_unit, error);
}

tsr_rect tsr_pane_rect(const tsr_segment *segment, const tsr_view_desc *view, uint32_t width)
{
    if (segment->desc.is_monitor || segment->desc.canvas != view->canvas)
        return (tsr_rect){0};
    return tsr_place_pixels(tsr_place_within(tsr_place_of(view->place), tsr_place_of(segment->desc.place)), width,
                            segment->desc.height);
}

tsr_rect tsr_rect_in_right_half(tsr_rect rect, uint32_t segment_width)
{
    const int32_t shift = (int32_t)(segment_width - segment_width / 2);
    return (tsr_rect){rect.left + shift, rect.top, rect.right + shift, rect.bottom};
}

static tsr_status look_out(tsr_outlook *outlook, const tsr_showing *showing, uint32_t view, tsr_error *error)
{
    tsr_content_desc content;
    TSR_TRY(tsr_showing_content(showing, view, &content, error));
    if (!content.scene && !content.camera)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the view has neither a camera nor a scene");
    tsr_scene_version *version = content.scene ? tsr_scene_hold(content.scene) : NULL;
    const tsr_status status =
        tsr_outlook_init(outlook, showing, view, &content, version ? version : &(tsr_scene_version){0}, error);
    tsr_scene_version_release(version);
    return status;
}

static tsr_status find_pane(const tsr_frame_desc *desc, uint32_t index, uint32_t view, tsr_eye eye, tsr_rect *rect,
                            tsr_camera *camera, tsr_error *error)
{
    tsr_showing showing;
    tsr_outlook outlook;
    TSR_TRY(tsr_showing_read(&showing, desc, error));
    const tsr_display *display = showing.desc.display;
    TSR_TRY(tsr_display_check_index("segment", index, display ? display->info.segment_count : 1, error));
    TSR_TRY(tsr_display_check_index("view", view, showing.view_count, error));
    TSR_TRY(tsr_display_check_index("eye", (uint32_t)eye, TSR_EYE_RIGHT + 1, error));
    TSR_TRY(look_out(&outlook, &showing, view, error));
    const tsr_segment *segment = &showing.segments[index];
    const uint32_t width = tsr_showing_width(&showing, segment);
    *rect = tsr_pane_rect(segment, outlook.view, width), *camera = outlook.camera;
    if (tsr_rect_empty(*rect) ||
        !tsr_outlook_camera(&outlook, segment, width, tsr_showing_eye(&showing, segment, outlook.view, eye), camera))
        *rect = (tsr_rect){0};
    else if (eye == TSR_EYE_RIGHT && tsr_showing_has_halves(&showing, segment))
        *rect = tsr_rect_in_right_half(*rect, segment->desc.width);
    return TSR_OK;
}

tsr_status tsr_display_get_pane(const tsr_frame_desc *desc, uint32_t segment, uint32_t view, tsr_eye eye,
                                tsr_pane_info *pane, tsr_camera *camera, tsr_error *error)
{
    tsr_frame_desc ours;
    tsr_rect rect = {0};
    tsr_camera found;
    TSR_TRY(TSR_DESC_READ(tsr_frame_desc, &ours, desc, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = find_pane(&ours, segment, view, eye, &rect, &found, error);
    tsr_fp_mode_leave(&hosts);
    TSR_TRY(status);
    const tsr_pane_info info = {TSR_DESC(tsr_pane_info), (uint32_t)rect.left, (uint32_t)rect.top,
                                (uint32_t)tsr_rect_width(rect), (uint32_t)tsr_rect_height(rect)};
    TSR_TRY(TSR_DESC_WRITE(tsr_pane_info, &info, pane, error));
    return camera ? TSR_DESC_WRITE(tsr_camera, &found, camera, error) : TSR_OK;
}
