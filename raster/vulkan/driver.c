/* The Vulkan driver: submits each of a task's batches as soon as it is staged, and then the task's readback. */
#include "raster/vulkan/driver.h"

#include "raster/vulkan/blocks.h"
#include "raster/vulkan/readback.h"

enum { FLIGHTS = TSR_RING_SLOTS }; /* so that tasks of one batch never wait for a flight */

/* A batch on its way through the device. */
typedef struct flight {
    tsr_vk_submission submission;
    tsr_vk_buffer staging; /* its staged slots, then its indirect commands */
} flight;

typedef struct renderer {
    tsr_vk_instance instance;
    tsr_vk_device device;
    tsr_logger logger;
    int32_t largest_side;
    tsr_pool *pool;
    tsr_vk_attachments attachments;
    tsr_vk_pipelines pipelines;
    tsr_vk_blocks blocks;
    flight flights[FLIGHTS];
    uint32_t next_flight;
    tsr_vk_readback ring[TSR_RING_SLOTS];
} renderer;

tsr_status tsr_vk_open(tsr_vk_patch *patch, const tsr_device_setup *setup, void **opened, int32_t *largest_side,
                       tsr_error *error)
{
    renderer *self = *opened = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    self->logger = setup->logger;
    tsr_vk_device *device = &self->device;
    TSR_TRY(tsr_vk_instance_open(&self->instance, setup->validate ? &setup->logger : NULL, patch, error));
    TSR_TRY(tsr_vk_device_open(device, &self->instance, setup, error));
    *largest_side = self->largest_side = tsr_vk_choose_largest_side(&device->limits, device->free_bytes);
    const uint64_t budget_bytes =
        setup->budget_bytes ? setup->budget_bytes : tsr_vk_choose_budget(device->free_bytes, self->largest_side);
    TSR_TRY(tsr_pool_create(budget_bytes, setup->isa, &self->pool, error));
    self->blocks.slots = tsr_pool_block_slots(self->pool);
    TSR_TRY(tsr_vk_attachments_create(device, &self->attachments, error));
    TSR_TRY(tsr_vk_pipelines_create(device, &self->pipelines, error));
    for (int i = 0; i < FLIGHTS; i++)
        TSR_TRY(tsr_vk_submission_create(device, &self->flights[i].submission, &device->graphics, error));
    for (int i = 0; i < TSR_RING_SLOTS; i++)
        TSR_TRY(tsr_vk_readback_create(device, &self->ring[i], error));
    return TSR_OK;
}

/* vkDeviceWaitIdle has no timeout. */
static tsr_status wait_until_idle(const renderer *self, tsr_error *error)
{
    const tsr_vk_submission *all[FLIGHTS + 2 * TSR_RING_SLOTS], **end = all;
    for (int i = 0; i < FLIGHTS; i++)
        *end++ = &self->flights[i].submission;
    for (int i = 0; i < TSR_RING_SLOTS; i++)
        *end++ = &self->ring[i].packing, *end++ = &self->ring[i].crossing;
    tsr_status status = TSR_OK;
    /* Even a lost device is waited for in full: that is what ends the use of each submission's objects. */
    for (const tsr_vk_submission **each = all; each < end && status != TSR_ERROR_TIMEOUT; each++) {
        const tsr_status waited = tsr_vk_wait(&self->device, *each, error);
        status = waited ? waited : status;
    }
    return status;
}

static void destroy_device(renderer *self)
{
    tsr_vk_device *device = &self->device;
    for (int i = 0; i < TSR_RING_SLOTS; i++)
        tsr_vk_readback_destroy(device, &self->ring[i]);
    for (int i = 0; i < FLIGHTS; i++) {
        tsr_vk_submission_destroy(device, &self->flights[i].submission);
        tsr_vk_buffer_destroy(device, &self->flights[i].staging);
    }
    tsr_vk_blocks_destroy(device, &self->blocks);
    tsr_vk_pipelines_destroy(device, &self->pipelines);
    tsr_vk_attachments_destroy(device, &self->attachments);
    tsr_vk_device_close(device);
}

static void close_renderer(void *opened)
{
    renderer *self = opened;
    if (wait_until_idle(self, NULL) == TSR_ERROR_TIMEOUT) {
        /* To destroy what a device still uses is undefined, and drivers block on it. */
        tsr_log(&self->logger, TSR_LOG_WARNING, "a stalled Vulkan device keeps its memory until the process ends");
        tsr_vk_instance_abandon(&self->instance);
        tsr_free(self->blocks.all);
    } else {
        if (self->device.handle)
            destroy_device(self);
        tsr_vk_instance_close(&self->instance);
    }
    tsr_pool_destroy(self->pool);
    tsr_free(self);
}

/* Where a call's first command lies in the batch's staging buffer. */
static size_t command_offset(const tsr_batch *batch, uint32_t command)
{
    return tsr_slot_array_offset(TSR_SLOT_ARRAYS, batch->staged_count) + command * sizeof(VkDrawIndexedIndirectCommand);
}

static tsr_status stage(const renderer *self, const tsr_batch *batch, tsr_vk_buffer *staging, tsr_error *error)
{
    const uint32_t command_count = self->device.features.multiDrawIndirect ? batch->command_count : 0;
    const size_t bytes = command_offset(batch, command_count);
    if (!bytes)
        return TSR_OK;
    TSR_TRY(tsr_vk_buffer_reserve(&self->device, staging, bytes,
                                  VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT,
                                  TSR_VK_FOR_UPLOAD, error));
    if (batch->staged_count)
        tsr_pool_stage(self->pool, staging->memory.mapped);
    VkDrawIndexedIndirectCommand *commands = (void *)(staging->memory.mapped + command_offset(batch, 0));
    for (uint32_t i = 0; i < command_count; i++)
        commands[i] = tsr_vk_blocks_command(&self->blocks, &batch->commands[i]);
    return tsr_vk_flush(&self->device, staging, bytes, error);
}

static void record_commands(const renderer *self, const flight *into, const tsr_batch *batch, const tsr_draw_call *call)
{
    const tsr_vk_device *device = &self->device;
    VkCommandBuffer commands = into->submission.commands;
    if (device->features.multiDrawIndirect) {
        device->vk->CmdDrawIndexedIndirect(commands, into->staging.handle, command_offset(batch, call->first_command),
                                           call->command_count, sizeof(VkDrawIndexedIndirectCommand));
        return;
    }
    for (uint32_t i = 0; i < call->command_count; i++) {
        const VkDrawIndexedIndirectCommand each =
            tsr_vk_blocks_command(&self->blocks, &batch->commands[call->first_command + i]);
        device->vk->CmdDrawIndexed(commands, each.indexCount, 1, each.firstIndex, each.vertexOffset, 0);
    }
}

static tsr_status record_calls(renderer *self, const flight *into, const tsr_batch *batch, bool wants_ids,
                               tsr_error *error)
{
    const tsr_vk_device *device = &self->device;
    VkCommandBuffer commands = into->submission.commands;
    tsr_vk_variant bound_variant = TSR_VK_VARIANTS;
    uint32_t bound_block = TSR_VK_NONE;
    for (uint32_t i = 0; i < batch->call_count; i++) {
        const tsr_draw_call *call = &batch->calls[i];
        const tsr_vk_variant variant = tsr_vk_variant_of(call, wants_ids);
        if (variant != bound_variant) {
            TSR_TRY(tsr_vk_pipelines_prepare(device, &self->pipelines, variant, self->attachments.clearing[wants_ids],
                                             error));
            device->vk->CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, self->pipelines.variants[variant]);
        }
        if (call->block != bound_block)
            tsr_vk_blocks_bind(device, &self->blocks, commands, &self->pipelines, call->block);
        bound_variant = variant, bound_block = call->block;
        device->vk->CmdPushConstants(commands, self->pipelines.layout, TSR_VK_BOTH_STAGES, 0, sizeof call->constants,
                                     &call->constants);
        record_commands(self, into, batch, call);
    }
    return TSR_OK;
}

static tsr_status submit_batch(renderer *self, const tsr_batch *batch, const tsr_vk_target *target, bool first,
                               tsr_error *error)
{
    const tsr_vk_device *device = &self->device;
    flight *next = &self->flights[self->next_flight++ % FLIGHTS];
    VkCommandBuffer commands = next->submission.commands;
    TSR_TRY(tsr_vk_begin(device, &next->submission, error));
    TSR_TRY(stage(self, batch, &next->staging, error));
    tsr_vk_blocks_upload(device, &self->blocks, commands, batch, next->staging.handle);
    tsr_vk_begin_pass(device, &self->attachments, commands, target, first);
    TSR_TRY(record_calls(self, next, batch, target->wants_ids, error));
    device->vk->CmdEndRenderPass(commands);
    return tsr_vk_submit(device, &next->submission, VK_NULL_HANDLE, VK_NULL_HANDLE, error);
}

static tsr_status submit_batches(renderer *self, const tsr_vk_target *target, tsr_error *error)
{
    bool first = true;
    for (tsr_batch batch; tsr_pool_next_batch(self->pool, &batch);) {
        tsr_error failure;
        const tsr_status status =
            tsr_vk_blocks_reserve(&self->device, &self->blocks, &self->pipelines, batch.block_count, &failure);
        if (status == TSR_ERROR_MEMORY && self->blocks.count) {
            tsr_log(&self->logger, TSR_LOG_WARNING, "%s; geometry keeps to the %zu MiB that it has", failure.message,
                    self->blocks.count * self->blocks.all->buffer.bytes >> 20);
            tsr_pool_shrink(self->pool, self->blocks.count);
            continue;
        }
        if (status)
            return tsr_fail(error, status, "%s", failure.message);
        TSR_TRY(submit_batch(self, &batch, target, first, error));
        first = false;
    }
    return first ? submit_batch(self, &(tsr_batch){0}, target, true, error) : TSR_OK;
}

static tsr_status draw(void *opened, uint32_t slot, const tsr_device_task *task, tsr_drawn *drawn, tsr_error *error)
{
    renderer *self = opened;
    const tsr_vk_device *device = &self->device;
    tsr_gpu_pass pass;
    TSR_TRY(tsr_pool_cull(self->pool, task, &pass, error));
    *drawn = pass.drawn;
    if (tsr_rect_empty(drawn->rect))
        return TSR_OK;
    if (!device->features.geometryShader && tsr_pool_needs_triangles(self->pool))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "ids, the studio light, flat shading and triangles' colours need Vulkan's geometryShader");
    const tsr_vk_target target = {
        .size = {(uint32_t)tsr_rect_width(drawn->rect), (uint32_t)tsr_rect_height(drawn->rect)},
        .wants_depth = task->wants_keys,
        .wants_ids = task->wants_ids,
        .background = task->task.shot->background,
        .empty_depth = pass.depth.empty};
    if (!tsr_vk_attachments_suffice(&self->attachments, &target)) {
        TSR_TRY(wait_until_idle(self, error));
        TSR_TRY(tsr_vk_attachments_grow(device, &self->attachments, &target, self->largest_side, error));
    }
    TSR_TRY(submit_batches(self, &target, error));
    return tsr_vk_readback_start(device, &self->ring[slot], &self->attachments, &target, drawn->rect, pass.depth,
                                 error);
}

static tsr_status read_slot(void *opened, uint32_t slot, tsr_foreign_layer *planes, tsr_error *error)
{
    const renderer *self = opened;
    return tsr_vk_readback_finish(&self->device, &self->ring[slot], planes, error);
}

static tsr_status list(tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    return tsr_vk_list(NULL, adapters, count, error);
}

static tsr_status open_renderer(const tsr_device_setup *setup, void **opened, int32_t *largest_side, tsr_error *error)
{
    return tsr_vk_open(NULL, setup, opened, largest_side, error);
}

const tsr_driver tsr_vulkan_driver = {
    .name = "vulkan", .list = list, .open = open_renderer, .draw = draw, .close = close_renderer, .read = read_slot};
