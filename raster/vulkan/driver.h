/* The way into tsr_vulkan_driver for tests that replace some of Vulkan's functions. */
#ifndef TSR_RASTER_VULKAN_DRIVER_H
#define TSR_RASTER_VULKAN_DRIVER_H

#include "raster/vulkan/instance.h"

/* As the driver's `open`, which has no patch. */
tsr_status tsr_vk_open(tsr_vk_patch *patch, const tsr_device_setup *setup, void **opened, int32_t *largest_side,
                       tsr_error *error);

#endif
