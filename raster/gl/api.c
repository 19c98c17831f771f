/* Loads OpenGL's functions, asks a context about itself, and turns its failures into errors. */
#include "raster/gl/api.h"

#include "base/clock.h"
#include "base/error.h"

#include <stdio.h>
#include <string.h>

enum { DEVICE_UUID = 0x9597 }; /* of GL_EXT_memory_object, which promises that it is also Vulkan's */

static const char *device_name(const tsr_gl *gl)
{
    const char *name = (const char *)gl->GetString(GL_RENDERER);
    return name ? name : "unnamed";
}

tsr_status tsr_gl_load(tsr_gl *gl, tsr_gl_finder *find, tsr_error *error)
{
    static const struct {
        const char *name;
        size_t offset;
    } functions[] = {
#define ENTRY(name, NAME) {"gl" #name, offsetof(tsr_gl, name)},
        TSR_GL_FUNCTIONS(ENTRY)
#undef ENTRY
    };
    for (size_t i = 0; i < TSR_COUNT(functions); i++) {
        tsr_opengl_function *function = find(functions[i].name);
        if (!function)
            return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "the OpenGL driver lacks %s", functions[i].name);
        memcpy((char *)gl + functions[i].offset, &function, sizeof function);
    }
    const bool is_core = tsr_gl_integer(gl, GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT;
    gl->PixelTransferf = is_core ? NULL : (void (*)(GLenum, GLfloat))find("glPixelTransferf");
    gl->software = strstr(device_name(gl), "llvmpipe") || strstr(device_name(gl), "SwiftShader");
    return TSR_OK;
}

GLint tsr_gl_integer(const tsr_gl *gl, GLenum name)
{
    GLint values[4] = {0};
    gl->GetIntegerv(name, values);
    return values[0];
}

bool tsr_gl_has_extension(const tsr_gl *gl, const char *name)
{
    for (GLint i = tsr_gl_integer(gl, GL_NUM_EXTENSIONS); i-- > 0;) {
        const char *extension = (const char *)gl->GetStringi(GL_EXTENSIONS, (GLuint)i);
        if (extension && !strcmp(extension, name))
            return true;
    }
    return false;
}

void tsr_gl_describe(const tsr_gl *gl, tsr_gl_finder *find, tsr_adapter *adapter)
{
    snprintf(adapter->name, sizeof adapter->name, "%s", device_name(gl));
    adapter->software |= gl->software;
    tsr_opengl_function *get_bytes = find("glGetUnsignedBytei_vEXT");
    if (get_bytes && tsr_gl_has_extension(gl, "GL_EXT_memory_object"))
        ((void (*)(GLenum, GLuint, GLubyte *))get_bytes)(DEVICE_UUID, 0, adapter->uuid);
}

static void log_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *message,
                        const void *logger)
{
    (void)source, (void)type, (void)id, (void)severity, (void)length;
    tsr_log(logger, TSR_LOG_ERROR, "OpenGL: %s", message);
}

void tsr_gl_log_messages(const tsr_gl *gl, tsr_logger *logger)
{
    gl->DebugMessageCallback(log_message, logger);
    gl->DebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, NULL, GL_TRUE);
    gl->DebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DEBUG_SEVERITY_NOTIFICATION, 0, NULL, GL_FALSE);
    gl->DebugMessageControl(GL_DONT_CARE, GL_DEBUG_TYPE_PERFORMANCE, GL_DONT_CARE, 0, NULL, GL_FALSE);
    gl->Enable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    gl->Enable(GL_DEBUG_OUTPUT);
}

static tsr_status fail_lost(tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_SYSTEM, "the OpenGL device was lost");
}

tsr_status tsr_gl_check(const tsr_gl *gl, const char *doing, tsr_error *error)
{
    const GLenum first = gl->GetError();
    if (first == GL_NO_ERROR)
        return TSR_OK;
    /* There may be a flag for each kind of error, and a lost context may set its own again and again. */
    for (int kinds = 8; kinds && gl->GetError() != GL_NO_ERROR;)
        kinds--;
    if (first == GL_CONTEXT_LOST)
        return fail_lost(error);
    if (first == GL_OUT_OF_MEMORY)
        return tsr_fail(error, TSR_ERROR_MEMORY, "the OpenGL device ran out of memory while %s", doing);
    return tsr_fail(error, TSR_ERROR_SYSTEM, "OpenGL gave error 0x%04x while %s", first, doing);
}

void tsr_gl_renew_fence(const tsr_gl *gl, GLsync *fence)
{
    gl->DeleteSync(*fence);
    *fence = gl->FenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl->Flush();
}

tsr_status tsr_gl_wait(const tsr_gl *gl, GLsync fence, tsr_error *error)
{
    const GLenum result = fence ? gl->ClientWaitSync(fence, 0, (GLuint64)gl->timeout_ns) : GL_ALREADY_SIGNALED;
    /* A reset signals every fence. */
    if (result == GL_WAIT_FAILED || gl->GetGraphicsResetStatus() != GL_NO_ERROR)
        return fail_lost(error);
    if (result == GL_TIMEOUT_EXPIRED)
        return tsr_fail(error, TSR_ERROR_TIMEOUT, "the OpenGL device did not finish within %.0f ms",
                        tsr_ms(gl->timeout_ns));
    return TSR_OK;
}
