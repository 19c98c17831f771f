/* A pipeline for each variant of the shaders in raster/gpu/shaders/, made when it is first needed. */
#ifndef TSR_RASTER_VULKAN_PIPELINES_H
#define TSR_RASTER_VULKAN_PIPELINES_H

#include "raster/gpu/pool.h"
#include "raster/vulkan/device.h"

#define TSR_VK_BOTH_STAGES (VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT)

typedef enum tsr_vk_variant {
    TSR_VK_PLAIN,
    TSR_VK_VERTEX_COLORS,
    TSR_VK_TRIANGLES,
    TSR_VK_TRIANGLES_AND_IDS,
    TSR_VK_VARIANTS
} tsr_vk_variant;

static inline tsr_vk_variant tsr_vk_variant_of(const tsr_draw_call *call, bool wants_ids)
{
    if (wants_ids)
        return TSR_VK_TRIANGLES_AND_IDS;
    if (call->needs_triangles)
        return TSR_VK_TRIANGLES;
    return call->constants.flags & TSR_DRAW_VERTEX_COLORS ? TSR_VK_VERTEX_COLORS : TSR_VK_PLAIN;
}

typedef struct tsr_vk_pipelines {
    VkDescriptorSetLayout block_layout; /* a storage buffer for each tsr_slot_array */
    VkPipelineLayout layout;
    VkPipeline variants[TSR_VK_VARIANTS];
} tsr_vk_pipelines;

tsr_status tsr_vk_pipelines_create(const tsr_vk_device *device, tsr_vk_pipelines *self, tsr_error *error);

void tsr_vk_pipelines_destroy(const tsr_vk_device *device, tsr_vk_pipelines *self);

/* Makes sure of the variant's pipeline. `pass` has an attachment for ids if the variant writes them. */
tsr_status tsr_vk_pipelines_prepare(const tsr_vk_device *device, tsr_vk_pipelines *self, tsr_vk_variant variant,
                                    VkRenderPass pass, tsr_error *error);

#endif
