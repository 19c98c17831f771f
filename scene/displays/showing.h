/* What one frame shows on a display or in stereo: its panes, and the camera that each eye draws them with. A frame in
 * stereo that has no display gets one of a single segment, at its camera's target. */
#ifndef TSR_SCENE_DISPLAYS_SHOWING_H
#define TSR_SCENE_DISPLAYS_SHOWING_H

#include "scene/displays/display.h"
#include "scene/view.h"

/* The flat part of a layout that lies most nearly ahead of the room's origin. */
typedef struct tsr_front {
    double distance; /* in metres */
    tsr_place reach; /* at distance 1: from the line along -z to the right, and down */
} tsr_front;

/* It points into itself, and into the frame's desc. */
typedef struct tsr_showing {
    tsr_showing_desc desc; /* whose segment_count is filled in; without a display, `display` is NULL */
    const tsr_frame_desc *frame;
    const tsr_segment *segments;
    const tsr_view_desc *views;
    uint32_t view_count;
    tsr_front front;
    tsr_segment lone_segment;
    tsr_view_desc lone_view;
} tsr_showing;

/* One view in one frame. */
typedef struct tsr_outlook {
    const tsr_view_desc *view;
    tsr_camera camera;
    tsr_view axes; /* the camera's */
    tsr_observer_desc observer;
    tsr_screen own_screen; /* of no width, if its segments' walls count */
    tsr_vec3 eyes[3];      /* in the room, for each tsr_eye */
    double unit;
    double focus_ratio;       /* of the distances at which the eyes' pictures agree to those of the walls */
    double nearest, farthest; /* of its walls' planes, from between the eyes */
} tsr_outlook;

/* showing.c */

/* For a desc that has been read. */
tsr_status tsr_showing_read(tsr_showing *showing, const tsr_frame_desc *desc, tsr_error *error);

/* With the frame's scene and camera in place of NULL. */
tsr_status tsr_showing_content(const tsr_showing *showing, uint32_t view, tsr_content_desc *content, tsr_error *error);

static inline bool tsr_showing_has_halves(const tsr_showing *showing, const tsr_segment *segment)
{
    return showing->frame->stereo == TSR_STEREO_SIDE_BY_SIDE && !segment->desc.eye;
}

/* Of the pixels that show all of a segment's wall to one eye. */
static inline uint32_t tsr_showing_width(const tsr_showing *showing, const tsr_segment *segment)
{
    return segment->desc.width >> tsr_showing_has_halves(showing, segment);
}

/* Whose picture of a view an eye is shown. */
static inline tsr_eye tsr_showing_eye(const tsr_showing *showing, const tsr_segment *segment, const tsr_view_desc *view,
                                      tsr_eye eye)
{
    return !showing->frame->stereo || view->mono ? TSR_EYE_BOTH : segment->desc.eye ? segment->desc.eye : eye;
}

/* A view's pixels on a segment that is `width` wide; they may be none. */
tsr_rect tsr_pane_rect(const tsr_segment *segment, const tsr_view_desc *view, uint32_t width);

/* Where those of the left half are in the right. */
tsr_rect tsr_rect_in_right_half(tsr_rect rect, uint32_t segment_width);

/* outlook.c */

tsr_status tsr_outlook_init(tsr_outlook *outlook, const tsr_showing *showing, uint32_t view,
                            const tsr_content_desc *content, const tsr_scene_version *version, tsr_error *error);

/* For tsr_pane_rect's pixels. False if the eye is not in front of the wall. */
bool tsr_outlook_camera(const tsr_outlook *outlook, const tsr_segment *segment, uint32_t width, tsr_eye eye,
                        tsr_camera *camera);

/* fit.c */

tsr_front tsr_layout_front(const tsr_display *display, uint32_t layout);
tsr_status tsr_front_fit(const tsr_front *front, tsr_camera *camera, const tsr_scene_version *version, tsr_fit fit,
                         tsr_error *error);

#endif
