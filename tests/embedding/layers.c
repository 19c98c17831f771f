/* Compositing alone: layers that the application hands in. */
#include "tests/embedding/balls.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

enum { WIDTH = 71, HEIGHT = 75, LAYERS = 7, MOST_STRIDE = 4 * WIDTH + 9 };

typedef struct sheet {
    tsr_frame *frame;
    uint32_t index;
    tsr_status status;
    tsr_layer_desc desc;
    _Alignas(float) char planes[3][MOST_STRIDE * HEIGHT];
} sheet;

typedef struct pixel {
    double sums[4];
    float depth;
    uint32_t id;
} pixel;

static sheet sheets[LAYERS];
static pixel expected[HEIGHT][WIDTH];

/* Few depths, so that many tie. Ids never do. */
static void fill_pixel(sheet *self, uint32_t x, uint32_t y, bool blend, uint64_t *seed)
{
    const tsr_layer_desc *desc = &self->desc;
    const size_t at = (desc->bottom_up ? desc->height - 1 - y : y) *
                          (desc->stride_bytes ? desc->stride_bytes : 4 * (size_t)desc->width) +
                      4 * (size_t)x;
    const uint64_t bits = random_bits(seed);
    const tsr_color color = {(uint8_t)bits, (uint8_t)(bits >> 8), (uint8_t)(bits >> 16),
                             blend ? (uint8_t)(bits >> 24) : 255};
    const float depths[] = {-2, 0, 0.25F, 1, 3, INFINITY, NAN}, depth = depths[random_below(seed, COUNT(depths))];
    const uint32_t id = desc->ids ? LAYERS * random_below(seed, 5) + self->index : self->index;
    double own[4] = {0};
    blend_over(own, color);
    for (size_t i = 0; i < 4; i++)
        self->planes[0][at + (desc->format == TSR_BGRA && i < 3 ? 2 - i : i)] = (char)lrint(own[i]);
    memcpy(self->planes[1] + at, &depth, 4), memcpy(self->planes[2] + at, &id, 4);
    pixel *best = &expected[desc->top + y][desc->left + x];
    const bool wins = depth < (desc->far_depth > 0 ? desc->far_depth : INFINITY) &&
                      (depth < best->depth || (depth == best->depth && id < best->id));
    if (blend || wins)
        blend_over(best->sums, color);
    if (!blend && wins)
        best->depth = depth, best->id = id;
}

static void fill_sheet(sheet *self, bool blend, uint64_t *seed)
{
    const uint32_t left = random_below(seed, 2) * random_below(seed, WIDTH), top = random_below(seed, HEIGHT / 2);
    const uint64_t bits = random_bits(seed);
    const uint32_t width = bits & 1 ? WIDTH - left : bits & 6 ? random_below(seed, WIDTH - left) : 0;
    self->desc = *LAYER(.left = left, .top = top, .width = width, .height = random_below(seed, HEIGHT - top + 1),
                        .color = self->planes[0], .depth = blend ? NULL : (void *)self->planes[1],
                        .ids = bits & 8 ? (void *)self->planes[2] : NULL, .far_depth = bits & 16 ? 1.0F : 0.0F,
                        .stride_bytes = bits & 32 ? 4 * width + random_below(seed, 10) : 0,
                        .format = bits & 64 ? TSR_BGRA : TSR_RGBA, .bottom_up = bits & 128);
    for (uint32_t y = 0; y < self->desc.height; y++)
        for (uint32_t x = 0; x < width; x++)
            fill_pixel(self, x, y, blend, seed);
}

static void *hand_in(void *argument)
{
    sheet *self = argument;
    self->status = tsr_frame_add_layer(self->frame, self->index, &self->desc, NULL);
    return NULL;
}

/* Each from a thread of its own, and the first threads to start have any of them. */
static void start_sheets(tsr_runtime *runtime, const tsr_frame_desc *desc, uint64_t *seed, pthread_t threads[LAYERS])
{
    pixel empty = {.depth = INFINITY, .id = TSR_NO_ID};
    blend_over(empty.sums, desc->background);
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
        expected[i / WIDTH][i % WIDTH] = empty;
    tsr_frame *frame = submit(runtime, *desc);
    for (uint32_t i = 0; i < LAYERS; i++) {
        sheets[i].frame = frame, sheets[i].index = i;
        fill_sheet(&sheets[i], desc->blend, seed);
    }
    const uint32_t step = 1 + random_below(seed, LAYERS - 1);
    for (uint32_t i = 0; i < LAYERS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, hand_in, &sheets[(i + 1) * step % LAYERS]), 0);
}

static void layers_of_any_layout_merge_in_any_order(void **state)
{
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 60; round++) {
        const tsr_frame_desc desc =
            FRAME(.width = WIDTH, .height = HEIGHT, .layer_count = LAYERS, .blend = round % 2, .depth = round % 5 > 0,
                  .ids = round % 7 > 1, .threads = round % 3, .mode = modes[round / 2 % MODES],
                  .background = {9, 99, 199, round % 4 == 1 ? 0 : 255});
        pthread_t threads[LAYERS];
        start_sheets(*state, &desc, &seed, threads);
        const tsr_picture picture = mapped(sheets[0].frame);
        for (size_t i = 0; i < LAYERS; i++)
            pthread_join(threads[i], NULL);
        for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++) {
            const pixel *best = &expected[i / WIDTH][i % WIDTH];
            if (!is_near_sums(picture.color[i], best->sums, desc.blend ? 2.5 : 0) ||
                (desc.depth && picture.depth[i] != best->depth) || (desc.ids && picture.ids[i] != best->id))
                fail_msg("pixel %zu is wrong in round %u", i, round);
        }
        tsr_frame_release(sheets[0].frame);
    }
}

static void a_cancel_may_race_with_the_layers(void **state)
{
    uint64_t seed = 2;
    for (uint32_t round = 0; round < 40; round++) {
        pthread_t threads[LAYERS];
        start_sheets(*state,
                     &FRAME(.width = WIDTH, .height = HEIGHT, .layer_count = LAYERS + 1, .blend = round % 2,
                            .filters = round % 3 ? NULL : "outline"),
                     &seed, threads);
        tsr_frame_cancel(sheets[0].frame);
        assert_fails(tsr_frame_wait(sheets[0].frame, TSR_FOREVER, &error), TSR_ERROR_CANCELLED, "cancelled");
        for (size_t i = 0; i < LAYERS; i++)
            pthread_join(threads[i], NULL);
        for (size_t i = 0; i < LAYERS; i++)
            assert_true(sheets[i].status == TSR_OK || sheets[i].status == TSR_ERROR_CANCELLED);
        tsr_frame_release(sheets[0].frame);
    }
}

/* A wall at distance 4 fills the picture. The layer's rows are in turn before and behind it. */
static void a_layer_and_a_scene_hide_each_other(void **state)
{
    model wall = model_grid(8, 10);
    tsr_scene *scene = scene_of(*state, model_desc(&wall));
    static tsr_color colors[40 * 40];
    static float depths[40 * 40];
    for (size_t i = 0; i < COUNT(depths); i++)
        colors[i] = (tsr_color){255, 0, 0, 255}, depths[i] = i / 40 % 2 ? 4.01F : 3.99F;
    for (uint32_t round = 0; round < 2 * MODES; round++) {
        const tsr_camera camera = CAMERA(.eye = {0, 0, 4}, .orthographic = round % 2);
        tsr_frame_desc desc = frame_of(scene, &camera, 40, 40);
        desc.layer_count = 1, desc.mode = modes[round / 2];
        tsr_frame *frame = submit(*state, desc);
        assert_ok(
            tsr_frame_add_layer(frame, 0, LAYER(.width = 40, .height = 40, .color = colors, .depth = depths), &error));
        const tsr_picture picture = mapped(frame);
        for (size_t i = 0; i < COUNT(depths); i++) {
            assert_float_equal(picture.depth[i], fminf(depths[i], 4), 1e-4);
            assert_int_equal(picture.color[i].green == 0, depths[i] < 4);
        }
        tsr_frame_release(frame);
    }
    tsr_scene_destroy(scene);
    model_free(&wall);
}

static void frames_that_lack_layers_hold_up_nothing(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 2);
    const tsr_frame_desc desc = FRAME(.width = 9, .height = 9, .layer_count = 1);
    tsr_frame *first = submit(runtime, desc), *frame = NULL;
    for (int i = 0; i < 50; i++)
        tsr_frame_release(submit(runtime, desc));
    for (int i = 0; i < TSR_MAX_LATENCY; i++)
        submit(runtime, desc);
    assert_fails(tsr_frame_submit(runtime, &desc, &frame, &error), TSR_ERROR_LIMIT, "lack layers");
    assert_fails(tsr_frame_wait(first, 1, &error), TSR_ERROR_TIMEOUT, "not ended");
    assert_ok(tsr_frame_add_layer(first, 0, LAYER(), &error));
    finish(first);
    tsr_runtime_destroy(runtime);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_of_any_layout_merge_in_any_order),
        cmocka_unit_test(a_cancel_may_race_with_the_layers),
        cmocka_unit_test(a_layer_and_a_scene_hide_each_other),
        cmocka_unit_test(frames_that_lack_layers_hold_up_nothing),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
