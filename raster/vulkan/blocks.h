/* The pool's blocks, in device memory. */
#ifndef TSR_RASTER_VULKAN_BLOCKS_H
#define TSR_RASTER_VULKAN_BLOCKS_H

#include "raster/vulkan/pipelines.h"

typedef struct tsr_vk_block {
    tsr_vk_buffer buffer;
    VkDescriptorPool descriptors;
    VkDescriptorSet set;
} tsr_vk_block;

typedef struct tsr_vk_blocks {
    tsr_vk_block *all;
    size_t capacity;
    uint32_t count;
    uint32_t slots; /* in each */
} tsr_vk_blocks;

/* Adds blocks until there are `count`. Those that it made before a failure stay. */
tsr_status tsr_vk_blocks_reserve(const tsr_vk_device *device, tsr_vk_blocks *self, const tsr_vk_pipelines *pipelines,
                                 uint32_t count, tsr_error *error);

void tsr_vk_blocks_destroy(const tsr_vk_device *device, tsr_vk_blocks *self);

/* Records the batch's uploads from the start of `staging`, after earlier batches' draws and before its own. */
void tsr_vk_blocks_upload(const tsr_vk_device *device, const tsr_vk_blocks *self, VkCommandBuffer commands,
                          const tsr_batch *batch, VkBuffer staging);

void tsr_vk_blocks_bind(const tsr_vk_device *device, const tsr_vk_blocks *self, VkCommandBuffer commands,
                        const tsr_vk_pipelines *pipelines, uint32_t block);

/* For a bound block. Its indices count from the block's start, since lavapipe 22 ignores an index buffer's offset in
 * indirect draws. The shaders do not read the instance, and any first one but 0 would take drawIndirectFirstInstance.
 */
static inline VkDrawIndexedIndirectCommand tsr_vk_blocks_command(const tsr_vk_blocks *self,
                                                                 const tsr_draw_command *command)
{
    const uint32_t start = (uint32_t)(tsr_slot_array_offset(TSR_SLOT_INDICES, self->slots) / sizeof(uint16_t));
    return (VkDrawIndexedIndirectCommand){.indexCount = command->index_count,
                                          .instanceCount = 1,
                                          .firstIndex = start + command->first_index,
                                          .vertexOffset = command->base_vertex};
}

#endif
