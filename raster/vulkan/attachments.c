/* Makes the attachments, and takes them from being cleared to being copied out. */
#include "raster/vulkan/attachments.h"

enum { SIZE_STEP = 256 }; /* so that a moving camera seldom outgrows them */

static const tsr_vk_scope drawing = {
    VK_PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT |
        VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
    VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT |
        VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT};

static uint32_t plane_count(bool has_ids)
{
    return has_ids ? TSR_VK_PLANES : TSR_VK_ID;
}

/* It changes no layout, so barriers around it do all the synchronising. */
static tsr_status create_pass(const tsr_vk_device *device, bool has_ids, VkAttachmentLoadOp load, VkRenderPass *pass,
                              tsr_error *error)
{
    VkAttachmentDescription planes[TSR_VK_PLANES];
    for (tsr_vk_plane plane = 0; plane < TSR_VK_PLANES; plane++)
        planes[plane] = (VkAttachmentDescription){.format = tsr_vk_format(plane),
                                                  .samples = VK_SAMPLE_COUNT_1_BIT,
                                                  .loadOp = load,
                                                  .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                                  .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                                  .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                                  .initialLayout = tsr_vk_layout(plane),
                                                  .finalLayout = tsr_vk_layout(plane)};
    const VkAttachmentReference outputs[] = {{TSR_VK_COLOR, tsr_vk_layout(TSR_VK_COLOR)},
                                             {TSR_VK_ID, tsr_vk_layout(TSR_VK_ID)}};
    const VkAttachmentReference depth = {TSR_VK_DEPTH, tsr_vk_layout(TSR_VK_DEPTH)};
    const VkSubpassDescription subpass = {.pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
                                          .colorAttachmentCount = has_ids ? 2 : 1,
                                          .pColorAttachments = outputs,
                                          .pDepthStencilAttachment = &depth};
    const VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         .attachmentCount = plane_count(has_ids),
                                         .pAttachments = planes,
                                         .subpassCount = 1,
                                         .pSubpasses = &subpass};
    TSR_VK_CREATE(device->vk->CreateRenderPass(device->handle, &info, NULL, pass), *pass, "create a render pass",
                  error);
    return TSR_OK;
}

tsr_status tsr_vk_attachments_create(const tsr_vk_device *device, tsr_vk_attachments *self, tsr_error *error)
{
    for (int has_ids = 0; has_ids < 2; has_ids++) {
        TSR_TRY(create_pass(device, has_ids, VK_ATTACHMENT_LOAD_OP_CLEAR, &self->clearing[has_ids], error));
        TSR_TRY(create_pass(device, has_ids, VK_ATTACHMENT_LOAD_OP_LOAD, &self->continuing[has_ids], error));
    }
    return TSR_OK;
}

static void destroy_images(const tsr_vk_device *device, tsr_vk_attachments *self)
{
    for (int has_ids = 0; has_ids < 2; has_ids++) {
        device->vk->DestroyFramebuffer(device->handle, self->framebuffers[has_ids], NULL);
        self->framebuffers[has_ids] = VK_NULL_HANDLE;
    }
    for (tsr_vk_plane plane = 0; plane < TSR_VK_PLANES; plane++)
        tsr_vk_image_destroy(device, &self->images[plane]);
}

void tsr_vk_attachments_destroy(const tsr_vk_device *device, tsr_vk_attachments *self)
{
    destroy_images(device, self);
    for (int has_ids = 0; has_ids < 2; has_ids++) {
        device->vk->DestroyRenderPass(device->handle, self->clearing[has_ids], NULL);
        device->vk->DestroyRenderPass(device->handle, self->continuing[has_ids], NULL);
    }
}

static uint32_t grown_side(uint32_t side, uint32_t needed, int32_t largest_side)
{
    return (uint32_t)TSR_MAX(side, TSR_MIN(tsr_vk_round_up(needed, SIZE_STEP), (size_t)largest_side));
}

tsr_status tsr_vk_attachments_grow(const tsr_vk_device *device, tsr_vk_attachments *self, const tsr_vk_target *target,
                                   int32_t largest_side, tsr_error *error)
{
    const bool keeps_ids = target->wants_ids || self->framebuffers[true];
    destroy_images(device, self);
    self->size = (VkExtent2D){grown_side(self->size.width, target->size.width, largest_side),
                              grown_side(self->size.height, target->size.height, largest_side)};
    VkImageView views[TSR_VK_PLANES];
    for (tsr_vk_plane plane = 0; plane < plane_count(keeps_ids); plane++) {
        TSR_TRY(tsr_vk_image_create(device, &self->images[plane], plane, self->size, error));
        views[plane] = self->images[plane].view;
    }
    for (int has_ids = 0; has_ids <= keeps_ids; has_ids++) {
        const VkFramebufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                              .renderPass = self->clearing[has_ids],
                                              .attachmentCount = plane_count(has_ids),
                                              .pAttachments = views,
                                              .width = self->size.width,
                                              .height = self->size.height,
                                              .layers = 1};
        TSR_VK_CREATE(device->vk->CreateFramebuffer(device->handle, &info, NULL, &self->framebuffers[has_ids]),
                      self->framebuffers[has_ids], "create a framebuffer", error);
    }
    return TSR_OK;
}

static VkImageMemoryBarrier transition_of(const tsr_vk_attachments *self, tsr_vk_plane plane)
{
    return (VkImageMemoryBarrier){.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                  .srcAccessMask = drawing.access,
                                  .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                  .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                  .image = self->images[plane].handle,
                                  .subresourceRange = {tsr_vk_aspect(plane), 0, 1, 0, 1}};
}

/* Waits until the task before has been drawn and copied out, and discards it. */
static void take_over(const tsr_vk_device *device, const tsr_vk_attachments *self, VkCommandBuffer commands,
                      bool has_ids)
{
    VkImageMemoryBarrier barriers[TSR_VK_PLANES];
    for (tsr_vk_plane plane = 0; plane < plane_count(has_ids); plane++) {
        barriers[plane] = transition_of(self, plane);
        barriers[plane].dstAccessMask = drawing.access, barriers[plane].newLayout = tsr_vk_layout(plane);
    }
    device->vk->CmdPipelineBarrier(commands, drawing.stages | VK_PIPELINE_STAGE_TRANSFER_BIT, drawing.stages, 0, 0,
                                   NULL, 0, NULL, plane_count(has_ids), barriers);
}

void tsr_vk_begin_pass(const tsr_vk_device *device, const tsr_vk_attachments *self, VkCommandBuffer commands,
                       const tsr_vk_target *target, bool first)
{
    if (first)
        take_over(device, self, commands, target->wants_ids);
    else
        tsr_vk_barrier(device, commands, drawing, drawing);
    VkClearValue clears[TSR_VK_PLANES] = {
        [TSR_VK_DEPTH].depthStencil.depth = target->empty_depth, [TSR_VK_ID].color.uint32 = {TSR_NO_ID}};
    for (int channel = 0; channel < 4; channel++)
        clears[TSR_VK_COLOR].color.float32[channel] = (float)(target->background >> 8 * channel & 255) / 255;
    const VkRenderPassBeginInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                        .renderPass = (first ? self->clearing : self->continuing)[target->wants_ids],
                                        .framebuffer = self->framebuffers[target->wants_ids],
                                        .renderArea.extent = target->size,
                                        .clearValueCount = first ? plane_count(target->wants_ids) : 0,
                                        .pClearValues = clears};
    const VkViewport viewport = {
        .width = (float)target->size.width, .height = (float)target->size.height, .maxDepth = 1};
    device->vk->CmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    device->vk->CmdSetViewport(commands, 0, 1, &viewport);
    device->vk->CmdSetScissor(commands, 0, 1, &info.renderArea);
}

void tsr_vk_copy_planes(const tsr_vk_device *device, const tsr_vk_attachments *self, VkCommandBuffer commands,
                        const tsr_vk_target *target, VkBuffer buffer, const size_t offsets[TSR_VK_PLANES])
{
    VkImageMemoryBarrier barriers[TSR_VK_PLANES];
    uint32_t count = 0;
    for (tsr_vk_plane plane = 0; plane < TSR_VK_PLANES; plane++)
        if (tsr_vk_wants(target, plane)) {
            VkImageMemoryBarrier *barrier = &barriers[count++];
            *barrier = transition_of(self, plane);
            barrier->dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT;
            barrier->oldLayout = tsr_vk_layout(plane), barrier->newLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
        }
    device->vk->CmdPipelineBarrier(commands, drawing.stages, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL, count,
                                   barriers);
    for (tsr_vk_plane plane = 0; plane < TSR_VK_PLANES; plane++) {
        const VkBufferImageCopy region = {.bufferOffset = offsets[plane],
                                          .imageSubresource = {tsr_vk_aspect(plane), 0, 0, 1},
                                          .imageExtent = {target->size.width, target->size.height, 1}};
        if (tsr_vk_wants(target, plane))
            device->vk->CmdCopyImageToBuffer(commands, self->images[plane].handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                             buffer, 1, &region);
    }
}
