/* The Vulkan driver: submits a task's triangles, then its rays, and then its readback. */
#include "raster/vulkan/driver.h"

#include "raster/vulkan/renderer.h"

tsr_status tsr_vk_open(tsr_vk_patch *patch, const tsr_device_setup *setup, void **opened, int32_t *largest_side,
                       tsr_error *error)
{
    tsr_vk_renderer *self = *opened = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    self->logger = setup->logger, self->isa = setup->isa;
    tsr_vk_device *device = &self->device;
    TSR_TRY(tsr_vk_instance_open(&self->instance, setup->validate ? &setup->logger : NULL, patch, error));
    TSR_TRY(tsr_vk_device_open(device, &self->instance, setup, error));
    *largest_side = self->largest_side = tsr_vk_choose_largest_side(&device->limits, device->free_bytes);
    self->budget_bytes =
        setup->budget_bytes ? setup->budget_bytes : tsr_vk_choose_budget(device->free_bytes, self->largest_side);
    self->media.budget_bytes = self->budget_bytes / 8 * 7;
    TSR_TRY(tsr_vk_budget_geometry(self, 0, error));
    TSR_TRY(tsr_vk_attachments_create(device, &self->attachments, error));
    TSR_TRY(tsr_vk_pipelines_create(device, &self->pipelines, error));
    for (int i = 0; i < TSR_VK_FLIGHTS; i++)
        TSR_TRY(tsr_vk_submission_create(device, &self->flights.each[i].submission, &device->graphics, error));
    for (int i = 0; i < TSR_RING_SLOTS; i++)
        TSR_TRY(tsr_vk_readback_create(device, &self->ring[i], error));
    return TSR_OK;
}

/* vkDeviceWaitIdle has no timeout. */
static tsr_status wait_until_idle(const tsr_vk_renderer *self, tsr_error *error)
{
    const tsr_vk_submission *all[TSR_VK_FLIGHTS + 2 * TSR_RING_SLOTS], **end = all;
    for (int i = 0; i < TSR_VK_FLIGHTS; i++)
        *end++ = &self->flights.each[i].submission;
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

static void destroy_device(tsr_vk_renderer *self)
{
    tsr_vk_device *device = &self->device;
    for (int i = 0; i < TSR_RING_SLOTS; i++)
        tsr_vk_readback_destroy(device, &self->ring[i]);
    for (int i = 0; i < TSR_VK_FLIGHTS; i++) {
        tsr_vk_submission_destroy(device, &self->flights.each[i].submission);
        tsr_vk_buffer_destroy(device, &self->flights.each[i].staging);
    }
    tsr_vk_caster_destroy(device, &self->caster);
    tsr_vk_media_destroy(device, &self->media);
    tsr_vk_blocks_destroy(device, &self->blocks);
    tsr_vk_pipelines_destroy(device, &self->pipelines);
    tsr_vk_attachments_destroy(device, &self->attachments);
    tsr_vk_device_close(device);
}

static void close_renderer(void *opened)
{
    tsr_vk_renderer *self = opened;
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

/* Makes sure that the device has the medium's tables, and the voxels of a region. */
static tsr_status hold_medium(tsr_vk_renderer *self, const tsr_shot *shot, tsr_region region, const tsr_vk_grid **grid,
                              tsr_error *error)
{
    const tsr_vk_device *device = &self->device;
    const tsr_medium *medium = shot->beam.medium;
    tsr_vk_media *media = &self->media;
    if (medium->volume->ranks || shot->beam.keys_by_maximum)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "Vulkan does not draw a rank's part of this volume");
    if (!tsr_cast_is_brief(medium) || tsr_vk_tables_bytes(medium) > device->limits.maxStorageBufferRange)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "the medium exceeds the Vulkan device's limits");
    if (!(*grid = tsr_vk_find_grid(media, shot, &region))) {
        TSR_TRY(tsr_vk_plan_grid(device, media, medium->volume, &region, error));
        TSR_TRY(wait_until_idle(self, error));
        const uint64_t bytes = tsr_region_bytes(&region, medium->volume);
        tsr_vk_evict_grids(device, media, shot, bytes);
        TSR_TRY(tsr_vk_budget_geometry(self, media->bytes + bytes, error));
        const tsr_status status = tsr_vk_add_grid(device, media, &self->flights, shot, &region, grid, error);
        if (status == TSR_ERROR_UNSUPPORTED)
            tsr_log(&self->logger, TSR_LOG_WARNING, "the Vulkan device is out of memory; voxels keep to %llu MiB",
                    (unsigned long long)media->budget_bytes >> 20);
        TSR_TRY(status);
    }
    if (tsr_vk_tables_bytes(medium) > media->tables.bytes)
        TSR_TRY(wait_until_idle(self, error));
    return tsr_vk_upload_tables(device, media, &self->flights, medium, error);
}

/* The volume may be gone for good. */
static tsr_status give_geometry_all(tsr_vk_renderer *self, tsr_error *error)
{
    TSR_TRY(wait_until_idle(self, error));
    tsr_vk_media_destroy(&self->device, &self->media);
    return tsr_vk_budget_geometry(self, 0, error);
}

static tsr_status draw_surfaces(tsr_vk_renderer *self, const tsr_vk_target *target, tsr_error *error)
{
    if (!self->device.features.geometryShader && tsr_pool_needs_triangles(self->pool))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "ids, the studio light, flat shading and triangles' colours need Vulkan's geometryShader");
    if (!tsr_vk_attachments_suffice(&self->attachments, target)) {
        TSR_TRY(wait_until_idle(self, error));
        TSR_TRY(tsr_vk_attachments_grow(&self->device, &self->attachments, target, self->largest_side, error));
    }
    return tsr_vk_submit_batches(self, target, error);
}

static tsr_status draw(void *opened, uint32_t slot, const tsr_device_task *task, tsr_drawn *drawn, tsr_error *error)
{
    tsr_vk_renderer *self = opened;
    const tsr_vk_device *device = &self->device;
    const tsr_shot *shot = task->task.shot;
    tsr_rect rays = {0};
    const tsr_region region = shot->beam.medium ? tsr_region_of(&task->task, &rays) : (tsr_region){0};
    const bool casts = shot->beam.medium && (task->is_wide || !tsr_rect_empty(rays));
    tsr_vk_cast cast = {.shot = shot, .tables = &self->media.tables};
    if (casts)
        TSR_TRY(hold_medium(self, shot, region, &cast.grid, error));
    else if (!shot->beam.medium && self->geometry_bytes < self->budget_bytes && self->evicts_geometry)
        TSR_TRY(give_geometry_all(self, error));

    tsr_gpu_pass pass;
    TSR_TRY(tsr_pool_cull(self->pool, task, &pass, error));
    tsr_pool_widen(self->pool, rays, &pass);
    *drawn = pass.drawn;
    if (tsr_rect_empty(drawn->rect))
        return TSR_OK;
    const tsr_vk_target target = {
        .size = {(uint32_t)tsr_rect_width(drawn->rect), (uint32_t)tsr_rect_height(drawn->rect)},
        .wants_depth = task->wants_keys,
        .wants_ids = task->wants_ids,
        .background = shot->background,
        .empty_depth = pass.depth.empty,
        .has_surfaces = drawn->triangles,
        .casts = casts,
        .is_wide = task->is_wide};
    if (casts && tsr_vk_packing_of(&target).all_bytes > device->limits.maxStorageBufferRange)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "the planes exceed the Vulkan device's largest storage buffer");
    if (target.has_surfaces)
        TSR_TRY(draw_surfaces(self, &target, error));
    tsr_vk_readback *readback = &self->ring[slot];
    TSR_TRY(tsr_vk_readback_pack(device, readback, &self->attachments, &target, drawn->rect, pass.depth, error));
    if (casts) {
        cast.constants = tsr_cast_constants_of(task, &pass, rays, &cast.grid->region);
        TSR_TRY(tsr_vk_cast_rays(device, &self->caster, slot, readback, &cast, error));
    }
    return tsr_vk_readback_send(device, readback, &target, error);
}

static tsr_status read_slot(void *opened, uint32_t slot, tsr_foreign_layer *planes, tsr_error *error)
{
    const tsr_vk_renderer *self = opened;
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

const tsr_driver tsr_vulkan_driver = {.name = "vulkan",
                                      .casts_rays = true,
                                      .list = list,
                                      .open = open_renderer,
                                      .draw = draw,
                                      .close = close_renderer,
                                      .read = read_slot};
