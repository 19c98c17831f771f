/* Persistently mapped buffers. They are coherent, so a fence is all that either side needs. */
#include "raster/gl/buffer.h"

#include "base/error.h"

tsr_status tsr_gl_reserve(const tsr_gl *gl, tsr_gl_buffer *buffer, size_t bytes, GLbitfield access, tsr_error *error)
{
    if (bytes <= buffer->bytes)
        return TSR_OK;
    /* Room to spare, since the next frame's needs will be much the same but not quite. */
    const size_t room = bytes + bytes / 4;
    const GLbitfield mapping = access | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    gl->DeleteBuffers(1, &buffer->name);
    buffer->bytes = 0;
    gl->CreateBuffers(1, &buffer->name);
    gl->NamedBufferStorage(buffer->name, (GLsizeiptr)room, NULL, mapping | GL_CLIENT_STORAGE_BIT);
    TSR_TRY(tsr_gl_check(gl, "making a buffer for transfers", error));
    buffer->data = gl->MapNamedBufferRange(buffer->name, 0, (GLsizeiptr)room, mapping);
    if (!buffer->data)
        return tsr_fail(error, TSR_ERROR_MEMORY, "OpenGL could not map a buffer of %zu bytes", room);
    buffer->bytes = room;
    return TSR_OK;
}
