/* OpenGL contexts from OSMesa, which draws in software. With LP_NUM_THREADS=0 in the environment each draws on its own
 * thread alone, so that several can share a frame as GPUs would. */
#include "base/error.h"
#include "raster/gl/device.h"
#include "raster/gl/library.h"

/* It includes GL/gl.h, which cannot follow the core profile's header, and needs only two macros from there. */
#define __gl_h_
#define GLAPIENTRY
#include <GL/osmesa.h>
#include <unistd.h>

#define OSMESA_FUNCTIONS(X)                                                                                            \
    X(CreateContextAttribs) X(DestroyContext) X(GetCurrentContext) X(GetProcAddress) X(MakeCurrent)

typedef struct osmesa_api {
#define MEMBER(name) __typeof__(OSMesa##name) *name; // NOLINT(bugprone-macro-parentheses)
    OSMESA_FUNCTIONS(MEMBER)
} osmesa_api;

typedef struct osmesa_context {
    osmesa_api api;
    OSMesaContext handle;
    uint32_t pixel; /* all of the window that OSMesa insists on */
} osmesa_context;

typedef struct osmesa_device {
    tsr_gl_device renderer;
    osmesa_context context;
} osmesa_device;

static bool load(osmesa_api *api, bool may_load)
{
#define SYMBOL(name) {"OSMesa" #name, offsetof(osmesa_api, name)},
    static const tsr_symbol symbols[] = {OSMESA_FUNCTIONS(SYMBOL)};
    return tsr_load_symbols("libOSMesa.so.8", may_load, symbols, TSR_COUNT(symbols), api) ||
           tsr_load_symbols("libOSMesa.so.6", may_load, symbols, TSR_COUNT(symbols), api);
}

/* Makes a context, and makes it current. */
static tsr_status begin_context(osmesa_context *self, tsr_error *error)
{
    static const int profiles[] = {OSMESA_COMPAT_PROFILE, OSMESA_CORE_PROFILE};
    if (!load(&self->api, true))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "cannot load libOSMesa.so.8; install OSMesa (Debian: libosmesa6), or use the egl back end");
    for (size_t i = 0; i < TSR_COUNT(profiles) && !self->handle; i++) {
        const int attributes[][2] = {{OSMESA_FORMAT, OSMESA_RGBA},
                                     {OSMESA_PROFILE, profiles[i]},
                                     {OSMESA_CONTEXT_MAJOR_VERSION, TSR_GL_MAJOR_VERSION},
                                     {OSMESA_CONTEXT_MINOR_VERSION, TSR_GL_MINOR_VERSION},
                                     {0}};
        self->handle = self->api.CreateContextAttribs(*attributes, NULL);
    }
    if (!self->handle || !self->api.MakeCurrent(self->handle, &self->pixel, GL_UNSIGNED_BYTE, 1, 1))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "OSMesa gave no OpenGL 4.5 context; install one with llvmpipe, from Mesa 20.2 or later");
    return TSR_OK;
}

static void end_context(const osmesa_context *self)
{
    if (!self->handle)
        return;
    self->api.MakeCurrent(NULL, NULL, GL_UNSIGNED_BYTE, 0, 0);
    self->api.DestroyContext(self->handle);
}

static tsr_status list_here(tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    osmesa_context context = {0};
    tsr_gl gl;
    tsr_status status = begin_context(&context, error);
    if (!status)
        status = tsr_gl_load(&gl, context.api.GetProcAddress, error);
    if (!status) {
        *adapters = (tsr_adapter){.software = true}, *count = 1;
        tsr_gl_describe(&gl, context.api.GetProcAddress, adapters);
    }
    end_context(&context);
    return status;
}

static tsr_status list(tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    return tsr_list_aside(list_here, adapters, count, error);
}

static tsr_status open_device(const tsr_device_setup *setup, void **device, int32_t *largest_side, tsr_error *error)
{
    osmesa_device *self = *device = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    TSR_TRY(begin_context(&self->context, error));
    /* Each CPU may have a context, with a copy of what it draws. */
    tsr_device_setup own = *setup;
    if (!own.budget_bytes)
        own.budget_bytes = tsr_gl_host_bytes() / 2 / (uint64_t)TSR_MAX(sysconf(_SC_NPROCESSORS_ONLN), 1);
    return tsr_gl_start(&self->renderer, &own, self->context.api.GetProcAddress, largest_side, error);
}

static void close_device(void *device)
{
    osmesa_device *self = device;
    end_context(&self->context);
    tsr_gl_stop(&self->renderer);
    tsr_free(self);
}

/* Software has copied the pixels by the time that it returns. So waiting here is free, and spares a second context. */
static tsr_status draw(void *device, uint32_t slot, const tsr_device_task *task, tsr_drawn *drawn, tsr_error *error)
{
    TSR_TRY(tsr_gl_draw(device, slot, task, drawn, error));
    return tsr_gl_wait_for_slot(device, slot, error);
}

static tsr_status read_slot(void *device, uint32_t slot, tsr_foreign_layer *planes, tsr_error *error)
{
    (void)error;
    *planes = ((const tsr_gl_device *)device)->ring[slot].planes;
    return TSR_OK;
}

static tsr_opengl_function *find(const char *name)
{
#ifdef TSR_HAVE_EGL
    /* All of Mesa's libraries keep the current context in one place, and OSMesa takes any that it finds for its own. */
    if (tsr_egl_driver.find("glGetString"))
        return NULL;
#endif
    osmesa_api api;
    return load(&api, false) && api.GetCurrentContext() ? api.GetProcAddress(name) : NULL;
}

const tsr_driver tsr_osmesa_driver = {.name = "osmesa",
                                      .is_opengl = true,
                                      .list = list,
                                      .open = open_device,
                                      .draw = draw,
                                      .close = close_device,
                                      .read = read_slot,
                                      .find = find};
