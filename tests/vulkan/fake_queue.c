/* Plays a transfer queue on the graphics queue, and holds the driver to the rules that the real one would have. */
#include "tests/support/test.h"
#include "tests/vulkan/fake_gpu.h"

#include <string.h>

enum { FAKE_FAMILY = 30 };

static tsr_vk_functions real;
static struct {
    uint32_t graphics_family;
    VkQueue graphics_queue;
    bool pool_is_for_transfer; /* the latest */
    VkCommandBuffer for_transfer[TSR_RING_SLOTS];
    uint32_t for_transfer_count;
    VkBuffer released, acquired;
    VkSemaphore signalled;
} seen;

static void get_families(VkPhysicalDevice adapter, uint32_t *count, VkQueueFamilyProperties *families)
{
    uint32_t real_count;
    real.GetPhysicalDeviceQueueFamilyProperties(adapter, &real_count, NULL);
    *count = FAKE_FAMILY + 1;
    if (!families)
        return;
    memset(families, 0, *count * sizeof *families);
    real.GetPhysicalDeviceQueueFamilyProperties(adapter, &real_count, families);
    for (uint32_t i = 0; i < real_count; i++)
        families[i].queueFlags &= families[i].queueFlags & VK_QUEUE_GRAPHICS_BIT ? ~0U : 0;
    families[FAKE_FAMILY] = (VkQueueFamilyProperties){.queueFlags = VK_QUEUE_TRANSFER_BIT, .queueCount = 1};
}

static VkResult create_device(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *callbacks, VkDevice *device)
{
    assert_true(info->queueCreateInfoCount == 2 && info->pQueueCreateInfos[1].queueFamilyIndex == FAKE_FAMILY);
    VkDeviceCreateInfo first_only = *info;
    first_only.queueCreateInfoCount = 1, seen.graphics_family = info->pQueueCreateInfos->queueFamilyIndex;
    return real.CreateDevice(adapter, &first_only, callbacks, device);
}

static void get_queue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue)
{
    real.GetDeviceQueue(device, seen.graphics_family, index, &seen.graphics_queue);
    *queue = family == FAKE_FAMILY ? (VkQueue)&seen : seen.graphics_queue;
}

static VkResult create_pool(VkDevice device, const VkCommandPoolCreateInfo *info,
                            const VkAllocationCallbacks *callbacks, VkCommandPool *pool)
{
    VkCommandPoolCreateInfo for_graphics = *info;
    for_graphics.queueFamilyIndex = seen.graphics_family;
    seen.pool_is_for_transfer = info->queueFamilyIndex == FAKE_FAMILY;
    return real.CreateCommandPool(device, &for_graphics, callbacks, pool);
}

static VkResult allocate_commands(VkDevice device, const VkCommandBufferAllocateInfo *info, VkCommandBuffer *commands)
{
    const VkResult result = real.AllocateCommandBuffers(device, info, commands);
    if (seen.pool_is_for_transfer)
        seen.for_transfer[seen.for_transfer_count++] = *commands;
    return result;
}

static bool is_for_transfer(VkCommandBuffer commands)
{
    bool found = false;
    for (uint32_t i = 0; i < seen.for_transfer_count; i++)
        found |= seen.for_transfer[i] == commands;
    return found;
}

static void barrier(VkCommandBuffer commands, VkPipelineStageFlags before, VkPipelineStageFlags after,
                    VkDependencyFlags flags, uint32_t memory_count, const VkMemoryBarrier *memory,
                    uint32_t buffer_count, const VkBufferMemoryBarrier *buffer, uint32_t image_count,
                    const VkImageMemoryBarrier *images)
{
    const VkPipelineStageFlags without_graphics =
        VK_PIPELINE_STAGE_TRANSFER_BIT | VK_PIPELINE_STAGE_HOST_BIT | VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    assert_false(is_for_transfer(commands) && (image_count || (before | after) & ~without_graphics));
    VkBufferMemoryBarrier within_family = {0};
    if (buffer_count) {
        assert_true(buffer_count == 1 && buffer->srcQueueFamilyIndex == seen.graphics_family &&
                    buffer->dstQueueFamilyIndex == FAKE_FAMILY);
        *(is_for_transfer(commands) ? &seen.acquired : &seen.released) = buffer->buffer;
        within_family = *buffer, within_family.dstQueueFamilyIndex = seen.graphics_family;
    }
    real.CmdPipelineBarrier(commands, before, after, flags, memory_count, memory, buffer_count, &within_family,
                            image_count, images);
}

static void copy_buffer(VkCommandBuffer commands, VkBuffer from, VkBuffer to, uint32_t count,
                        const VkBufferCopy *regions)
{
    if (is_for_transfer(commands)) {
        assert_true(from == seen.released && from == seen.acquired);
        seen.released = seen.acquired = VK_NULL_HANDLE, fake.transfers++;
    }
    real.CmdCopyBuffer(commands, from, to, count, regions);
}

static void copy_image(VkCommandBuffer commands, VkImage from, VkImageLayout layout, VkBuffer to, uint32_t count,
                       const VkBufferImageCopy *regions)
{
    assert_false(is_for_transfer(commands));
    real.CmdCopyImageToBuffer(commands, from, layout, to, count, regions);
}

static VkResult submit_to(VkQueue queue, uint32_t count, const VkSubmitInfo *info, VkFence fence)
{
    const bool transfers = queue != seen.graphics_queue;
    assert_true(count == 1 && transfers == is_for_transfer(*info->pCommandBuffers));
    assert_true(!transfers || (info->waitSemaphoreCount && *info->pWaitSemaphores == seen.signalled));
    seen.signalled = info->signalSemaphoreCount ? *info->pSignalSemaphores : VK_NULL_HANDLE;
    return call_fails() ? VK_ERROR_OUT_OF_HOST_MEMORY : real.QueueSubmit(seen.graphics_queue, count, info, fence);
}

void play_transfer_queue(tsr_vk_functions *vk)
{
    real = *vk;
    memset(&seen, 0, sizeof seen);
    vk->GetPhysicalDeviceQueueFamilyProperties = get_families, vk->CreateDevice = create_device;
    vk->GetDeviceQueue = get_queue, vk->CreateCommandPool = create_pool, vk->AllocateCommandBuffers = allocate_commands;
    vk->CmdPipelineBarrier = barrier, vk->CmdCopyBuffer = copy_buffer, vk->CmdCopyImageToBuffer = copy_image;
    vk->QueueSubmit = submit_to;
}
