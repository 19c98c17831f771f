/* OpenGL contexts without a window, on EGL's devices.
 *
 * A device has one display in a process, which the host or another runtime may be using. So none is ever terminated. */
#include "base/error.h"
#include "raster/gl/device.h"
#include "raster/gl/library.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ADVICE "install your GPU's OpenGL driver, or Mesa's (Debian: libegl1, libegl-mesa0 and libgl1-mesa-dri)"

#define EGL_FUNCTIONS(X)                                                                                               \
    X(BindAPI, BINDAPI)                                                                                                \
    X(ChooseConfig, CHOOSECONFIG)                                                                                      \
    X(CreateContext, CREATECONTEXT)                                                                                    \
    X(DestroyContext, DESTROYCONTEXT)                                                                                  \
    X(GetCurrentContext, GETCURRENTCONTEXT)                                                                            \
    X(GetProcAddress, GETPROCADDRESS)                                                                                  \
    X(Initialize, INITIALIZE)                                                                                          \
    X(MakeCurrent, MAKECURRENT)                                                                                        \
    X(QueryString, QUERYSTRING)                                                                                        \
    X(ReleaseThread, RELEASETHREAD)

typedef struct egl_api {
#define MEMBER(name, NAME) PFNEGL##NAME##PROC name;
    EGL_FUNCTIONS(MEMBER)
} egl_api;

typedef struct egl_gpu {
    EGLDisplay display;
    EGLDeviceEXT device; /* NULL for the surfaceless platform's */
} egl_gpu;

typedef struct egl_device {
    tsr_gl_device renderer;
    egl_api egl;
    EGLDisplay display;
    EGLContext draw_context, read_context;
} egl_device;

static bool load(egl_api *egl, bool may_load)
{
#define SYMBOL(name, NAME) {"egl" #name, offsetof(egl_api, name)},
    static const tsr_symbol symbols[] = {EGL_FUNCTIONS(SYMBOL)};
    return tsr_load_symbols("libEGL.so.1", may_load, symbols, TSR_COUNT(symbols), egl);
}

/* In a list, perhaps NULL, of words with spaces between them. */
static bool has_word(const char *list, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = list; at && (at = strstr(at, word)); at += length)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

/* NULL unless it offers OpenGL without a surface. */
static EGLDisplay open_display(const egl_api *egl, EGLenum platform, EGLDeviceEXT device)
{
    const PFNEGLGETPLATFORMDISPLAYEXTPROC get_display =
        (PFNEGLGETPLATFORMDISPLAYEXTPROC)egl->GetProcAddress("eglGetPlatformDisplayEXT");
    EGLDisplay display = get_display ? get_display(platform, device, NULL) : NULL;
    const bool suits = display && egl->Initialize(display, NULL, NULL) &&
                       has_word(egl->QueryString(display, EGL_CLIENT_APIS), "OpenGL") &&
                       has_word(egl->QueryString(display, EGL_EXTENSIONS), "EGL_KHR_surfaceless_context");
    return suits ? display : NULL;
}

/* Finds at least one GPU, and at most `*count`. */
static tsr_status find_gpus(egl_api *egl, egl_gpu *gpus, uint32_t *count, tsr_error *error)
{
    if (!load(egl, true))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "cannot load libEGL.so.1; " ADVICE);
    const char *extensions = egl->QueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    const PFNEGLQUERYDEVICESEXTPROC query = (PFNEGLQUERYDEVICESEXTPROC)egl->GetProcAddress("eglQueryDevicesEXT");
    EGLDeviceEXT devices[TSR_MOST_GPUS];
    EGLint device_count = 0;
    if (!query || !has_word(extensions, "EGL_EXT_platform_device") || !query(TSR_MOST_GPUS, devices, &device_count))
        device_count = 0;
    uint32_t found = 0;
    for (EGLint i = 0; i < device_count && found < *count; i++) {
        gpus[found] = (egl_gpu){open_display(egl, EGL_PLATFORM_DEVICE_EXT, devices[i]), devices[i]};
        found += gpus[found].display != NULL;
    }
    if (!found && has_word(extensions, "EGL_MESA_platform_surfaceless")) {
        gpus[0] = (egl_gpu){open_display(egl, EGL_PLATFORM_SURFACELESS_MESA, NULL), NULL};
        found = gpus[0].display != NULL;
    }
    *count = found;
    return found ? TSR_OK : tsr_fail(error, TSR_ERROR_UNSUPPORTED, "EGL has no device with OpenGL; " ADVICE);
}

/* The best that the driver has: one that can still draw in the old way, and that tells of a reset. */
static EGLContext create_context(const egl_api *egl, EGLDisplay display, EGLContext share, bool debug)
{
    static const EGLint wishes[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE};
    EGLConfig config = NULL;
    EGLint config_count = 0;
    if (!egl->BindAPI(EGL_OPENGL_API) || !egl->ChooseConfig(display, wishes, &config, 1, &config_count))
        return NULL;
    EGLContext context = NULL;
    for (int attempt = 0; attempt < 4 && !context; attempt++) {
        const EGLint attributes[][2] = {
            {EGL_CONTEXT_MAJOR_VERSION, TSR_GL_MAJOR_VERSION},
            {EGL_CONTEXT_MINOR_VERSION, TSR_GL_MINOR_VERSION},
            {EGL_CONTEXT_FLAGS_KHR, debug ? EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR : 0},
            {EGL_CONTEXT_OPENGL_PROFILE_MASK,
             attempt < 2 ? EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT : EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT},
            {attempt % 2 ? EGL_NONE : EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET},
            {EGL_NONE}};
        context = egl->CreateContext(display, config_count ? config : EGL_NO_CONFIG_KHR, share, *attributes);
    }
    return context;
}

static bool make_current(const egl_api *egl, EGLDisplay display, EGLContext context)
{
    return egl->BindAPI(EGL_OPENGL_API) && egl->MakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
}

/* /sys/class/drm/card0/device is a link to the folder that the address names. */
static void read_pci_address(const char *drm_file, tsr_adapter *adapter)
{
    const char *name = drm_file ? strrchr(drm_file, '/') : NULL;
    char link[PATH_MAX], folder[PATH_MAX];
    if (!name || snprintf(link, sizeof link, "/sys/class/drm%s/device", name) < 0 || !realpath(link, folder))
        return;
    const char *address = strrchr(folder, '/') + 1;
    const size_t length = strspn(address, "0123456789abcdef:.");
    if (!address[length] && length >= strlen("0000:00:00.0") && length < sizeof adapter->pci_address)
        memcpy(adapter->pci_address, address, length + 1);
}

static void identify(const egl_api *egl, EGLDeviceEXT device, tsr_adapter *adapter)
{
    const PFNEGLQUERYDEVICESTRINGEXTPROC text =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)egl->GetProcAddress("eglQueryDeviceStringEXT");
    const PFNEGLQUERYDEVICEBINARYEXTPROC bytes =
        (PFNEGLQUERYDEVICEBINARYEXTPROC)egl->GetProcAddress("eglQueryDeviceBinaryEXT");
    const char *extensions = text && device ? text(device, EGL_EXTENSIONS) : NULL;
    if (!extensions)
        return;
    EGLint size = 0;
    if (bytes && has_word(extensions, "EGL_EXT_device_persistent_id"))
        bytes(device, EGL_DEVICE_UUID_EXT, sizeof adapter->uuid, adapter->uuid, &size);
    if (has_word(extensions, "EGL_EXT_device_drm"))
        read_pci_address(text(device, EGL_DRM_DEVICE_FILE_EXT), adapter);
    if (has_word(extensions, "EGL_EXT_device_drm_render_node"))
        read_pci_address(text(device, EGL_DRM_RENDER_NODE_FILE_EXT), adapter);
    adapter->software = has_word(extensions, "EGL_MESA_device_software");
}

/* Whether it has the version that the renderer needs. */
static bool describe(const egl_api *egl, egl_gpu gpu, tsr_adapter *adapter)
{
    *adapter = (tsr_adapter){.name = "a device without OpenGL 4.5"};
    identify(egl, gpu.device, adapter);
    tsr_gl gl;
    EGLContext context = create_context(egl, gpu.display, NULL, false);
    const bool works =
        context && make_current(egl, gpu.display, context) && !tsr_gl_load(&gl, egl->GetProcAddress, NULL);
    if (works)
        tsr_gl_describe(&gl, egl->GetProcAddress, adapter);
    /* Mesa lists other vendors' GPUs too, and draws for them in software. */
    if (adapter->software)
        adapter->pci_address[0] = '\0';
    make_current(egl, gpu.display, NULL);
    if (context)
        egl->DestroyContext(gpu.display, context);
    return works;
}

static tsr_status list_here(tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    egl_api egl = {0};
    egl_gpu gpus[TSR_MOST_GPUS];
    uint32_t found = TSR_MOST_GPUS;
    const tsr_status status = find_gpus(&egl, gpus, &found, error);
    for (uint32_t i = 0; !status && i < found; i++)
        if (describe(&egl, gpus[i], &adapters[i]))
            *count = found;
    if (egl.ReleaseThread)
        egl.ReleaseThread();
    if (status || *count)
        return status;
    return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "no EGL device has OpenGL 4.5; " ADVICE);
}

static tsr_status list(tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    return tsr_list_aside(list_here, adapters, count, error);
}

static tsr_status open_device(const tsr_device_setup *setup, void **device, int32_t *largest_side, tsr_error *error)
{
    egl_device *self = *device = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    egl_gpu gpus[TSR_MOST_GPUS];
    uint32_t count = TSR_MIN(setup->adapter, TSR_MOST_GPUS - 1) + 1;
    TSR_TRY(find_gpus(&self->egl, gpus, &count, error));
    if (setup->adapter >= count)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "EGL has no device %u", setup->adapter);
    self->display = gpus[setup->adapter].display;
    /* Both at once: some drivers will not share the objects of a context that is current on another thread. */
    self->draw_context = create_context(&self->egl, self->display, NULL, setup->validate);
    if (self->draw_context)
        self->read_context = create_context(&self->egl, self->display, self->draw_context, setup->validate);
    if (!self->read_context || !make_current(&self->egl, self->display, self->draw_context))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "EGL's device %u gave no OpenGL 4.5 context", setup->adapter);
    return tsr_gl_start(&self->renderer, setup, self->egl.GetProcAddress, largest_side, error);
}

static void leave(void *device)
{
    const egl_device *self = device;
    make_current(&self->egl, self->display, NULL);
    self->egl.ReleaseThread();
}

static void close_device(void *device)
{
    egl_device *self = device;
    if (self->read_context)
        self->egl.DestroyContext(self->display, self->read_context);
    if (self->draw_context)
        self->egl.DestroyContext(self->display, self->draw_context);
    if (self->display)
        leave(self);
    tsr_gl_stop(&self->renderer);
    tsr_free(self);
}

static tsr_status join(void *device, tsr_error *error)
{
    egl_device *self = device;
    if (!make_current(&self->egl, self->display, self->read_context))
        return tsr_fail(error, TSR_ERROR_SYSTEM, "EGL gave the read thread no context");
    if (self->renderer.validate)
        tsr_gl_log_messages(&self->renderer.gl, &self->renderer.logger);
    return TSR_OK;
}

static tsr_status read_slot(void *device, uint32_t slot, tsr_foreign_layer *planes, tsr_error *error)
{
    const tsr_gl_device *renderer = device;
    *planes = renderer->ring[slot].planes;
    return tsr_gl_wait_for_slot(renderer, slot, error);
}

static tsr_opengl_function *find(const char *name)
{
    egl_api egl;
    return load(&egl, false) && egl.GetCurrentContext() ? egl.GetProcAddress(name) : NULL;
}

const tsr_driver tsr_egl_driver = {.name = "egl",
                                   .is_opengl = true,
                                   .list = list,
                                   .open = open_device,
                                   .draw = tsr_gl_draw,
                                   .close = close_device,
                                   .join = join,
                                   .read = read_slot,
                                   .leave = leave,
                                   .find = find};
