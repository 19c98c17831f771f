/* From a place on a screen to the pane that is there, and to what that shows. */
#include "base/error.h"
#include "tools/viewer/insides.h"
#include "tools/viewer/monitor.h"
#include "tools/viewer/picking.h"

typedef struct spot {
    tsr_camera camera;
    tsr_pane_info pane;
    uint32_t x, y;       /* in the pane */
    double screen_share; /* of the screen's height, that the pane has */
} spot;

static picture_size segment_size(const controller *viewer, uint32_t index)
{
    tsr_segment_desc segment = {TSR_DESC(tsr_segment_desc)};
    if (!viewer->place.display || tsr_display_get_segment(viewer->place.display, index, &segment, NULL))
        return viewer->size;
    return (picture_size){segment.width, segment.height};
}

picture_size screen_size(const controller *viewer, uint32_t screen)
{
    return viewer->place.uses_segments ? segment_size(viewer, screen) : viewer->size;
}

static bool find_segment(const controller *viewer, const viewer_input *input, screen_point *found)
{
    *found = (screen_point){input->screen, input->x, input->y, 1};
    if (viewer->place.display && !viewer->place.uses_segments)
        return find_on_monitor(viewer->place.display, viewer->size, input->x, input->y, found);
    return input->x >= 0 && input->x < 1 && input->y >= 0 && input->y < 1;
}

/* Later views cover earlier ones. Side by side, each half is one eye's. */
static bool find_spot(controller *viewer, const viewer_input *input, spot *found)
{
    const room *place = &viewer->place;
    screen_point point;
    if (!find_segment(viewer, input, &point))
        return false;
    const tsr_frame_desc desc = describe_frame(viewer, QUALITY_FULL_SIZE);
    const picture_size size = segment_size(viewer, point.segment);
    const uint32_t x = (uint32_t)(point.x * size.width), y = (uint32_t)(point.y * size.height);
    const tsr_eye half = point.x < 0.5 ? TSR_EYE_LEFT : TSR_EYE_RIGHT;
    const tsr_eye eye = desc.stereo == TSR_STEREO_SIDE_BY_SIDE ? half : TSR_EYE_BOTH;
    tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc), .view_count = 1};
    if (place->display)
        tsr_display_get_layout(place->display, (uint32_t)place->layout, &layout, NULL);
    for (uint32_t view = (uint32_t)layout.view_count; view-- > 0;) {
        *found = (spot){.camera = {TSR_DESC(tsr_camera)}, .pane = {TSR_DESC(tsr_pane_info)}};
        if (tsr_display_get_pane(&desc, point.segment, view, eye, &found->pane, &found->camera, NULL))
            return false;
        found->x = x - found->pane.left, found->y = y - found->pane.top;
        found->screen_share = point.share * found->pane.height / size.height;
        if (found->x < found->pane.width && found->y < found->pane.height)
            return true;
    }
    return false;
}

double pan_gain(controller *viewer, const viewer_input *press)
{
    spot at;
    if (!viewer->place.display || !find_spot(viewer, press, &at))
        return 1;
    const turntable *table = &viewer->table;
    const double span = (at.camera.window[3] - at.camera.window[2]) / (at.camera.orthographic ? table->distance : 1);
    return span / at.screen_share / (2 * tan(table->lens_degrees * M_PI / 360));
}

/* Enough to tell apart places that are 1/10000 of the scene's radius apart. */
static int decimals_for(double radius)
{
    const double wanted = radius > 0 ? ceil(4 - log10(radius)) : 4;
    return (int)TSR_CLAMP(wanted, 0, 30);
}

static tsr_status pick_at(controller *viewer, const spot *at, bool *found, tsr_vec3 *point, tsr_error *error)
{
    tsr_frame_desc desc = describe_frame(viewer, QUALITY_FULL_SIZE);
    desc.camera = &at->camera, desc.width = at->pane.width, desc.height = at->pane.height;
    if (viewer->shown.has_volume)
        drop_frame(viewer);
    return pick_point(viewer->runtime, &desc, viewer->shown.has_volume, at->x, at->y, found, point, error);
}

void centre_on(controller *viewer, const viewer_input *click)
{
    bool found = false;
    tsr_vec3 point;
    tsr_error error;
    spot at;
    if (find_spot(viewer, click, &at) && report(viewer, pick_at(viewer, &at, &found, &point, &error), &error))
        return;
    if (!found) {
        const bool is_lost = viewer->place.display && !find_segment(viewer, click, &(screen_point){0});
        say(viewer, "%s", is_lost ? "Cannot centre there; pan instead" : "Nothing is there to centre on");
        return;
    }
    const int decimals = decimals_for(viewer->shown.radius);
    turntable_centre(&viewer->table, point);
    say(viewer, "Centred on %.*f, %.*f, %.*f", decimals, point.x, decimals, point.y, decimals, point.z);
    note_move(viewer);
}
