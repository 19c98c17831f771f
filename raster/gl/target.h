/* The framebuffer that a device draws into, and the copying of its pixels to the host. */
#ifndef TSR_RASTER_GL_TARGET_H
#define TSR_RASTER_GL_TARGET_H

#include "raster/gl/buffer.h"

enum { TSR_GL_COLOR, TSR_GL_DEPTH, TSR_GL_ID, TSR_GL_PLANES };

/* It starts as zeros, and grows to hold the largest task. */
typedef struct tsr_gl_target {
    GLuint framebuffer, planes[TSR_GL_PLANES];
    int32_t width, height;
    bool has_ids;
} tsr_gl_target;

/* What one task draws and reads back. */
typedef struct tsr_gl_pass {
    tsr_rect rect; /* in the picture; it lies in the target's first rows and columns */
    tsr_depth_code code;
    bool keys, ids, bottom_up;
} tsr_gl_pass;

/* Binds the framebuffer, sets the viewport and clears. */
tsr_status tsr_gl_begin_pass(const tsr_gl *gl, tsr_gl_target *target, const tsr_task *task, const tsr_gl_pass *pass,
                             tsr_error *error);

/* Starts the copy. The planes hold the pixels once the buffer's fence has been signalled. */
tsr_status tsr_gl_end_pass(const tsr_gl *gl, const tsr_gl_target *target, const tsr_gl_pass *pass,
                           tsr_gl_buffer *buffer, tsr_foreign_layer *planes, tsr_error *error);

#endif
