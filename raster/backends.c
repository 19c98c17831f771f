/* The table of back ends, and what a runtime's desc comes to. */
#include "raster/backends.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>

enum { VULKAN, EGL, OSMESA, CPU, AUTO };

static const struct {
    const char *name, *packages; /* that a build needs */
    const tsr_driver *driver;    /* NULL if this one lacked them */
} backends[] = {
    [VULKAN] = {.name = "vulkan",
                .packages = "libvulkan-dev and glslang-tools",
#ifdef TSR_HAVE_VULKAN
                .driver = &tsr_vulkan_driver
#endif
    },
    [EGL] = {.name = "egl",
             .packages = "libegl-dev and libgl-dev",
#ifdef TSR_HAVE_EGL
             .driver = &tsr_egl_driver
#endif
    },
    [OSMESA] = {.name = "osmesa",
                .packages = "libosmesa6-dev",
#ifdef TSR_HAVE_OSMESA
                .driver = &tsr_osmesa_driver
#endif
    },
    [CPU] = {.name = "cpu"},
};

const char *tsr_backend_name(size_t index)
{
    return index < TSR_COUNT(backends) ? backends[index ? index - 1 : CPU].name : NULL;
}

tsr_opengl_function *tsr_opengl_find(const char *name)
{
    tsr_opengl_function *found = NULL;
    for (size_t i = OSMESA; name && !found && i >= EGL; i--)
        found = backends[i].driver ? backends[i].driver->find(name) : NULL;
    return found;
}

static tsr_status list_adapters(size_t backend, tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    if (backends[backend].driver)
        return backends[backend].driver->list(adapters, count, error);
    return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "this build has no back end '%s': install %s, and build again",
                    backends[backend].name, backends[backend].packages);
}

tsr_gpu_list *tsr_gpus_list(tsr_error *error)
{
    tsr_gpu_list *list = tsr_alloc(1, sizeof *list, error);
    for (size_t which = 0; list && which < TSR_GPU_DRIVERS; which++) {
        tsr_adapter adapters[TSR_MOST_GPUS];
        uint32_t count = 0;
        if (!list_adapters(which, adapters, &count, &list->absences[which]))
            tsr_gpu_list_add(list, which, backends[which].driver, adapters, count);
    }
    return list;
}

static tsr_status find_backend(const char *name, size_t *backend, tsr_error *error)
{
    const char *usual = getenv("TESSERA_BACKEND"); // NOLINT(concurrency-mt-unsafe)
    const bool automatic = !name || strcmp(name, "auto") == 0;
    name = automatic && usual && *usual ? usual : automatic ? "auto" : name;
    for (*backend = 0; *backend < AUTO; ++*backend)
        if (strcmp(name, backends[*backend].name) == 0)
            return TSR_OK;
    if (strcmp(name, "auto") == 0)
        return TSR_OK;
    return tsr_fail_unknown(error, automatic ? "TESSERA_BACKEND" : "back end", name, strlen(name), tsr_backend_name);
}

static tsr_status choose_osmesa(tsr_choice *choice, tsr_error *error)
{
    tsr_adapter adapters[TSR_MOST_GPUS];
    uint32_t count = 0;
    TSR_TRY(list_adapters(OSMESA, adapters, &count, error));
    choice->devices[0] = (tsr_chosen_device){backends[OSMESA].driver, 0, TSR_NO_GPU, adapters[0]};
    choice->count = 1, choice->one_a_worker = true, choice->with_workers = false;
    return TSR_OK;
}

static tsr_status choose_gpus(size_t backend, const char *devices, tsr_choice *choice, tsr_error *error)
{
    tsr_gpu_list *list = tsr_gpus_list(error);
    const tsr_status status =
        list ? tsr_gpus_choose(list, TSR_MIN(backend, TSR_GPU_DRIVERS), devices, choice, error) : TSR_ERROR_MEMORY;
    tsr_free(list);
    return status;
}

/* Hardware, else a context for each worker, else one context that has llvmpipe's own threads. */
static tsr_status choose_any_opengl(tsr_choice *choice, tsr_error *error)
{
    if (tsr_gpus_are_likely() && !choose_gpus(EGL, NULL, choice, NULL) && !choice->devices[0].adapter.software)
        return TSR_OK;
    return choose_osmesa(choice, NULL) ? choose_gpus(EGL, NULL, choice, error) : TSR_OK;
}

/* Names what in the desc only the workers can do, or gives NULL. */
static const char *need_for_workers(const tsr_runtime_desc *desc)
{
    return desc->model_cores                           ? "a model"
           : desc->topology                            ? "another machine's topology"
           : desc->draw_on_caller                      ? "drawing on the caller's thread"
           : desc->renderer && !desc->renderer->opengl ? "a renderer that does not use OpenGL"
                                                       : NULL;
}

static tsr_status choose_for_opengl(size_t backend, const char *devices, tsr_choice *choice, tsr_error *error)
{
    if (backend == CPU || backend == VULKAN)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "an OpenGL renderer needs the back end 'egl' or 'osmesa', not '%s'",
                        backends[backend].name);
    TSR_TRY(backend == OSMESA             ? choose_osmesa(choice, error)
            : backend == AUTO && !devices ? choose_any_opengl(choice, error)
                                          : choose_gpus(EGL, devices, choice, error));
    return choice->with_workers
               ? tsr_fail(error, TSR_ERROR_ARGUMENT, "an OpenGL renderer cannot draw on the device 'cpu'")
               : TSR_OK;
}

tsr_status tsr_backend_choose(const tsr_runtime_desc *desc, tsr_choice *choice, tsr_error *error)
{
    *choice = (tsr_choice){.with_workers = true};
    const bool opengl = desc->renderer && desc->renderer->opengl;
    const bool automatic = !desc->backend || strcmp(desc->backend, "auto") == 0;
    const char *devices = desc->devices && strcmp(desc->devices, "cpu") != 0 ? desc->devices : NULL;
    const char *need = need_for_workers(desc);
    size_t backend = AUTO;
    TSR_TRY(find_backend(desc->backend, &backend, error));
    /* The environment gives way to whatever in the desc contradicts it. */
    if (automatic &&
        (need || (backend >= OSMESA && desc->devices) || (opengl && (backend == CPU || backend == VULKAN))))
        backend = AUTO;
    if (need && (devices || opengl || backend < CPU))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s goes only with the back end 'cpu'", need);
    if ((backend == OSMESA && desc->devices) || (backend == CPU && devices))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the back end '%s' takes no devices, but threads",
                        backends[backend].name);
    if (desc->devices && !devices && backend < OSMESA && !automatic)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the back end '%s' needs a GPU among the devices",
                        backends[backend].name);
    if (opengl)
        return choose_for_opengl(backend, desc->devices, choice, error);
    if (backend == OSMESA)
        return choose_osmesa(choice, error);
    if (need || backend == CPU || (desc->devices && !devices))
        return TSR_OK;
    if (backend != AUTO || devices)
        return choose_gpus(backend, devices, choice, error);
    if (!tsr_gpus_are_likely() || choose_gpus(AUTO, NULL, choice, NULL) || choice->devices[0].adapter.software)
        *choice = (tsr_choice){.with_workers = true};
    choice->optional = true;
    return TSR_OK;
}
