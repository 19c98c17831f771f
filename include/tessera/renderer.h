/* The application's own drawing. Tessera divides each frame into tasks, calls the application for each on its pinned
 * threads, and composites the results. */
#ifndef TESSERA_RENDERER_H
#define TESSERA_RENDERER_H

#include <tessera/frame.h>

/* What to draw, and where. It lasts as long as the call that it is passed to. */
typedef struct tsr_task_info {
    size_t struct_size;
    uint64_t frame_number; /* counted from 0 in each runtime */
    void *frame_data;      /* the frame desc's `data` */
    uint32_t thread;       /* as in a frame's statistics */
    uint32_t picture_width, picture_height;
    int32_t rect[4]; /* the viewport's left, top, right and bottom, in the picture, whose rows run from the top */
    uint32_t width, height; /* of `rect` */
    double eye[3];
    bool orthographic;
    double frustum[6]; /* through `rect`, as glFrustum or glOrtho take it: left, right, bottom, top, near, far */
    /* The same as OpenGL's matrices, column by column. The last is their product, as glUniformMatrix4fv takes it. */
    double view[16], projection[16];
    float view_projection[16];
    /* Those of the frame's chunks to draw, by their indices, rising. Without chunks, `range` is the share of its data
     * that the application is to draw: from 0 to 1, but for a part of a sort-last split. Filters are given no chunks.
     */
    const uint32_t *chunks;
    uint32_t chunk_count;
    double range[2];
    tsr_color background;
    tsr_light light;
    bool flat;
    /* 1, but for a part of a pixel split in a renderer that interleaves. Its viewport then has every so many of
     * rect's rows, from the first: `height` in all. The frustum and matrices put their centres in the right places. */
    size_t row_step;
    /* With a display or in stereo, the picture is the part of this segment that this view has, as this eye sees it. */
    uint32_t segment, view_index;
    tsr_eye which_eye;
} tsr_task_info;

/* The pixels of a task's `rect`, the top row first. They last as long as the call that they are passed to. */
typedef struct tsr_layer_info {
    size_t struct_size;
    size_t stride_pixels; /* from one row to the next, in every plane */
    tsr_color *color;
    float *depth; /* the distance along the view axis */
    uint32_t *ids;
} tsr_layer_info;

/* `draw` honours a task's `row_step`, as it does if it goes by the matrices alone. Otherwise a pixel split calls it
 * once for each row. An `opengl` renderer is taken to interleave. */
#define TSR_RENDERER_INTERLEAVES 1U

/* Only `draw` is required. A function that fails returns its status, and may put a message in `error`, which is never
 * NULL. None of them may create or destroy a runtime. Calls that would make a mesh, or submit, wait for or add to a
 * frame, fail in them. */
typedef struct tsr_renderer_desc {
    size_t struct_size;
    void *context;
    /* Once on each thread that will draw, before tsr_runtime_create returns. `state` starts as `context`. */
    tsr_status (*start)(void *context, uint32_t thread, void **state, tsr_error *error);
    /* Once on each thread whose start succeeded, during tsr_runtime_destroy. */
    void (*stop)(void *state);
    /* Several threads call it at once, each with its own state. The layer comes cleared to the task's background,
     * infinite depth and TSR_NO_ID. A pixel counts as drawn if its depth is finite; in a frame that blends, all count,
     * and colours are premultiplied. It is called for each of the frame's samples, with the frustum shifted by less
     * than a pixel. A failure fails the frame. */
    tsr_status (*draw)(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error);
    /* All three are called with an OpenGL context current, one for each device, and `layer` is NULL. `draw` finds a
     * cleared framebuffer bound, with the viewport and the depth test set, and Tessera reads it back. It has no ids. */
    bool opengl;
    uint64_t abilities; /* any of the TSR_RENDERER_ flags */
} tsr_renderer_desc;

/* The address of an OpenGL function for the calling thread's context, or NULL. Only within the functions of an `opengl`
 * renderer. With OSMesa, the functions that libGL or libOpenGL export do not reach the context. */
typedef void tsr_opengl_function(void);
TSR_API tsr_opengl_function *tsr_opengl_find(const char *name);

#endif
