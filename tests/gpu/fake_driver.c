/* The fake driver. Its depths are the keys themselves. */
#include "tests/gpu/fake_driver.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PIXELS = FAKE_SIDE * FAKE_SIDE, PATIENCE_MS = 60000 };

typedef struct device {
    fake_gpu *gpu;
    void *renderer;
    struct {
        uint32_t color[PIXELS], id[PIXELS];
        float key[PIXELS];
        tsr_foreign_layer planes;
    } slots[TSR_RING_SLOTS];
} device;

fake_gpu fake_gpus[FAKE_GPUS];

void reset_fake_gpus(void)
{
    for (const fake_gpu *gpu = fake_gpus; gpu < fake_gpus + FAKE_GPUS; gpu++)
        for (int waited = 0; atomic_load(&gpu->is_open); waited++, usleep(1000))
            assert_true(waited < PATIENCE_MS);
    memset(fake_gpus, 0, sizeof fake_gpus);
}

void await_calls(const fake_gpu *gpu, fake_call call, uint32_t count)
{
    for (int waited = 0; atomic_load(&gpu->calls[call]) < count; waited++, usleep(1000))
        assert_true(waited < PATIENCE_MS);
}

static tsr_status enter(fake_gpu *gpu, fake_call call, tsr_error *error)
{
    const uint32_t number = atomic_fetch_add(&gpu->calls[call], 1);
    while (atomic_load(&gpu->held[call]))
        usleep(500);
    if (gpu->faults[call].status && number >= gpu->faults[call].from)
        return tsr_fail(error, gpu->faults[call].status, "an injected fault");
    return TSR_OK;
}

static tsr_status open_device(const tsr_device_setup *setup, void **state, int32_t *largest_side, tsr_error *error)
{
    device *self = *state = calloc(1, sizeof *self);
    self->gpu = &fake_gpus[setup->adapter];
    atomic_store(&self->gpu->is_open, true);
    *largest_side = FAKE_SIDE;
    TSR_TRY(enter(self->gpu, FAKE_OPEN, error));
    return tsr_cpu_renderer.start(&(tsr_renderer_setup){.isa = setup->isa}, &self->renderer, error);
}

static void close_device(void *state)
{
    device *self = state;
    fake_gpu *gpu = self->gpu;
    tsr_cpu_renderer.stop(self->renderer);
    free(self);
    atomic_store(&gpu->is_open, false);
}

static tsr_status draw_task(void *state, uint32_t slot, const tsr_device_task *job, tsr_drawn *drawn, tsr_error *error)
{
    device *self = state;
    TSR_TRY(enter(self->gpu, FAKE_DRAW, error));
    const tsr_layer layer = {.rect = job->task.rect,
                             .samples = 1,
                             .row_stride = FAKE_SIDE,
                             .color = self->slots[slot].color,
                             .key = self->slots[slot].key,
                             .id = self->slots[slot].id};
    assert_int_equal(job->task.shot->samples, 1);
    TSR_TRY(tsr_cpu_renderer.draw(self->renderer, &job->task, &layer, drawn, error));
    if (tsr_rect_empty(drawn->rect))
        return TSR_OK;
    const tsr_layer part = tsr_layer_window(&layer, drawn->rect);
    const ptrdiff_t stride = FAKE_SIDE * sizeof(uint32_t);
    self->slots[slot].planes = (tsr_foreign_layer){.rect = drawn->rect,
                                                   .color = part.color,
                                                   .depth = job->wants_keys ? part.key : NULL,
                                                   .id = job->wants_ids ? part.id : NULL,
                                                   .color_stride = stride,
                                                   .depth_stride = stride,
                                                   .id_stride = stride,
                                                   .code = {.scale = 1, .empty = TSR_NO_KEY}};
    return TSR_OK;
}

static tsr_status read_slot(void *state, uint32_t slot, tsr_foreign_layer *planes, tsr_error *error)
{
    device *self = state;
    *planes = self->slots[slot].planes;
    return enter(self->gpu, FAKE_READ, error);
}

static const tsr_driver driver = {
    .name = "fake", .open = open_device, .draw = draw_task, .close = close_device, .read = read_slot};

tsr_choice fake_choice(uint32_t count, bool with_workers)
{
    tsr_choice choice = {.count = count, .with_workers = with_workers};
    for (uint32_t i = 0; i < count; i++)
        choice.devices[i] = (tsr_chosen_device){&driver, i, i, {.name = "a fake GPU"}};
    return choice;
}
