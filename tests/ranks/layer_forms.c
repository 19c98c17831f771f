/* Layers of every form, borrowed or copied, give the same picture across ranks as in one process. */
#include "tests/support/drawing.h"
#include "tests/support/loopback.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 48 };

/* Each plane is exactly as large as the layer, so that a sanitizer sees any read beyond it. */
static tsr_layer_desc make_layer(const tsr_frame_desc *frame, uint64_t seed)
{
    tsr_layer_desc self = {TSR_DESC(tsr_layer_desc), .width = frame->width, .height = frame->height};
    if (random_below(&seed, 3) == 0)
        self.left = random_below(&seed, self.width), self.width = 1 + random_below(&seed, self.width - self.left);
    if (random_below(&seed, 3) == 0)
        self.top = random_below(&seed, self.height), self.height = 1 + random_below(&seed, self.height - self.top);
    self.format = random_below(&seed, 2) ? TSR_BGRA : TSR_RGBA;
    self.bottom_up = random_below(&seed, 2), self.far_depth = random_below(&seed, 2) ? 0 : 9;
    self.borrowed = random_below(&seed, 4);
    const size_t count = (size_t)self.width * self.height;
    uint32_t *colors = malloc(count * sizeof *colors), *ids = malloc(count * sizeof *ids);
    float *depths = malloc(count * sizeof *depths);
    require(colors && ids && depths);
    for (size_t at = 0, end = 0, halves = 0; at < count; at++) {
        if (at == end)
            end += 1 + random_below(&seed, 300), halves = random_below(&seed, 3);
        const bool is_active = random_below(&seed, 2) < halves;
        const uint32_t color = 0x80000000 | (random_below(&seed, 1 << 24) & 0x7f7f7f);
        colors[at] = is_active || !frame->blend ? color : 0, ids[at] = random_below(&seed, 1 << 30);
        depths[at] = is_active ? (float)(1 + random_below(&seed, 3)) : self.far_depth > 0 ? self.far_depth : INFINITY;
    }
    self.color = colors, self.depth = depths;
    if (frame->ids && random_below(&seed, 2))
        self.ids = ids;
    else
        free(ids);
    return self;
}

static void free_layer(const tsr_layer_desc *layer)
{
    free((void *)layer->color);
    free((void *)layer->depth);
    free((void *)layer->ids);
}

static void require_alike(const tsr_picture *got, const tsr_picture *wanted, int tolerance)
{
    const size_t count = (size_t)wanted->width * wanted->height;
    for (size_t at = 0; at < 4 * count; at++)
        require(abs(((const uint8_t *)got->color)[at] - ((const uint8_t *)wanted->color)[at]) <= tolerance);
    require(!wanted->depth || memcmp(got->depth, wanted->depth, count * sizeof *got->depth) == 0);
    require(!wanted->ids || memcmp(got->ids, wanted->ids, count * sizeof *got->ids) == 0);
}

static void require_as_alone(tsr_runtime *runtime, tsr_frame_desc desc, uint32_t rank_count, uint64_t seed,
                             const tsr_picture *got)
{
    tsr_frame *frame = NULL;
    tsr_picture wanted = {TSR_DESC(tsr_picture)};
    desc.across = NULL, desc.layer_count = rank_count;
    require_ok(tsr_frame_submit(runtime, &desc, &frame, &error));
    for (uint32_t rank = 0; rank < rank_count; rank++) {
        tsr_layer_desc layer = make_layer(&desc, seed + rank);
        layer.borrowed = false;
        require_ok(tsr_frame_add_layer(frame, rank, &layer, &error));
        free_layer(&layer);
    }
    require_ok(tsr_frame_map(frame, &wanted, &error));
    require_alike(got, &wanted, desc.blend ? 2 : 0);
    tsr_frame_release(frame);
}

/* Every other trial wants the tested colours alone, and half of the pictures are whole runs wide. */
static void run_trial(const member *self, tsr_runtime *runtime, uint32_t number)
{
    uint64_t seed = 1000 * self->rank_count + number;
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), .ranks = self->ranks};
    tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .background = {9, 8, 7, 255}, .layer_count = 1, .across = &across};
    desc.width = number % 4 < 2 ? 64 * (1 + random_below(&seed, 3)) : 1 + random_below(&seed, 200);
    desc.height = 1 + random_below(&seed, number % 8 == 4 ? 1200 : 40);
    desc.composite = tsr_schedule_name(random_below(&seed, 7));
    if (number % 2)
        desc.blend = random_below(&seed, 2), desc.depth = random_below(&seed, 2), desc.ids = random_below(&seed, 2);
    const tsr_layer_desc layer = make_layer(&desc, seed + self->rank);
    tsr_frame *frame = NULL;
    tsr_picture got = {TSR_DESC(tsr_picture)};
    require_ok(tsr_frame_submit(runtime, &desc, &frame, &error));
    require_ok(tsr_frame_add_layer(frame, 0, &layer, &error));
    if (!layer.borrowed)
        free_layer(&layer);
    require_ok(tsr_frame_map(frame, &got, &error));
    if (layer.borrowed)
        free_layer(&layer);
    if (!self->rank)
        require_as_alone(runtime, desc, self->rank_count, seed, &got);
    tsr_frame_release(frame);
}

static void run_trials(const member *self)
{
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1 + self->rank % 2,
                                                      .backend = "cpu", .isa = self->context},
                                  &runtime, &error));
    for (uint32_t number = 0; number < TRIALS; number++)
        run_trial(self, runtime, number);
    tsr_runtime_destroy(runtime);
}

static void any_layers_composite_as_in_one_process(void **state)
{
    (void)state;
    for (size_t index = 0; usable_isa(index); index++)
        run_ranks((loopback){.rank_count = 2, .body = run_trials, .context = (void *)usable_isa(index)});
    for (uint32_t count = 1; count <= 5; count += 2)
        run_ranks((loopback){.rank_count = count, .body = run_trials});
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_layers_composite_as_in_one_process)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
