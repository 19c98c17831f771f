/* Frames: a submit returns a future, which holds its picture until it is released. */
#ifndef TESSERA_FRAME_H
#define TESSERA_FRAME_H

#include <tessera/camera.h>

#define TSR_NO_ID 0xFFFFFFFFU
#define TSR_PASS_REACH 64
#define TSR_FOREVER (-1.0)

typedef enum tsr_light {
    TSR_LIGHT_STUDIO = 0,    /* several lights that move with the camera; creases stay crisp */
    TSR_LIGHT_HEADLIGHT = 1, /* color * (0.2 + 0.8 * |normal . view axis|) */
    TSR_LIGHT_NONE = 2,
} tsr_light;

typedef enum tsr_pixel_format {
    TSR_RGBA = 0, /* the order of a pixel's bytes in memory */
    TSR_BGRA = 1,
} tsr_pixel_format;

typedef enum tsr_stereo {
    TSR_MONO = 0,
    TSR_STEREO_ANAGLYPH = 1, /* red from the left eye; green and blue from the right. Depth and ids are the left's. */
    /* The left eye's picture in the left half. Without a display, pixels keep their shape; on a segment, each half
     * shows the whole wall. */
    TSR_STEREO_SIDE_BY_SIDE = 2,
    TSR_STEREO_SEPARATE = 3, /* a picture for each eye; see tsr_frame_map_segment */
} tsr_stereo;

typedef enum tsr_eye {
    TSR_EYE_BOTH = 0, /* between the two; or, of a picture in stereo, as the two are shown together */
    TSR_EYE_LEFT = 1,
    TSR_EYE_RIGHT = 2,
} tsr_eye;

typedef struct tsr_showing_desc tsr_showing_desc; /* in display.h */

/* The caller's own buffer for a frame's colours. It must last until the frame has ended, and needs no alignment. */
typedef struct tsr_output_desc {
    size_t struct_size;
    void *pixels;
    size_t stride_bytes; /* from one row to the next; 0: tightly packed */
    tsr_pixel_format format;
    bool bottom_up; /* the bottom row comes first, as glTexImage2D takes it */
} tsr_output_desc;

/* A piece of the application's own data. */
typedef struct tsr_chunk {
    double bounds[6]; /* three minima, then three maxima */
    double cost;      /* in any unit; 0: 1 */
} tsr_chunk;

/* Planes of width x height pixels, tightly packed, the top row first. */
typedef struct tsr_picture {
    size_t struct_size;
    uint32_t width, height;
    const tsr_color *color;
    const float *depth;  /* along the view axis, in scene units; infinite where nothing is. NULL unless asked for. */
    const uint32_t *ids; /* the triangle's index in the scene, or TSR_NO_ID. NULL unless asked for. */
} tsr_picture;

/* Called on any thread, once, just before waits for the frame return. `picture` is NULL unless `status` is TSR_OK. It
 * must not submit, wait for, map or release a frame. */
typedef void tsr_done_callback(void *data, tsr_status status, const tsr_picture *picture);

typedef struct tsr_across_desc tsr_across_desc; /* see <tessera/ranks.h> */

typedef struct tsr_frame_desc {
    size_t struct_size;
    tsr_scene *scene;         /* NULL only with a `layer_count`, and always with the application's own renderer */
    const tsr_camera *camera; /* NULL: one that tsr_camera_fit would choose */
    uint32_t width, height;   /* required, but for a frame with a `display` */
    uint32_t samples;         /* for each pixel: 1, 4, 8 or 16; 0: 1. Depth and ids are those of the pixel's centre. */
    tsr_color background;     /* zero: transparent */
    tsr_light light;
    bool flat;        /* shade by the triangles' own normals */
    bool depth, ids;  /* whether the picture has these planes */
    bool show_split;  /* tint each part of the split, and outline the compositor's strips */
    const char *mode; /* the split tree, SPLIT[:N][/SPLIT[:N]...]; NULL: "hybrid/tiles" */
    uint32_t threads; /* how many of the runtime's workers take part; 0, or more than it has: all */
    /* NAME[,NAME]...: built-in and added filters, and plug-ins by paths that have a slash or end in ".so". */
    const char *filters;
    const tsr_output_desc *output; /* where the colours go as well */
    void *data;                    /* the application's, for its renderer, its filters and `on_done` */
    tsr_done_callback *on_done;
    /* For the application's own renderer, which needs a `camera`. Without chunks, every task covers all of the data,
     * and the camera must have both of its distances. */
    const tsr_chunk *chunks;
    uint32_t chunk_count;
    uint32_t layer_count; /* that tsr_frame_add_layer will hand in */
    /* No depth test: the renderer's chunks or range, and then the layers that are handed in, are each blended over
     * those before. So list them from back to front. */
    bool blend;
    /* A scene is drawn only where A x + B y + C z + D >= 0, for each of up to TSR_MAX_CLIP_PLANES sets of four numbers.
     */
    uint32_t clip_plane_count;
    const double *clip_planes;
    /* Draws only these rows, which are then all that the picture and the output have. Such bands join without a seam,
     * if no filter's pass reads more than TSR_PASS_REACH rows away. A count of 0 reaches to the bottom. */
    uint32_t first_row, row_count;
    /* What moves the split's boundaries, NAME[:SETTING[,SETTING...]]; NULL: "load". See docs/balancing.md. */
    const char *balance;
    /* The compositing schedule, SCHEDULE[:K]; NULL: "direct-send", and among ranks that of tsr_ranks_info. */
    const char *composite;
    /* Frames a second; 0: none. While the camera differs from that of the runtime's previous frame, this one takes
     * fewer samples, and then fewer pixels, to hold the rate. It is scaled up, so the picture and the output keep their
     * size. A renderer and filters see the smaller picture. Not with layers or a band of rows. */
    double target_fps;
    /* Neither a display nor stereo goes with layers or a band of rows. See docs/displays.md. */
    const tsr_showing_desc *display; /* NULL: one picture, from the camera's own frustum */
    const char *stereo_mode;         /* in place of `mode` while in stereo; NULL: `mode` */
    /* Without a display, in scene units; 0: 1/30 of the way to the target. The eyes' pictures agree at the target. */
    double eye_separation;
    tsr_stereo stereo;
    const tsr_across_desc *across; /* NULL: this process draws all of it */
} tsr_frame_desc;

typedef struct tsr_frame_stats {
    size_t struct_size;
    double frame_ms; /* from the start of planning to the finished picture */
    double plan_ms;
    double draw_ms, composite_ms, resolve_ms; /* summed over the workers */
    double modelled_ms;                       /* frame_ms on the runtime's `model_cores`; else 0 */
    uint32_t workers;                         /* the runtime's workers, and then three threads for each device */
    uint32_t parts;                           /* of the outermost split */
    uint32_t tasks, layers, strips;
    uint64_t triangles_drawn; /* handed to the rasterizer after culling, as often as they were */
    uint64_t pixels_merged;
    double read_ms, pass_ms;     /* summed likewise */
    uint32_t fallback_tasks;     /* that were planned for a device, but drawn by the CPU renderer */
    uint64_t fallback_triangles; /* of triangles_drawn */
    uint64_t frame_number;
    double imbalance; /* the longest time that a worker or device drew for, over the mean of all that drew, less 1 */
    uint32_t participants; /* in the compositing schedule; 0 if there was no layer to merge */
    double scale;     /* of the sides of what was drawn to those of the picture: 1, unless `target_fps` lowered it */
    uint32_t samples; /* that were drawn for each pixel, likewise */
    /* Of a frame across ranks; like all of the above, this rank's alone. */
    double exchange_ms;                 /* from its own pixels to the end of its part in the schedule, waits included */
    uint64_t bytes_sent, messages_sent; /* that carry pixels */
    uint64_t raw_bytes;                 /* what bytes_sent would be without a codec */
} tsr_frame_stats;

typedef struct tsr_worker_stats {
    size_t struct_size;
    uint32_t group;
    uint32_t tasks;
    double draw_ms, composite_ms, resolve_ms;
    double wait_ms; /* the rest of the frame's time after planning */
    /* Estimates of the bytes that it read and wrote, as if no cache held any from one task to the next. */
    uint64_t geometry_bytes, layer_bytes, picture_bytes;
    double read_ms, pass_ms;
    const char *role;    /* "worker", or a device's "draw", "read" or "composite"; in static storage */
    const char *backend; /* that drew its triangles, likewise; "cpu" for what the last two fall back on */
    uint64_t triangles_drawn;
} tsr_worker_stats;

typedef enum tsr_phase {
    TSR_PHASE_PLAN = 0,
    TSR_PHASE_DRAW = 1, /* one task; it includes resolving what no other layer reaches */
    TSR_PHASE_COMPOSITE = 2,
    TSR_PHASE_RESOLVE = 3,
    TSR_PHASE_WAIT = 4,
    TSR_PHASE_READ = 5, /* waiting for a device, and copying its pixels */
    TSR_PHASE_PASS = 6, /* a filter's pass over a band of the picture */
} tsr_phase;

#define TSR_SUBMITTER 0xFFFFFFFFU

typedef struct tsr_event {
    size_t struct_size;
    tsr_phase phase;
    uint32_t worker;          /* or TSR_SUBMITTER, the thread that submitted the frame */
    int64_t begin_ns, end_ns; /* on CLOCK_MONOTONIC */
    int32_t rect[4];          /* left, top, right and bottom of the pixels worked on; zeros for a wait */
    uint64_t triangles;       /* drawn */
    uint32_t segment;         /* of a display; `rect` is then within one of its panes */
    tsr_eye eye;
} tsr_event;

typedef void tsr_event_visitor(void *context, const tsr_event *event);

/* The name of the tsr_stereo with this value, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_stereo_name(size_t index);

/* Says whether a frame would accept this `mode`; one with `eye` must be in stereo. Any thread. */
TSR_API tsr_status tsr_mode_check(const char *mode, tsr_error *error);

/* Says whether this is a `balance`. A frame also refuses settings that its mode has no use for. Any thread. */
TSR_API tsr_status tsr_balance_check(const char *balance, tsr_error *error);

/* Plans a frame of the scene as it is now, and hands it to the workers. It first waits until no more than the runtime's
 * `latency` earlier frames are unfinished, not counting those that still lack layers. A mode with `dplex` allows as
 * many as it draws at a time, and its frames end in the order of their submits, but for those that take layers. The
 * caller owns the frame. Any thread. */
TSR_API tsr_status tsr_frame_submit(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_frame **frame,
                                    tsr_error *error);

/* How many frames to keep submitted, so that all workers are busy and no submit waits for room: the runtime's `latency`
 * + 1, or more with `dplex`; at most TSR_MAX_LATENCY + 1. It reads only the desc's `threads`, modes, `stereo` and
 * `display`. Any thread. */
TSR_API tsr_status tsr_frames_in_flight(tsr_runtime *runtime, const tsr_frame_desc *desc, uint32_t *count,
                                        tsr_error *error);

/* Sleeps until the frame has ended, or gives TSR_ERROR_TIMEOUT. A negative timeout, such as TSR_FOREVER, has no end.
 * A frame that a cancel cut short gives TSR_ERROR_CANCELLED, and one that a callback failed gives its error. Any
 * thread. */
TSR_API tsr_status tsr_frame_wait(tsr_frame *frame, double timeout_ms, tsr_error *error);

/* As tsr_frame_wait, but only until the application's renderer has returned from the frame's last task, when its data
 * may change again. It says nothing of the frame's result. Any thread. */
TSR_API tsr_status tsr_frame_wait_drawn(tsr_frame *frame, double timeout_ms, tsr_error *error);

/* Whether a wait would return at once. Any thread. */
TSR_API bool tsr_frame_poll(const tsr_frame *frame);

/* Drops the tasks that have not begun and the layers that have not come, without waiting. Accepts NULL. Any thread. */
TSR_API void tsr_frame_cancel(tsr_frame *frame);

/* Waits for the frame. The planes belong to the frame, and last until it is released. Any thread. */
TSR_API tsr_status tsr_frame_map(tsr_frame *frame, tsr_picture *picture, tsr_error *error);

/* Both wait for the frame. `worker` counts from 0 to the frame's `workers`. Any thread. */
TSR_API tsr_status tsr_frame_get_stats(tsr_frame *frame, tsr_frame_stats *stats, tsr_error *error);
TSR_API tsr_status tsr_frame_get_worker_stats(tsr_frame *frame, uint32_t worker, tsr_worker_stats *stats,
                                              tsr_error *error);

/* Waits for the frame, then calls `visit` on the calling thread with each of its events: the plan, then each worker's
 * in the order of time. An event lasts only as long as the call. Not for a modelled frame. Any thread. */
TSR_API tsr_status tsr_frame_trace(tsr_frame *frame, tsr_event_visitor *visit, void *context, tsr_error *error);

/* Cancels the frame if it is unfinished, and returns its memory to the runtime for a later frame. Accepts NULL.
 * Any thread, while no other call uses the frame. */
TSR_API void tsr_frame_release(tsr_frame *frame);

#endif
