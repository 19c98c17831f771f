/* Copies a runtime's devices out of the library, and prints them. */
#include "tools/tessera/devices.h"

#include "base/alloc.h"
#include "base/error.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

const choice cpu_backend = {.name = "cpu"};

bool names_backend(const settings *asked, const char *name)
{
    return asked->backend.name && strcmp(asked->backend.name, name) == 0;
}

/* Without threads of its own, llvmpipe draws on each context's pinned thread. With --devices, the library passes over a
 * TESSERA_BACKEND of osmesa, and a software GPU needs those threads. */
void prepare_drivers(const settings *asked)
{
    const char *usual = getenv("TESSERA_BACKEND"); // NOLINT(concurrency-mt-unsafe)
    const bool by_default = names_backend(asked, "auto") && !asked->devices && usual && strcmp(usual, "osmesa") == 0;
    if (!by_default && !names_backend(asked, "osmesa"))
        return;
    setenv("LP_NUM_THREADS", "0", false); // NOLINT(concurrency-mt-unsafe)
#ifdef M_TOP_PAD
    /* llvmpipe frees its bins after every flush. Were they handed back to the kernel, page faults would cost a third.
     */
    mallopt(M_TOP_PAD, 64 << 20), mallopt(M_TRIM_THRESHOLD, 1 << 30); // NOLINT(concurrency-mt-unsafe)
#endif
}

/* A driver's words go to terminals and pages: an error record keeps them to one plain line. */
static phrase plain_phrase(const char *text)
{
    tsr_error line;
    tsr_error_set(&line, TSR_OK, "%s", text);
    return phrase_of("%s", line.message);
}

tsr_status list_devices(const tsr_runtime *runtime, device_list *list, tsr_error *error)
{
    tsr_runtime_info resources = {TSR_DESC(tsr_runtime_info)};
    *list = (device_list){0};
    TSR_TRY(tsr_runtime_get_info(runtime, &resources, error));
    if (!(list->items = tsr_alloc(resources.devices, sizeof *list->items, error)))
        return TSR_ERROR_MEMORY;
    for (; list->count < resources.devices; list->count++) {
        tsr_device_info info = {TSR_DESC(tsr_device_info)};
        TSR_TRY(tsr_runtime_get_device(runtime, list->count, &info, error));
        device *copy = &list->items[list->count];
        *copy = (device){.group = resources.groups + list->count,
                         .gpu = info.gpu,
                         .backend = plain_phrase(info.backend),
                         .name = plain_phrase(info.name)};
        if (info.failure)
            tsr_error_set(&copy->failure, TSR_ERROR_SYSTEM, "%s", info.failure);
    }
    return TSR_OK;
}

uint32_t count_threads(const tsr_runtime_info *resources)
{
    return resources->threads + THREADS_A_DEVICE * resources->devices;
}

phrase device_label(const device *which)
{
    return which->gpu == TSR_NO_GPU ? which->backend : phrase_of("GPU %u (%s)", which->gpu, which->backend.text);
}

void write_device(json *writer, const device *which)
{
    if (which->gpu == TSR_NO_GPU)
        json_string(writer, "gpu", NULL);
    else
        json_count(writer, "gpu", which->gpu);
    json_string(writer, "backend", which->backend.text);
    json_string(writer, "name", which->name.text);
    json_string(writer, "failure", which->failure.status ? which->failure.message : NULL);
}

void print_devices(const device_list *list)
{
    if (list->count)
        printf("\ngroup  device           name\n");
    for (uint32_t index = 0; index < list->count; index++) {
        const device *each = &list->items[index];
        printf("%5u  %-16s %s\n", each->group, device_label(each).text, each->name.text);
        if (each->failure.status)
            printf("%5s  given up: %s\n", "", each->failure.message);
    }
}
