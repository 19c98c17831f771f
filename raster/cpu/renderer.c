/* The CPU renderer: finds the nearest triangle at each sample of a tile, and then shades it. */
#include "raster/renderer.h"

#include "base/error.h"
#include "raster/cpu/kernels.h"

typedef struct worker {
    tsr_block memory; /* that holds this */
    const tsr_raster_kernels *kernels;
    tsr_tile tile;
} worker;

static tsr_status start(const tsr_renderer_setup *setup, void **state, tsr_error *error)
{
    tsr_block memory;
    TSR_TRY(tsr_block_alloc(&memory, 1, sizeof(worker), setup->policy, error));
    worker *self = *state = memory.data;
    self->memory = memory;
    self->tile.geometry_node = setup->geometry_node;
    self->kernels = &tsr_raster_kernel_tables[setup->isa];
    return TSR_OK;
}

static tsr_block memory_of(const void *state)
{
    return ((const worker *)state)->memory;
}

static void stop(void *state)
{
    tsr_block memory = state ? memory_of(state) : (tsr_block){0};
    tsr_block_free(&memory);
}

static void clear(const tsr_layer *layer, uint32_t background)
{
    const size_t width = (size_t)tsr_rect_width(layer->rect);
    const bool all_planes = !tsr_rect_contains(layer->color_only, layer->rect);
    for (int32_t y = layer->rect.top; y < layer->rect.bottom; y++) {
        const size_t row = tsr_layer_offset(layer, 0, layer->rect.left, y);
        for (size_t x = row; x < row + width; x++)
            layer->color[x] = background;
        for (size_t x = row; all_planes && layer->key && x < row + width; x++)
            layer->key[x] = TSR_NO_KEY;
        for (size_t x = row; all_planes && layer->id && x < row + width; x++)
            layer->id[x] = TSR_NO_ID;
    }
}

static tsr_drawn draw(void *state, const tsr_task *task, const tsr_layer *layer)
{
    worker *self = state;
    bool in_view = false;
    for (uint32_t i = 0; i < task->item_count && !in_view; i++)
        in_view = tsr_rects_overlap(task->items[i].projection->rect, task->rect);
    tsr_drawn drawn = {0};
    for (uint32_t sample = 0; sample < layer->samples; sample++) {
        const tsr_layer planes = tsr_layer_sample(layer, sample);
        if (in_view) {
            tsr_tile_begin(&self->tile, task->shot, task->rect, sample);
            drawn.rect = tsr_rect_join(drawn.rect, tsr_walk(&self->tile, self->kernels, task, &drawn.triangles));
            self->kernels->shade(&self->tile, task->shot, &planes);
        } else {
            clear(&planes, task->shot->background);
        }
    }
    return drawn;
}

const tsr_renderer tsr_cpu_renderer = {.name = "cpu",
                                       .largest_side = TSR_TILE_SIDE,
                                       .reach = 32,
                                       .start = start,
                                       .stop = stop,
                                       .memory = memory_of,
                                       .draw = draw};
