/* A buffer in the host's memory that stays mapped while the device reads or writes it. */
#ifndef TSR_RASTER_GL_BUFFER_H
#define TSR_RASTER_GL_BUFFER_H

#include "raster/gl/api.h"

typedef struct tsr_gl_buffer {
    GLuint name;
    char *data;
    size_t bytes;
    GLsync fence; /* behind the last command that uses it */
} tsr_gl_buffer;

/* Makes it at least this large, and may lose its contents. `access` is GL_MAP_READ_BIT or GL_MAP_WRITE_BIT. */
tsr_status tsr_gl_reserve(const tsr_gl *gl, tsr_gl_buffer *buffer, size_t bytes, GLbitfield access, tsr_error *error);

/* OpenGL takes an offset into a bound buffer in place of a pointer. */
static inline void *tsr_gl_offset(size_t bytes)
{
    return (void *)bytes; // NOLINT(performance-no-int-to-ptr)
}

#endif
