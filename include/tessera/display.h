/* Displays: walls, CAVEs and headsets. Like a mesh, a display never changes, and belongs to no runtime.
 *
 * A display stands in a room, which is measured in metres, with +y up. A view's camera puts the room into the scene:
 * the room's origin is at its eye, and -z points to its target. Its field of view and window are not read.
 *
 * A place is left, top, width and height, as fractions of a canvas. */
#ifndef TESSERA_DISPLAY_H
#define TESSERA_DISPLAY_H

#include <tessera/frame.h>

#define TSR_MAX_SEGMENTS 1024
#define TSR_MAX_VIEWS 256
#define TSR_MAX_LAYOUTS 256
#define TSR_MAX_OBSERVERS 64
#define TSR_MAX_PANES 4096 /* in one frame: how often a view meets a segment */

typedef struct tsr_display tsr_display;

/* A rectangle in the room, as seen from its front. Its corner may be up to 5 degrees out of square. */
typedef struct tsr_wall {
    double bottom_left[3], bottom_right[3], top_left[3];
} tsr_wall;

typedef struct tsr_projector_desc {
    size_t struct_size;
    double origin[3];
    double turn_degrees[3]; /* heading about y, pitch about x and roll about z; unturned, it shines along -z */
    double fov_degrees[2];  /* across and up */
    double distance;        /* to its screen */
} tsr_projector_desc;

/* One screen or projector. Gaps between walls are bezels, and where walls overlap, so do their pictures. */
typedef struct tsr_segment_desc {
    size_t struct_size;
    const char *name; /* of up to 63 bytes, and unlike the others; NULL: its index */
    uint32_t width, height;
    tsr_wall wall;
    uint32_t
        canvas; /* below TSR_MAX_VIEWS; segments with the same number make one surface, over which views are laid */
    double place[4]; /* zeros: where its wall lies among those of a flat canvas; on any other, all of it */
    bool on_head;    /* the wall is measured from the observer's head, and moves with it */
    tsr_eye eye;     /* in stereo it shows this eye alone, as one of a pair of projectors or half of a headset does */
    bool is_monitor; /* it has no wall or place, and shows the other segments of its canvas, scaled down */
    bool has_position;
    int32_t position[2]; /* of its window's top left corner on the desktop, for a viewer */
} tsr_segment_desc;

typedef struct tsr_observer_desc {
    size_t struct_size;
    double head[12];                  /* head to room: 3 rows of 4, the translation last in each row; zeros: identity */
    double left_eye[3], right_eye[3]; /* from the head; zeros: 63 mm apart along x */
    double focus_distance;            /* ahead of the head, where the eyes' pictures agree; 0: on the walls */
} tsr_observer_desc;

/* How one view's part of one segment is divided. NULL and 0: as the frame says. */
typedef struct tsr_split_desc {
    size_t struct_size;
    uint32_t segment;
    const char *mode, *stereo_mode, *balance, *composite;
} tsr_split_desc;

typedef struct tsr_view_desc {
    size_t struct_size;
    const char *name; /* NULL: none */
    uint32_t canvas;
    double place[4]; /* zeros: all of the canvas. A later view covers an earlier, and the rest has the background. */
    tsr_wall wall;   /* that its place stands for, whatever the segments' walls are; zeros: theirs */
    uint32_t observer;
    bool untracked;    /* it has no observer, and is seen from the room's origin */
    bool mono;         /* also in a frame that is in stereo */
    double model_unit; /* scene units to a metre; 0: so many that the camera's target is as far as the walls are */
    const tsr_split_desc *splits;
    size_t split_count;
} tsr_view_desc;

typedef struct tsr_layout_desc {
    size_t struct_size;
    const char *name; /* as a segment's */
    const tsr_view_desc *views;
    size_t view_count;
} tsr_layout_desc;

typedef struct tsr_display_desc {
    size_t struct_size;
    const tsr_segment_desc *segments;
    size_t segment_count;
    const tsr_layout_desc *layouts; /* none: one, with a view of each canvas */
    size_t layout_count;
    const tsr_observer_desc *observers; /* as they are until a frame says otherwise; none: one of zeros */
    size_t observer_count;
} tsr_display_desc;

typedef struct tsr_display_info {
    size_t struct_size;
    uint32_t segment_count, canvas_count, layout_count, observer_count;
    double monitor_aspect; /* the width over the height of a monitor picture that has no margins */
} tsr_display_info;

/* What one view shows in one frame. NULL and 0: the frame's scene and camera, and the view's model unit. */
typedef struct tsr_content_desc {
    size_t struct_size;
    tsr_scene *scene;
    const tsr_camera *camera;
    double model_unit;
} tsr_content_desc;

/* A frame's `display`: all of it may change from frame to frame. Such a frame has a picture for each segment, and
 * delivers them together. Its own picture, of its width and height, is a monitor that shows the whole display; if both
 * are 0, it is the first drawn segment's. */
struct tsr_showing_desc {
    size_t struct_size;
    tsr_display *display;
    uint32_t layout;
    const tsr_observer_desc *observers; /* in place of the display's first ones */
    size_t observer_count;
    const tsr_content_desc *contents; /* of the layout's first views */
    size_t content_count;
    uint32_t first_segment, segment_count; /* that are drawn; a count of 0 reaches to the last */
    bool equal_shares; /* each segment keeps as many workers as any other, where else they move to the dearest */
};

/* Where a view meets a segment. */
typedef struct tsr_pane_info {
    size_t struct_size;
    uint32_t left, top, width, height; /* in the segment's pixels; zeros if they do not meet, or the eye is behind */
} tsr_pane_info;

/* The wall that a projector lights. Any thread. */
TSR_API tsr_status tsr_projector_get_wall(const tsr_projector_desc *desc, tsr_wall *wall, tsr_error *error);

/* The part of a wall at a place, such as one screen within its bezel. The two may be the same. Any thread. */
TSR_API tsr_status tsr_wall_get_part(const tsr_wall *wall, const double place[4], tsr_wall *part, tsr_error *error);

/* The caller owns one reference to the display. Any thread. */
TSR_API tsr_status tsr_display_create(const tsr_display_desc *desc, tsr_display **display, tsr_error *error);

/* Gives up the caller's reference; frames that have been submitted need none. Accepts NULL. Any thread. */
TSR_API void tsr_display_release(tsr_display *display);

/* These give what the descs came to, with their defaults filled in. Names last as long as the display. Arrays come back
 * as NULL, with their counts. Any thread. */
TSR_API tsr_status tsr_display_get_info(const tsr_display *display, tsr_display_info *info, tsr_error *error);
TSR_API tsr_status tsr_display_get_segment(const tsr_display *display, uint32_t segment, tsr_segment_desc *desc,
                                           tsr_error *error);
TSR_API tsr_status tsr_display_get_observer(const tsr_display *display, uint32_t observer, tsr_observer_desc *desc,
                                            tsr_error *error);
TSR_API tsr_status tsr_display_get_layout(const tsr_display *display, uint32_t layout, tsr_layout_desc *desc,
                                          tsr_error *error);
TSR_API tsr_status tsr_display_get_view(const tsr_display *display, uint32_t layout, uint32_t view, tsr_view_desc *desc,
                                        tsr_error *error);
TSR_API tsr_status tsr_display_get_split(const tsr_display *display, uint32_t layout, uint32_t view, uint32_t split,
                                         tsr_split_desc *desc, tsr_error *error);

/* As tsr_camera_fit, for the view of this layout that lies most nearly ahead. Any thread. */
TSR_API tsr_status tsr_display_fit_camera(const tsr_display *display, uint32_t layout, tsr_camera *camera,
                                          tsr_scene *scene, tsr_fit fit, tsr_error *error);

/* The pixels that a view would have on a segment in a frame of this desc, and the camera that an eye would draw them
 * with, as tsr_scene_pick takes it. `camera` may be NULL. Any thread. */
TSR_API tsr_status tsr_display_get_pane(const tsr_frame_desc *desc, uint32_t segment, uint32_t view, tsr_eye eye,
                                        tsr_pane_info *pane, tsr_camera *camera, tsr_error *error);

/* As tsr_frame_map. A frame without a display has the one segment 0. Under TSR_STEREO_SEPARATE each eye has a picture,
 * and TSR_EYE_BOTH gives the left; otherwise a segment has one picture, whichever eye is asked for. Any thread. */
TSR_API tsr_status tsr_frame_map_segment(tsr_frame *frame, uint32_t segment, tsr_eye eye, tsr_picture *picture,
                                         tsr_error *error);

#endif
