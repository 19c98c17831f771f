/* The back ends, the GPUs that they reach, and which of those a runtime draws on. */
#ifndef TSR_RASTER_BACKENDS_H
#define TSR_RASTER_BACKENDS_H

#include "raster/driver.h"

#include <tessera/runtime.h>

/* Those that list GPUs, the best first: Vulkan and EGL. */
enum { TSR_GPU_DRIVERS = 2 };

typedef struct tsr_listed_gpu {
    tsr_adapter adapter;
    const tsr_driver *drivers[TSR_GPU_DRIVERS]; /* NULL where one does not reach it */
    uint32_t places[TSR_GPU_DRIVERS];           /* in their own lists */
} tsr_listed_gpu;

/* Each GPU once, however many drivers see it; hardware before software. */
typedef struct tsr_gpu_list {
    tsr_listed_gpu gpus[TSR_MOST_GPUS];
    uint32_t count;
    tsr_error absences[TSR_GPU_DRIVERS]; /* why a driver lists none */
} tsr_gpu_list;

/* Whether the kernel offers a GPU's device file. Without one it is not worth loading any driver to look for hardware.
 */
bool tsr_gpus_are_likely(void);

/* The list starts as zeros. Adds what one driver sees. */
void tsr_gpu_list_add(tsr_gpu_list *list, size_t which, const tsr_driver *driver, const tsr_adapter *adapters,
                      uint32_t count);

/* Loads the drivers. NULL if there is no memory; the caller frees it. */
tsr_gpu_list *tsr_gpus_list(tsr_error *error);

typedef struct tsr_chosen_device {
    const tsr_driver *driver;
    uint32_t place; /* in the driver's list */
    uint32_t gpu;   /* in the list of all, or TSR_NO_GPU */
    tsr_adapter adapter;
} tsr_chosen_device;

typedef struct tsr_choice {
    tsr_chosen_device devices[TSR_MOST_GPUS];
    uint32_t count;
    bool one_a_worker; /* the one device is opened once for each worker, in that worker's place */
    bool with_workers; /* they draw beside the devices */
    bool optional;     /* nobody asked for these devices, so one that does not open is no error */
} tsr_choice;

/* Reads the desc's backend, devices and renderer, and whatever else rules devices out. */
tsr_status tsr_backend_choose(const tsr_runtime_desc *desc, tsr_choice *choice, tsr_error *error);

/* Its second half, once the GPUs are known. `driver` is an index below TSR_GPU_DRIVERS, or that for the best one. */
tsr_status tsr_gpus_choose(const tsr_gpu_list *list, size_t driver, const char *devices, tsr_choice *choice,
                           tsr_error *error);

#endif
