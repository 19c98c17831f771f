/* One list of the GPUs that all drivers see, and the choice among them. */
#include "base/error.h"
#include "base/number.h"
#include "raster/backends.h"

#include <glob.h>
#include <string.h>

bool tsr_gpus_are_likely(void)
{
    glob_t found = {0};
    const bool any = !glob("/dev/{dri/renderD*,nvidia[0-9]*,dxg,mali*,nvgpu}", GLOB_BRACE | GLOB_NOSORT, NULL,
                           &found); // NOLINT(concurrency-mt-unsafe)
    globfree(&found);
    return any;
}

/* By the best that both drivers tell. Software drivers all run on the one CPU. */
static bool same_gpu(const tsr_adapter *a, const tsr_adapter *b)
{
    static const uint8_t unknown[sizeof a->uuid];
    if (a->software || b->software)
        return a->software && b->software;
    if (a->pci_address[0] && b->pci_address[0])
        return strcmp(a->pci_address, b->pci_address) == 0;
    if (memcmp(a->uuid, unknown, sizeof unknown) != 0 && memcmp(b->uuid, unknown, sizeof unknown) != 0)
        return memcmp(a->uuid, b->uuid, sizeof unknown) == 0;
    return true; /* in doubt, pair them in order, since one GPU used twice is worse than one left idle */
}

void tsr_gpu_list_add(tsr_gpu_list *list, size_t which, const tsr_driver *driver, const tsr_adapter *adapters,
                      uint32_t count)
{
    for (uint32_t place = 0; place < count; place++) {
        const tsr_adapter *adapter = &adapters[place];
        tsr_listed_gpu *gpu = list->gpus, *end = gpu + list->count;
        while (gpu < end && (gpu->drivers[which] || !same_gpu(&gpu->adapter, adapter)))
            gpu++;
        if (gpu == end) {
            if (list->count++ == TSR_MOST_GPUS) {
                list->count--;
                return;
            }
            for (; gpu > list->gpus && gpu[-1].adapter.software && !adapter->software; gpu--)
                *gpu = gpu[-1];
            *gpu = (tsr_listed_gpu){.adapter = *adapter};
        }
        if (!gpu->adapter.pci_address[0])
            memcpy(gpu->adapter.pci_address, adapter->pci_address, sizeof adapter->pci_address);
        gpu->drivers[which] = driver, gpu->places[which] = place;
    }
}

/* False if the driver does not reach the GPU. */
static bool take(const tsr_gpu_list *list, uint32_t index, size_t driver, tsr_choice *choice)
{
    const tsr_listed_gpu *gpu = &list->gpus[index];
    for (size_t which = 0; which < TSR_GPU_DRIVERS; which++)
        if (gpu->drivers[which] && (driver == which || driver == TSR_GPU_DRIVERS)) {
            choice->devices[choice->count++] =
                (tsr_chosen_device){gpu->drivers[which], gpu->places[which], index, gpu->adapter};
            return true;
        }
    return false;
}

static tsr_status take_named(const tsr_gpu_list *list, size_t driver, const char *at, const char *end,
                             tsr_choice *choice, tsr_error *error)
{
    while (at < end && *at == ' ')
        at++;
    while (at < end && end[-1] == ' ')
        end--;
    if (end - at == 3 && strncmp(at, "cpu", 3) == 0) {
        choice->with_workers = true;
        return TSR_OK;
    }
    int64_t index = 0;
    if (at == end || tsr_parse_int64(at, end, &index) != end || index < 0)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a device is a GPU's index or 'cpu', not '%.*s'",
                        (int)TSR_MIN(end - at, 64), at);
    if (choice->count == TSR_MOST_GPUS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for devices is %d", TSR_MOST_GPUS);
    const tsr_error *absence = &list->absences[driver % TSR_GPU_DRIVERS];
    if (absence->status && (driver < TSR_GPU_DRIVERS || !list->count))
        return tsr_fail(error, absence->status, "%s", absence->message);
    if (index >= list->count)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "there is no GPU %lld: this machine has %u, counted from 0",
                        (long long)index, list->count);
    if (!take(list, (uint32_t)index, driver, choice))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "this back end does not reach GPU %lld, %s", (long long)index,
                        list->gpus[index].adapter.name);
    return TSR_OK;
}

tsr_status tsr_gpus_choose(const tsr_gpu_list *list, size_t driver, const char *devices, tsr_choice *choice,
                           tsr_error *error)
{
    *choice = (tsr_choice){0};
    for (const char *at = devices; at; at++) {
        const char *end = at + strcspn(at, ",");
        TSR_TRY(take_named(list, driver, at, end, choice, error));
        if (!*(at = end))
            return TSR_OK;
    }
    for (uint32_t index = 0; index < list->count && !(choice->count && list->gpus[index].adapter.software); index++)
        take(list, index, driver, choice);
    return choice->count
               ? TSR_OK
               : tsr_fail(error, TSR_ERROR_UNSUPPORTED, "%s", list->absences[driver % TSR_GPU_DRIVERS].message);
}
