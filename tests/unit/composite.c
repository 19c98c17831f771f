/* Merging and resolving: the kernels, the direct-send schedule and its executor, against a pixel-by-pixel answer. */
#include "composite/schedule.h"
#include "tests/support/test.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 53, HEIGHT = 41, PIXELS = WIDTH * HEIGHT, SAMPLES = 4, IN_PLACE = 3, SOURCES = 12, THREADS = 4 };

typedef struct planes {
    uint32_t color[SAMPLES * PIXELS], id[SAMPLES * PIXELS];
    float key[SAMPLES * PIXELS];
} planes;

static const tsr_rect all = {0, 0, WIDTH, HEIGHT};
static planes drawn[SOURCES], target;
static tsr_schedule schedule;
static uint32_t order[SOURCES];
static atomic_uint next_source, finished_strips;

static tsr_layer layer_of(planes *self, uint32_t samples, tsr_rect rect)
{
    const tsr_layer whole = {.rect = all,
                             .samples = samples,
                             .row_stride = WIDTH,
                             .sample_stride = PIXELS,
                             .color = self->color,
                             .key = self->key,
                             .id = self->id};
    return tsr_layer_window(&whole, rect);
}

/* Few keys, so that ties are common; and ids on both sides of 2^31. */
static void fill(planes *self, uint64_t *seed, bool orthographic)
{
    for (int i = 0; i < SAMPLES * PIXELS; i++) {
        const float distance = (float)random_below(seed, 4);
        self->key[i] = distance == 0 ? TSR_NO_KEY : orthographic ? -distance : 1 / distance;
        self->id[i] = distance == 0 ? TSR_NO_ID : random_below(seed, TSR_NO_ID);
        self->color[i] = distance == 0 ? 0 : (uint32_t)random_bits(seed);
    }
}

static void make_schedule(uint64_t seed, tsr_isa isa, uint32_t samples, bool orthographic)
{
    schedule.target = (tsr_target){.layer = layer_of(&target, samples, all),
                                   .kernels = &tsr_composite_kernel_tables[isa],
                                   .wants_depth = true,
                                   .orthographic = orthographic};
    schedule.sources = tsr_alloc(SOURCES, sizeof(tsr_source), NULL), schedule.source_count = SOURCES;
    static const tsr_rect windows[IN_PLACE] = {{0, 0, 20, HEIGHT}, {20, 0, WIDTH, 17}, {20, 17, WIDTH, HEIGHT}};
    memset(&target, 0x7f, sizeof target);
    for (uint32_t i = 0; i < SOURCES; i++) {
        tsr_rect rect;
        rect.left = (int32_t)random_below(&seed, WIDTH), rect.top = (int32_t)random_below(&seed, HEIGHT);
        rect.right = rect.left + 1 + (int32_t)random_below(&seed, (uint32_t)(WIDTH - rect.left));
        rect.bottom = rect.top + 1 + (int32_t)random_below(&seed, (uint32_t)(HEIGHT - rect.top));
        fill(&drawn[i], &seed, orthographic);
        schedule.sources[i].in_place = i < IN_PLACE;
        schedule.sources[i].layer =
            i < IN_PLACE ? layer_of(&target, samples, windows[i]) : layer_of(&drawn[i], samples, rect);
        const uint32_t place = random_below(&seed, i + 1);
        order[i] = order[place], order[place] = i;
    }
    assert_ok(tsr_direct_send(&schedule, 1 + random_below(&seed, 50), &error));
    next_source = 0;
    finished_strips = 0;
}

static bool covers(uint32_t source, int32_t pixel)
{
    const int32_t x = pixel % WIDTH, y = pixel / WIDTH;
    return tsr_rect_contains(schedule.sources[source].layer.rect, (tsr_rect){x, y, x + 1, y + 1});
}

static void *work(void *unused)
{
    for (uint32_t place; (place = next_source++) < SOURCES;) {
        const uint32_t source = order[place];
        for (int32_t i = 0; source < IN_PLACE && i < SAMPLES * PIXELS; i++)
            if (covers(source, i % PIXELS))
                target.color[i] = drawn[source].color[i], target.key[i] = drawn[source].key[i],
                target.id[i] = drawn[source].id[i];
        tsr_schedule_publish(&schedule, source, schedule.sources[source].layer.rect);
        for (uint32_t strip = 0; strip < schedule.strip_count; strip++)
            finished_strips += tsr_schedule_advance(&schedule, strip, 0);
    }
    return unused;
}

static const planes *winner_at(int32_t at)
{
    const planes *best = NULL;
    for (uint32_t source = 0; source < SOURCES; source++) {
        const planes *other = &drawn[source];
        if (covers(source, at % PIXELS) && (!best || other->key[at] > best->key[at] ||
                                            (other->key[at] == best->key[at] && other->id[at] < best->id[at])))
            best = other;
    }
    return best ? best : drawn;
}

static void check_pixel(int32_t pixel, int32_t samples, bool orthographic)
{
    const planes *first = winner_at(pixel);
    const float key = first->key[pixel];
    assert_int_equal(target.id[pixel], first->id[pixel]);
    assert_true(target.key[pixel] == (key == TSR_NO_KEY ? INFINITY : orthographic ? -key : 1 / key));
    double sums[4] = {0};
    for (int32_t at = pixel; at < samples * PIXELS; at += PIXELS) {
        const uint8_t *color = (const uint8_t *)&winner_at(at)->color[at];
        for (int channel = 0; channel < 4; channel++)
            sums[channel] += color[3] * (channel < 3 ? color[channel] : 1);
    }
    const uint8_t *result = (const uint8_t *)&target.color[pixel];
    for (int channel = sums[3] > 0 ? 0 : 3; channel < 4; channel++)
        assert_true(fabs(result[channel] - sums[channel] / (channel < 3 ? sums[3] : samples)) <= 0.5);
}

static void assert_composited(tsr_isa isa, int helpers)
{
    for (uint32_t round = 0; round < 24; round++) {
        const uint32_t samples = 1U << round % 3;
        const bool orthographic = round / 3 % 2;
        make_schedule(round, isa, samples, orthographic);
        pthread_t threads[THREADS];
        for (int i = 0; i < helpers; i++)
            assert_int_equal(pthread_create(&threads[i], NULL, work, NULL), 0);
        work(NULL);
        for (int i = 0; i < helpers; i++)
            pthread_join(threads[i], NULL);
        assert_int_equal(finished_strips, schedule.strip_count);
        for (int32_t pixel = 0; pixel < PIXELS; pixel++)
            check_pixel(pixel, (int32_t)samples, orthographic);
        tsr_schedule_free(&schedule);
    }
}

static void layers_may_arrive_in_any_order_with_any_kernels(void **state)
{
    (void)state;
    for (tsr_isa isa = 0; isa < TSR_ISA_COUNT; isa++)
        if (tsr_isa_usable(tsr_isa_name(isa)))
            assert_composited(isa, 0);
        else
            print_message("skipped %s, which this CPU lacks\n", tsr_isa_name(isa));
}

static void layers_may_arrive_from_many_threads(void **state)
{
    (void)state;
    assert_composited(TSR_ISA_scalar, THREADS);
}

static void strips_carry_equal_work_to_within_a_row(void **state)
{
    (void)state;
    for (uint32_t most = 1; most <= 12; most++) {
        make_schedule(most, TSR_ISA_scalar, 1, false);
        assert_ok(tsr_direct_send(&schedule, most, &error));
        assert_in_range(schedule.strip_count, 1, most);
        size_t above[HEIGHT + 1] = {0}, fullest_row = 0;
        for (int32_t y = 0; y < HEIGHT; y++) {
            size_t in_row = 0;
            for (uint32_t source = IN_PLACE; source < SOURCES; source++)
                in_row += tsr_rect_area(
                    tsr_rect_intersect(schedule.sources[source].layer.rect, (tsr_rect){0, y, WIDTH, y + 1}));
            above[y + 1] = above[y] + in_row, fullest_row = TSR_MAX(fullest_row, in_row);
        }
        int32_t top = 0;
        for (const tsr_strip *strip = schedule.strips; strip < schedule.strips + schedule.strip_count; strip++) {
            assert_int_equal(strip->rect.top, top);
            assert_true(above[strip->rect.bottom] - above[top] <= above[HEIGHT] / most + fullest_row + 1);
            top = strip->rect.bottom;
        }
        assert_int_equal(top, HEIGHT);
        tsr_schedule_free(&schedule);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_may_arrive_in_any_order_with_any_kernels),
        cmocka_unit_test(layers_may_arrive_from_many_threads),
        cmocka_unit_test(strips_carry_equal_work_to_within_a_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
