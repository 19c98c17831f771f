/* A runtime's devices, as copies that outlast it, and the words for them. */
#ifndef TSR_TOOLS_DEVICES_H
#define TSR_TOOLS_DEVICES_H

#include "tools/tessera/json.h"
#include "tools/tessera/settings.h"
#include "tools/tessera/words.h"

enum { THREADS_A_DEVICE = 3 };

typedef struct device {
    uint32_t group;
    uint32_t gpu; /* its index in the topology, or TSR_NO_GPU */
    phrase backend, name;
    tsr_error failure; /* its status is TSR_OK while the device works */
} device;

typedef struct device_list {
    uint32_t count;
    device *items;
} device_list;

extern const choice cpu_backend;

bool names_backend(const settings *asked, const char *name);

/* Sets what drivers read from the environment. Call it before any thread starts. */
void prepare_drivers(const settings *asked);

/* The caller frees `items` with tsr_free, after a failure too. */
tsr_status list_devices(const tsr_runtime *runtime, device_list *list, tsr_error *error);

/* The workers, and then those of the devices. */
uint32_t count_threads(const tsr_runtime_info *resources);

/* "GPU 0 (vulkan)", or "osmesa". */
phrase device_label(const device *which);

/* The keys `gpu`, `backend`, `name` and `failure`. */
void write_device(json *writer, const device *which);

/* A line for each on stdout, after a blank one; nothing if there are none. */
void print_devices(const device_list *list);

#endif
