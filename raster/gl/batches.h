/* The geometry in an OpenGL device's memory, and what draws it. */
#ifndef TSR_RASTER_GL_BATCHES_H
#define TSR_RASTER_GL_BATCHES_H

#include "raster/gl/buffer.h"
#include "raster/gpu/pool.h"

/* The shaders' variants; see raster/gpu/shaders/interface.glsl. */
typedef enum tsr_gl_variant {
    TSR_GL_PLAIN,
    TSR_GL_VERTEX_COLORS,
    TSR_GL_TRIANGLES,
    TSR_GL_IDS,
    TSR_GL_VARIANTS
} tsr_gl_variant;

enum { TSR_GL_STREAMS = 3 };

/* All but the pool starts as zeros, and is made when it is first needed. */
typedef struct tsr_gl_geometry {
    tsr_pool *pool;
    GLuint *blocks;
    size_t block_count, block_capacity;
    GLuint programs[TSR_GL_VARIANTS], vertex_arrays[TSR_GL_VARIANTS];
    /* Batches take these in turn, for their constants, commands and staged slots. */
    tsr_gl_buffer streams[TSR_GL_STREAMS];
    uint32_t turn;
} tsr_gl_geometry;

/* Draws the task that the pool has culled into the bound framebuffer. */
tsr_status tsr_gl_draw_batches(const tsr_gl *gl, tsr_gl_geometry *geometry, bool ids, tsr_error *error);

#endif
