/* The context's switches and settings. An application's draw function may have left any of them in any state. */
#ifndef TSR_RASTER_GL_STATE_H
#define TSR_RASTER_GL_STATE_H

#include "raster/gl/api.h"

/* Lets a clear reach every pixel and channel. */
void tsr_gl_set_for_clearing(const tsr_gl *gl);

/* Reversed depth from 0 to 1, and nothing else between a triangle and its pixels. */
void tsr_gl_set_for_batches(const tsr_gl *gl);

/* OpenGL's usual depth test and conventions. All else stays as the application left it. */
void tsr_gl_set_for_painting(const tsr_gl *gl);

/* Packed rows of unaltered pixels. */
void tsr_gl_set_for_reading(const tsr_gl *gl);

#endif
