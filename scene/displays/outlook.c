/* Off-axis frusta: from an eye in the room, through a part of a wall, into the scene. Head tracking, the focus distance
 * and the model unit are those of Eilemann, "Parallel rendering and large data visualization", section 3.4. */
#include "base/desc.h"
#include "base/error.h"
#include "scene/displays/showing.h"

#define USUAL_SEPARATION (1.0 / 30) /* of the way to the target */
#define LEAST_DISTANCE 1e-6         /* of an eye from a wall, over the wall's size */
#define MOST_SLANT 2                /* by which a look along the walls may lengthen the way to them */

static tsr_vec3 turned_by(const double head[12], tsr_vec3 a)
{
    return (tsr_vec3){tsr_dot(tsr_vec3_of(head), a), tsr_dot(tsr_vec3_of(head + 4), a),
                      tsr_dot(tsr_vec3_of(head + 8), a)};
}

static tsr_vec3 moved_by(const double head[12], tsr_vec3 point)
{
    return tsr_add(turned_by(head, point), (tsr_vec3){head[3], head[7], head[11]});
}

/* In the room. */
static tsr_screen screen_of(const tsr_outlook *self, const tsr_segment *segment)
{
    tsr_screen screen = self->own_screen.width > 0 ? self->own_screen : segment->screen;
    if (!segment->desc.on_head)
        return screen;
    const double *head = self->observer.head;
    screen.corner = moved_by(head, screen.corner), screen.right = tsr_unit(turned_by(head, screen.right));
    screen.front = tsr_unit(tsr_cross(screen.right, turned_by(head, screen.up)));
    screen.up = tsr_cross(screen.front, screen.right);
    return screen;
}

static bool is_in_front(const tsr_screen *screen, double distance)
{
    return distance > LEAST_DISTANCE * fmin(screen->width, screen->height);
}

/* All of a view's walls are moved by one ratio, so that they still meet. It is that of the wall that is looked at. */
static void measure_walls(tsr_outlook *self, const tsr_showing *showing)
{
    const uint32_t count = showing->desc.display ? showing->desc.display->info.segment_count : 1;
    const tsr_vec3 backward = turned_by(self->observer.head, (tsr_vec3){0, 0, 1});
    double ahead = INFINITY;
    self->nearest = INFINITY, self->farthest = 0;
    for (const tsr_segment *each = showing->segments; each < showing->segments + count; each++) {
        if (tsr_rect_empty(tsr_pane_rect(each, self->view, each->desc.width)))
            continue;
        const tsr_screen screen = screen_of(self, each);
        const double distance = tsr_screen_distance(&screen, self->eyes[TSR_EYE_BOTH]);
        const double cosine = tsr_dot(screen.front, backward);
        if (!is_in_front(&screen, distance))
            continue;
        self->nearest = fmin(self->nearest, distance), self->farthest = fmax(self->farthest, distance);
        ahead = cosine > 0 ? fmin(ahead, distance / cosine) : ahead;
    }
    const bool focuses = self->observer.focus_distance > 0 && self->farthest > 0;
    self->focus_ratio = focuses ? self->observer.focus_distance / fmin(ahead, MOST_SLANT * self->farthest) : 1;
}

static double target_distance(const tsr_camera *camera)
{
    return tsr_length(tsr_subtract(tsr_vec3_of(camera->target), tsr_vec3_of(camera->eye)));
}

/* The room is measured in distances to the target, and has one wall there. */
static tsr_status look_without_display(tsr_outlook *self, const tsr_showing *showing, const tsr_scene_version *version,
                                       tsr_error *error)
{
    const tsr_frame_desc *frame = showing->frame;
    const uint32_t width = tsr_showing_width(showing, showing->segments);
    TSR_TRY(tsr_camera_read(&self->camera, frame->camera, version, TSR_MAX(width, 1), frame->height, error));
    TSR_TRY(tsr_view_init(&self->axes, &self->camera, version, frame->width, frame->height, error));
    self->unit = target_distance(&self->camera);
    const double *window = self->axes.window, scale = self->camera.orthographic ? 1 / self->unit : 1;
    const double across = window[1] - window[0], kept = across * TSR_MAX(width, 1) / frame->width;
    self->own_screen = (tsr_screen){{(window[0] + (across - kept) / 2) * scale, window[2] * scale, -1},
                                    {1, 0, 0},
                                    {0, 1, 0},
                                    {0, 0, 1},
                                    kept * scale,
                                    (window[3] - window[2]) * scale};
    const double half = (frame->eye_separation > 0 ? frame->eye_separation / self->unit : USUAL_SEPARATION) / 2;
    const tsr_observer_desc observer = {TSR_DESC(tsr_observer_desc), .left_eye = {-half}, .right_eye = {half}};
    return tsr_observer_read(&self->observer, &observer, error);
}

static tsr_status look_at_display(tsr_outlook *self, const tsr_showing *showing, const tsr_content_desc *content,
                                  const tsr_scene_version *version, tsr_error *error)
{
    const tsr_view_desc *view = self->view;
    const tsr_showing_desc *desc = &showing->desc;
    TSR_TRY(content->camera ? TSR_DESC_READ(tsr_camera, &self->camera, content->camera, error)
                            : tsr_front_fit(&showing->front, &self->camera, version, TSR_FIT_VIEW, error));
    TSR_TRY(tsr_view_init(&self->axes, &self->camera, version, 1, 1, error));
    self->unit = content->model_unit > 0 ? content->model_unit
                 : view->model_unit > 0  ? view->model_unit
                                         : target_distance(&self->camera) / showing->front.distance;
    if (tsr_wall_is_given(&view->wall))
        TSR_TRY(tsr_screen_init(&self->own_screen, &view->wall, error));
    return tsr_observer_read(&self->observer,
                             view->untracked                         ? &(tsr_observer_desc){TSR_DESC(tsr_observer_desc)}
                             : view->observer < desc->observer_count ? tsr_desc_at(desc->observers, view->observer)
                                                                     : &desc->display->observers[view->observer],
                             error);
}

tsr_status tsr_outlook_init(tsr_outlook *outlook, const tsr_showing *showing, uint32_t view,
                            const tsr_content_desc *content, const tsr_scene_version *version, tsr_error *error)
{
    *outlook = (tsr_outlook){.view = &showing->views[view], .camera = {TSR_DESC(tsr_camera)}};
    TSR_TRY(showing->desc.display ? look_at_display(outlook, showing, content, version, error)
                                  : look_without_display(outlook, showing, version, error));
    const tsr_observer_desc *observer = &outlook->observer;
    tsr_vec3 *eyes = outlook->eyes;
    eyes[TSR_EYE_LEFT] = moved_by(observer->head, tsr_vec3_of(observer->left_eye));
    eyes[TSR_EYE_RIGHT] = moved_by(observer->head, tsr_vec3_of(observer->right_eye));
    eyes[TSR_EYE_BOTH] = tsr_scale(tsr_add(eyes[TSR_EYE_LEFT], eyes[TSR_EYE_RIGHT]), 0.5);
    measure_walls(outlook, showing);
    return TSR_OK;
}

static tsr_vec3 into_scene(const tsr_view *axes, tsr_vec3 a)
{
    return tsr_subtract(tsr_add(tsr_scale(axes->right, a.x), tsr_scale(axes->up, a.y)), tsr_scale(axes->forward, a.z));
}

/* An eye at the origin that looks along -z keeps the camera's very numbers, and so a plain frame's bits. */
static void put_camera(const tsr_outlook *self, tsr_vec3 eye, tsr_vec3 backward, tsr_vec3 up, tsr_camera *camera)
{
    const tsr_vec3 step = tsr_scale(into_scene(&self->axes, eye), self->unit), at = tsr_add(self->axes.eye, step);
    tsr_vec3_store(at, camera->eye);
    if (backward.x == 0 && backward.y == 0 && backward.z > 0 && up.x == 0 && up.y > 0) {
        tsr_vec3_store(tsr_add(tsr_vec3_of(self->camera.target), step), camera->target);
        return;
    }
    const tsr_vec3 back = tsr_scale(into_scene(&self->axes, backward), target_distance(&self->camera));
    tsr_vec3_store(tsr_subtract(at, back), camera->target);
    tsr_vec3_store(into_scene(&self->axes, up), camera->up);
}

/* Of the screen. */
static tsr_place place_of_pane(const tsr_outlook *self, const tsr_segment *segment, uint32_t width)
{
    const tsr_rect rect = tsr_pane_rect(segment, self->view, width);
    const tsr_place pixels = {rect.left, rect.top, tsr_rect_width(rect), tsr_rect_height(rect)};
    const tsr_place place = tsr_place_within(pixels, (tsr_place){0, 0, width, segment->desc.height});
    if (self->own_screen.width == 0)
        return place;
    return tsr_place_within(tsr_place_out_of(place, tsr_place_of(segment->desc.place)),
                            tsr_place_of(self->view->place));
}

/* Moving the walls away from between the eyes gives the same windows as moving the eyes together by that ratio. */
bool tsr_outlook_camera(const tsr_outlook *outlook, const tsr_segment *segment, uint32_t width, tsr_eye eye,
                        tsr_camera *camera)
{
    const tsr_screen screen = screen_of(outlook, segment);
    const tsr_vec3 middle = outlook->eyes[TSR_EYE_BOTH];
    const tsr_vec3 aside = tsr_scale(tsr_subtract(outlook->eyes[eye], middle), 1 / outlook->focus_ratio);
    const double distance = tsr_screen_distance(&screen, tsr_add(middle, aside));
    if (!is_in_front(&screen, distance) || outlook->farthest == 0)
        return false;
    *camera = outlook->camera, camera->fov_degrees = 0;
    tsr_vec3 from = tsr_add(middle, aside), backward = screen.front;
    double scales[2] = {1 / distance, 1 / distance};
    if (camera->orthographic) {
        /* Parallel rays cannot be sheared, so they turn about the point of the wall that is before the head. */
        const double across = tsr_dot(aside, screen.right);
        backward = tsr_unit(tsr_add(tsr_scale(screen.front, distance), tsr_scale(screen.right, across)));
        from = tsr_add(middle, tsr_scale(screen.up, tsr_dot(aside, screen.up)));
        scales[0] = outlook->unit * tsr_dot(backward, screen.front), scales[1] = outlook->unit;
    }
    put_camera(outlook, outlook->eyes[eye], backward, screen.up, camera);
    const tsr_place place = place_of_pane(outlook, segment, width);
    const tsr_vec3 corner = tsr_subtract(screen.corner, from);
    const double left = tsr_dot(corner, screen.right), bottom = tsr_dot(corner, screen.up);
    camera->window[0] = (left + place.left * screen.width) * scales[0];
    camera->window[1] = (left + (place.left + place.width) * screen.width) * scales[0];
    camera->window[2] = (bottom + (1 - place.top - place.height) * screen.height) * scales[1];
    camera->window[3] = (bottom + (1 - place.top) * screen.height) * scales[1];
    /* Each clips at a scaled copy of all the walls, so that the planes meet at their corners. */
    if (outlook->nearest < outlook->farthest) {
        camera->near_distance *= distance / outlook->farthest;
        camera->far_distance *= distance / outlook->nearest;
    }
    return true;
}
