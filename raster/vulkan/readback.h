/* One slot of the ring that brings planes to the host.
 *
 * With a transfer queue, the graphics queue packs the planes into a buffer in device memory, which is quick, and goes
 * on to the next task; the transfer queue then takes that buffer across the bus. It could not take the images: it may
 * not copy depth, nor parts finer than its minImageTransferGranularity, and the next task would have to wait for it. */
#ifndef TSR_RASTER_VULKAN_READBACK_H
#define TSR_RASTER_VULKAN_READBACK_H

#include "raster/vulkan/attachments.h"

typedef struct tsr_vk_readback {
    tsr_vk_submission packing; /* without a transfer queue, straight into `host` */
    tsr_vk_buffer host;
    /* Only with a transfer queue. */
    tsr_vk_submission crossing;
    tsr_vk_buffer packed;
    VkSemaphore is_packed;
    /* The latest task's. */
    tsr_foreign_layer planes;
    size_t bytes;
} tsr_vk_readback;

tsr_status tsr_vk_readback_create(const tsr_vk_device *device, tsr_vk_readback *self, tsr_error *error);

void tsr_vk_readback_destroy(const tsr_vk_device *device, tsr_vk_readback *self);

/* After the task's last batch. The planes will have this rectangle and code. */
tsr_status tsr_vk_readback_start(const tsr_vk_device *device, tsr_vk_readback *self,
                                 const tsr_vk_attachments *attachments, const tsr_vk_target *target, tsr_rect rect,
                                 tsr_depth_code code, tsr_error *error);

/* For the read thread. It changes nothing that the draw thread reads. */
tsr_status tsr_vk_readback_finish(const tsr_vk_device *device, const tsr_vk_readback *self, tsr_foreign_layer *planes,
                                  tsr_error *error);

#endif
