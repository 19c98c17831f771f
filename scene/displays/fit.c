/* Finds what lies ahead in a layout, which sets the usual model unit, and fits a camera to that. */
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/displays/showing.h"
#include "scene/extent.h"

#define LEAST_GAIN 1e-6 /* in a cosine, for a later wall to count as more nearly ahead */
#define LEAST_CENTRED                                                                                                  \
    0.25 /* of the front's size, on each side of the line of sight, for that to be the scene's place */

typedef struct search {
    const tsr_display *display;
    tsr_screen best; /* of no width, until there is one */
    tsr_vec3 head;   /* of its view's observer */
    uint32_t canvas;
    tsr_place all; /* in fractions of the best */
    bool has_place;
} search;

typedef void pane_visitor(search *self, const tsr_view_desc *view, const tsr_screen *screen, tsr_place place);

static void visit_panes(search *self, const tsr_layout_desc *layout, pane_visitor *visit)
{
    const tsr_display *display = self->display;
    for (const tsr_view_desc *view = layout->views; view < layout->views + layout->view_count; view++) {
        tsr_screen own;
        if (tsr_wall_is_given(&view->wall) && !tsr_screen_init(&own, &view->wall, NULL)) {
            visit(self, view, &own, TSR_WHOLE_PLACE);
            continue;
        }
        for (const tsr_segment *each = display->segments; each < display->segments + display->info.segment_count;
             each++) {
            const tsr_rect rect = tsr_pane_rect(each, view, each->desc.width);
            const tsr_place pixels = {rect.left, rect.top, tsr_rect_width(rect), tsr_rect_height(rect)};
            if (!tsr_rect_empty(rect))
                visit(self, view, &each->screen,
                      tsr_place_within(pixels, (tsr_place){0, 0, each->desc.width, each->desc.height}));
        }
    }
}

static void take_if_ahead(search *self, const tsr_view_desc *view, const tsr_screen *screen, tsr_place place)
{
    (void)place;
    if (self->best.width > 0 && screen->front.z < self->best.front.z + LEAST_GAIN)
        return;
    const double *head = self->display->observers[view->observer].head;
    self->best = *screen, self->canvas = view->canvas, self->head = (tsr_vec3){head[3], head[7], head[11]};
}

static void join_if_flush(search *self, const tsr_view_desc *view, const tsr_screen *screen, tsr_place place)
{
    tsr_place on_best;
    if (view->canvas != self->canvas || !tsr_screen_place_on(screen, &self->best, &on_best))
        return;
    place = tsr_place_out_of(place, on_best);
    self->all = self->has_place ? tsr_place_join(self->all, place) : place, self->has_place = true;
}

/* Where the origin is in the wall's plane, as some rooms have it, the observer's distance stands in. */
tsr_front tsr_layout_front(const tsr_display *display, uint32_t layout)
{
    search self = {.display = display};
    visit_panes(&self, &display->layouts[layout], take_if_ahead);
    if (self.best.width == 0)
        return (tsr_front){1, {-0.5, -0.5, 1, 1}};
    visit_panes(&self, &display->layouts[layout], join_if_flush);
    const tsr_screen *best = &self.best;
    const double least = best->width / 1024;
    double distance = tsr_screen_distance(best, (tsr_vec3){0});
    distance = distance > least ? distance : tsr_screen_distance(best, self.head);
    distance = distance > least ? distance : 1;
    const tsr_place whole = {tsr_dot(best->corner, best->right) / distance,
                             -(tsr_dot(best->corner, best->up) + best->height) / distance, best->width / distance,
                             best->height / distance};
    return (tsr_front){distance, tsr_place_out_of(self.all, whole)};
}

/* Gives how far the scene may reach to each side of where it is put, which is the line of sight if that has room. */
static double room_along(double start, double size, double *middle)
{
    const double room = fmin(-start, start + size);
    *middle = room >= LEAST_CENTRED * size ? 0 : start + size / 2;
    return room >= LEAST_CENTRED * size ? room : size / 2;
}

static tsr_status fit_to_front(const tsr_front *front, tsr_camera *camera, const tsr_scene_version *version,
                               tsr_ranks *ranks, tsr_status status, tsr_fit fit, tsr_error *error)
{
    double right = 0, down = 0;
    const double across = room_along(front->reach.left, front->reach.width, &right);
    const double tangent = room_along(front->reach.top, front->reach.height, &down);
    TSR_TRY(tsr_camera_fit_frustum(camera, version, ranks, status, tangent, across / tangent, fit, error));
    tsr_view axes;
    TSR_TRY(tsr_view_init(&axes, camera, version, 1, 1, error));
    const tsr_vec3 target = tsr_vec3_of(camera->target);
    const tsr_vec3 step = tsr_scale(tsr_subtract(tsr_scale(axes.up, down), tsr_scale(axes.right, right)),
                                    tsr_length(tsr_subtract(target, axes.eye)));
    tsr_vec3_store(tsr_add(axes.eye, step), camera->eye);
    tsr_vec3_store(tsr_add(target, step), camera->target);
    return TSR_OK;
}

tsr_status tsr_front_fit(const tsr_front *front, tsr_camera *camera, const tsr_scene_version *version, tsr_fit fit,
                         tsr_error *error)
{
    return fit_to_front(front, camera, version, NULL, TSR_OK, fit, error);
}

tsr_status tsr_display_fit_camera(const tsr_display *display, uint32_t layout, tsr_camera *camera, tsr_scene *scene,
                                  tsr_fit fit, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_camera ours = {0};
    tsr_status status = display ? TSR_DESC_READ(tsr_camera, &ours, camera, error)
                                : tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: display is NULL", __func__);
    if (!status)
        status = tsr_display_check_index("layout", layout, display->info.layout_count, error);
    tsr_scene_version *version = tsr_scene_hold(scene);
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_front front = status ? (tsr_front){1, TSR_WHOLE_PLACE} : tsr_layout_front(display, layout);
    status = fit_to_front(&front, &ours, version, tsr_scene_ranks(version), status, fit, error);
    tsr_fp_mode_leave(&hosts);
    tsr_scene_version_release(version);
    return status ? status : TSR_DESC_WRITE(tsr_camera, &ours, camera, error);
}
