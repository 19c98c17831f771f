/* The places that the camera can be sent to. */
#include "base/error.h"
#include "tools/viewer/actions.h"
#include "tools/viewer/insides.h"

/* The camera stays centred, so the scene keeps as far from the left side as from the colour bar. */
static picture_size free_size(const controller *viewer)
{
    const tsr_color_bar_desc bar = exhibit_bar(&viewer->shown, viewer->size);
    uint32_t columns = 0;
    if (viewer->place.stereo == TSR_STEREO_SIDE_BY_SIDE)
        return (picture_size){TSR_MAX(viewer->size.width / 2, 1), viewer->size.height};
    if (has_bar(viewer))
        tsr_color_bar_measure(&bar, &columns, NULL);
    return (picture_size){viewer->size.width - TSR_MIN(2 * columns, viewer->size.width / 2), viewer->size.height};
}

static void take_camera(controller *viewer, const tsr_camera *camera)
{
    turntable_take(&viewer->table, camera, viewer->shown.radius);
    viewer->table.has_fixed_lens = viewer->place.display != NULL;
}

static tsr_status fit(const controller *viewer, tsr_camera *camera, tsr_error *error)
{
    const room *place = &viewer->place;
    const picture_size size = free_size(viewer);
    if (place->display)
        return tsr_display_fit_camera(place->display, (uint32_t)place->layout, camera, viewer->shown.scene,
                                      TSR_FIT_VIEW, error);
    return tsr_camera_fit(camera, viewer->shown.scene, size.width, size.height, TSR_FIT_VIEW, error);
}

tsr_status go_home(controller *viewer, tsr_error *error)
{
    settings sized = *viewer->asked;
    sized.size = free_size(viewer);
    camera_path path = viewer->source.set.cameras;
    tsr_camera camera;
    if (!path.listed) {
        TSR_TRY(camera_path_prepare(&path, &sized, error));
        path.display = viewer->place.display, path.layout = (uint32_t)viewer->place.layout;
        TSR_TRY(camera_path_aim(&path, &sized, viewer->shown.scene, 0, error));
    }
    TSR_TRY(camera_path_get(&path, viewer->listed_camera, &camera, error));
    take_camera(viewer, &camera);
    note_move(viewer);
    viewer->is_at_home = true;
    return TSR_OK;
}

void refit(controller *viewer)
{
    tsr_error error;
    if (viewer->is_at_home)
        report(viewer, go_home(viewer, &error), &error);
    note_change(viewer);
}

void reset_view(controller *viewer, int argument)
{
    tsr_error error;
    (void)argument;
    viewer->place.head = (tsr_vec3){0};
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
    tsr_error error;
    if (report(viewer, fit(viewer, &camera, &error), &error))
        return;
    take_camera(viewer, &camera);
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
