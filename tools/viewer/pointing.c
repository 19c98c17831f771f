/* From a place on a screen to the pane that is there, and to what that shows. */
#include "base/error.h"
#include "tools/viewer/insides.h"
#include "tools/viewer/picking.h"

typedef struct spot {
    tsr_camera camera;
    tsr_pane_info pane;
    uint32_t x, y; /* in the pane */
} spot;

picture_size screen_size(const controller *viewer, uint32_t screen)
{
    tsr_segment_desc segment = {TSR_DESC(tsr_segment_desc)};
    if (!viewer->place.uses_segments || tsr_display_get_segment(viewer->place.display, screen, &segment, NULL))
        return viewer->size;
    return (picture_size){segment.width, segment.height};
}

/* Later views cover earlier ones. Side by side, each half is one eye's. The monitor has no panes of its own. */
static bool find_spot(controller *viewer, const viewer_input *input, spot *found)
{
    const room *place = &viewer->place;
    if (!(input->x >= 0 && input->x < 1 && input->y >= 0 && input->y < 1) || (place->display && !place->uses_segments))
        return false;
    const tsr_frame_desc desc = describe_frame(viewer, QUALITY_FULL_SIZE);
    const picture_size size = screen_size(viewer, input->screen);
    const uint32_t x = (uint32_t)(input->x * size.width), y = (uint32_t)(input->y * size.height);
    const tsr_eye half = input->x < 0.5 ? TSR_EYE_LEFT : TSR_EYE_RIGHT;
    const tsr_eye eye = desc.stereo == TSR_STEREO_SIDE_BY_SIDE ? half : TSR_EYE_BOTH;
    tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc), .view_count = 1};
    if (place->display)
        tsr_display_get_layout(place->display, (uint32_t)place->layout, &layout, NULL);
    for (uint32_t view = (uint32_t)layout.view_count; view-- > 0;) {
        *found = (spot){.camera = {TSR_DESC(tsr_camera)}, .pane = {TSR_DESC(tsr_pane_info)}};
        if (tsr_display_get_pane(&desc, input->screen, view, eye, &found->pane, &found->camera, NULL))
            return false;
        found->x = x - found->pane.left, found->y = y - found->pane.top;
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
    return span * screen_size(viewer, press->screen).height / at.pane.height /
           (2 * tan(table->lens_degrees * M_PI / 360));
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
        const bool is_monitor = viewer->place.display && !viewer->place.uses_segments;
        say(viewer, "%s", is_monitor ? "The monitor cannot centre; pan instead" : "Nothing is there to centre on");
        return;
    }
    const int decimals = decimals_for(viewer->shown.radius);
    turntable_centre(&viewer->table, point);
    say(viewer, "Centred on %.*f, %.*f, %.*f", decimals, point.x, decimals, point.y, decimals, point.z);
    note_move(viewer);
}
