/* The places that the camera can be sent to. */
#include "base/error.h"
#include "tools/viewer/actions.h"
#include "tools/viewer/insides.h"
#include "tools/viewer/picking.h"

/* The camera stays centred, so the scene keeps as far from the left side as from the colour bar. */
static picture_size free_size(const controller *viewer)
{
    const tsr_color_bar_desc bar = exhibit_bar(&viewer->shown, viewer->size);
    uint32_t columns = 0;
    if (has_bar(viewer))
        tsr_color_bar_measure(&bar, &columns, NULL);
    return (picture_size){viewer->size.width - TSR_MIN(2 * columns, viewer->size.width / 2), viewer->size.height};
}

tsr_status go_home(controller *viewer, tsr_error *error)
{
    settings sized = *viewer->asked;
    sized.size = free_size(viewer);
    camera_path path = viewer->source.set.cameras;
    tsr_camera camera;
    if (!path.listed) {
        TSR_TRY(camera_path_prepare(&path, &sized, error));
        TSR_TRY(camera_path_aim(&path, &sized, viewer->shown.scene, 0, error));
    }
    TSR_TRY(camera_path_get(&path, viewer->listed_camera, &camera, error));
    turntable_take(&viewer->table, &camera, viewer->shown.radius);
    note_move(viewer);
    viewer->is_at_home = true;
    return TSR_OK;
}

void reset_view(controller *viewer, int argument)
{
    tsr_error error;
    (void)argument;
    report(viewer, go_home(viewer, &error), &error);
}

void next_camera(controller *viewer, int argument)
{
    const camera_path *path = &viewer->source.set.cameras;
    if (!path->listed) {
        say(viewer, "There is no list of cameras; give one with --cameras");
        return;
    }
    viewer->listed_camera = (viewer->listed_camera + (argument > 0 ? 1 : path->count - 1)) % path->count;
    say(viewer, "Camera %zu of %zu", viewer->listed_camera + 1, path->count);
    reset_view(viewer, 0);
}

static tsr_vec3 axis_of(int number)
{
    const double sign = number < 0 ? -1 : 1;
    return (tsr_vec3){number * number == 1 ? sign : 0, number * number == 4 ? sign : 0,
                      number * number == 9 ? sign : 0};
}

void look_from(controller *viewer, int argument)
{
    turntable table = viewer->table;
    const tsr_vec3 axis = table.axis;
    const tsr_vec3 corner = {axis.x < 0 ? -1 : 1, axis.y < 0 ? -1 : 1, axis.z < 0 ? -1 : 1};
    turntable_look_from(&table, argument ? axis_of(argument) : corner);
    tsr_camera camera = table.camera;
    camera.fov_degrees = table.lens_degrees;
    const picture_size size = free_size(viewer);
    tsr_error error;
    if (report(viewer, tsr_camera_fit(&camera, viewer->shown.scene, size.width, size.height, TSR_FIT_VIEW, &error),
               &error))
        return;
    turntable_take(&viewer->table, &camera, viewer->shown.radius);
    viewer->table.axis = axis;
    turntable_look_from(&viewer->table, table.back);
    note_move(viewer);
}

void next_up_axis(controller *viewer, int argument)
{
    static const int order[] = {2, 3, 1, -2, -3, -1};
    size_t now = 0;
    (void)argument;
    for (size_t index = 1; index < TSR_COUNT(order); index++)
        if (tsr_dot(axis_of(order[index]), viewer->table.axis) > tsr_dot(axis_of(order[now]), viewer->table.axis))
            now = index;
    const int next = order[(now + 1) % TSR_COUNT(order)];
    turntable_set_axis(&viewer->table, axis_of(next));
    say(viewer, "Up is %c%c", next < 0 ? '-' : '+', 'w' + (next < 0 ? -next : next));
    note_move(viewer);
}

void switch_projection(controller *viewer, int argument)
{
    (void)argument;
    turntable_set_orthographic(&viewer->table, !viewer->table.camera.orthographic);
    say(viewer, "%s", viewer->table.camera.orthographic ? "Orthographic" : "Perspective");
    note_move(viewer);
}

/* Enough to tell apart places that are 1/10000 of the scene's radius apart. */
static int decimals_for(double radius)
{
    const double wanted = radius > 0 ? ceil(4 - log10(radius)) : 4;
    return (int)TSR_CLAMP(wanted, 0, 30);
}

void centre_on(controller *viewer, const viewer_input *click)
{
    const tsr_frame_desc desc = describe_frame(viewer, QUALITY_FULL_SIZE);
    const uint32_t x = (uint32_t)(click->x * desc.width), y = (uint32_t)(click->y * desc.height);
    bool found = false;
    tsr_vec3 point;
    tsr_error error;
    if (viewer->shown.has_volume)
        drop_frame(viewer);
    if (report(viewer, pick_point(viewer->runtime, &desc, viewer->shown.has_volume, x, y, &found, &point, &error),
               &error))
        return;
    if (!found) {
        say(viewer, "Nothing is there to centre on");
        return;
    }
    const int decimals = decimals_for(viewer->shown.radius);
    turntable_centre(&viewer->table, point);
    say(viewer, "Centred on %.*f, %.*f, %.*f", decimals, point.x, decimals, point.y, decimals, point.z);
    note_move(viewer);
}

const tsr_display *controller_use_segments(controller *viewer)
{
    return viewer->usual_frame.display ? viewer->usual_frame.display->display : NULL;
}
