/* Merging and resolving: the kernels, and the executor under every schedule, against a pixel-by-pixel answer. */
#include "composite/schedule.h"
#include "tests/support/test.h"

#include <pthread.h>
#include <string.h>
#include <tessera/composite.h>

enum {
    WIDTH = 27,
    HEIGHT = 13,
    PIXELS = WIDTH * HEIGHT,
    SAMPLES = 4,
    IN_PLACE = 4,
    MOST = 38,
    THREADS = 3,
    ROUNDS = 24
};

typedef struct planes {
    uint32_t color[SAMPLES * PIXELS], id[SAMPLES * PIXELS];
    float key[SAMPLES * PIXELS];
} planes;

static const tsr_rect all = {0, 0, WIDTH, HEIGHT};
static planes drawn[MOST], layers[MOST], target;
static tsr_rect drawn_rects[MOST];
static tsr_schedule schedule;
static uint32_t order[MOST];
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
static void fill(planes *self, uint64_t *seed, bool premultiplied)
{
    for (uint32_t i = 0; i < schedule.target.layer.samples * PIXELS; i++) {
        const float distance = (float)random_below(seed, 4);
        self->key[i] = distance == 0 ? TSR_NO_KEY : schedule.target.orthographic ? -distance : 1 / distance;
        self->id[i] = distance == 0 ? TSR_NO_ID : random_below(seed, TSR_NO_ID);
        self->color[i] = distance == 0 ? 0 : (uint32_t)random_bits(seed) | 1U << 24;
        uint8_t *bytes = (uint8_t *)&self->color[i];
        for (int channel = 0; premultiplied && channel < 3; channel++)
            bytes[channel] = (uint8_t)(bytes[channel] * bytes[3] / 255);
    }
}

static tsr_rect random_rect(uint64_t *seed, tsr_rect rect)
{
    if (random_below(seed, 2))
        return rect;
    rect.left += (int32_t)random_below(seed, (uint32_t)tsr_rect_width(rect));
    rect.top += (int32_t)random_below(seed, (uint32_t)tsr_rect_height(rect));
    rect.right -= (int32_t)random_below(seed, (uint32_t)tsr_rect_width(rect));
    rect.bottom -= (int32_t)random_below(seed, (uint32_t)tsr_rect_height(rect));
    return rect;
}

static void add_layer(uint32_t index, uint64_t *seed, bool covers, bool blended)
{
    const uint32_t samples = schedule.target.layer.samples;
    tsr_source *source = &schedule.sources[index];
    *source = (tsr_source){.layer = layer_of(&layers[index], samples, random_rect(seed, all)),
                           .covers = covers,
                           .blended = blended,
                           .is_margin = !random_below(seed, 4)};
    if (!random_below(seed, 4))
        source->subset = (tsr_subset){2, (int32_t)random_below(seed, 3), {samples / 4, samples / 4}};
    drawn_rects[index] = random_below(seed, 8) ? random_rect(seed, source->layer.rect) : (tsr_rect){0};
}

/* The round decides the operator: the depth test, covering, blending, or blending after the depth test. */
static void make_sources(uint32_t round, tsr_isa isa, uint32_t count)
{
    uint64_t seed = round;
    const uint32_t samples = 1U << round % 3, first_blended = round % 4 < 2    ? count
                                                              : round % 4 == 2 ? IN_PLACE
                                                                               : (IN_PLACE + count) / 2;
    schedule.target = (tsr_target){.layer = layer_of(&target, samples, all),
                                   .kernels = &tsr_composite_kernel_tables[isa],
                                   .wants_depth = true,
                                   .orthographic = round / 4 % 2};
    schedule.sources = tsr_alloc(count, sizeof(tsr_source), NULL), schedule.source_count = count;
    static const tsr_rect windows[IN_PLACE] = {
        {0, 0, 20, HEIGHT}, {20, 0, WIDTH, HEIGHT}, {20, 0, WIDTH, 9}, {20, 9, WIDTH, HEIGHT}};
    memset(&target, 0x7f, sizeof target);
    for (uint32_t i = 0; i < count; i++) {
        memset(&layers[i], 0x7f, sizeof target);
        fill(&drawn[i], &seed, i >= first_blended);
        if (i < IN_PLACE)
            schedule.sources[i] = (tsr_source){.layer = layer_of(&target, samples, drawn_rects[i] = windows[i]),
                                               .subset = {.row_gap = i > 0, .row_phase = i > 1},
                                               .in_place = true};
        else
            add_layer(i, &seed, round % 4 == 1, i >= first_blended);
        const uint32_t place = random_below(&seed, i + 1);
        order[i] = order[place], order[place] = i;
    }
    next_source = 0;
    finished_strips = 0;
}

static bool has(uint32_t source, uint32_t at)
{
    const int32_t x = (int32_t)(at % WIDTH), y = (int32_t)(at % PIXELS / WIDTH);
    return tsr_rect_contains(drawn_rects[source], (tsr_rect){x, y, x + 1, y + 1}) &&
           tsr_subset_has(schedule.sources[source].subset, y, at / PIXELS, schedule.target.layer.samples);
}

static void *work(void *unused)
{
    for (uint32_t place; (place = next_source++) < schedule.source_count;) {
        const uint32_t source = order[place];
        planes *into = source < IN_PLACE ? &target : &layers[source];
        for (uint32_t i = 0; i < schedule.target.layer.samples * PIXELS; i++)
            if (has(source, i))
                into->color[i] = drawn[source].color[i], into->key[i] = drawn[source].key[i],
                into->id[i] = drawn[source].id[i];
        tsr_schedule_publish(&schedule, source, drawn_rects[source]);
        for (uint32_t strip = 0; strip < schedule.strip_count; strip++)
            finished_strips += tsr_schedule_advance(&schedule, strip, 0);
    }
    return unused;
}

static const planes *winner_at(uint32_t at)
{
    const planes *best = NULL;
    for (uint32_t source = 0; source < schedule.source_count && !schedule.sources[source].blended; source++) {
        const planes *other = &drawn[source];
        if (has(source, at) && (!best || (schedule.sources[source].covers
                                              ? other->color[at] != 0
                                              : other->key[at] > best->key[at] ||
                                                    (other->key[at] == best->key[at] && other->id[at] < best->id[at]))))
            best = other;
    }
    return best ? best : drawn;
}

/* Premultiplied, from 0 to 255. */
static void add_sample(uint32_t at, double sums[4])
{
    const uint8_t *lowest = (const uint8_t *)&winner_at(at)->color[at];
    for (int channel = 0; channel < 4; channel++) {
        double value = lowest[3] * (channel < 3 ? lowest[channel] / 255.0 : 1);
        for (uint32_t source = 0; source < schedule.source_count; source++) {
            const uint8_t *upper = (const uint8_t *)&drawn[source].color[at];
            if (schedule.sources[source].blended && has(source, at))
                value = upper[channel] + (1 - upper[3] / 255.0) * value;
        }
        sums[channel] += value;
    }
}

/* Blended samples are rounded before they are averaged, and their alphas weigh them. */
static void check_pixel(uint32_t pixel)
{
    const uint32_t samples = schedule.target.layer.samples;
    const bool blends = schedule.sources[schedule.source_count - 1].blended;
    const planes *first = winner_at(pixel);
    const float key = first->key[pixel];
    assert_int_equal(target.id[pixel], first->id[pixel]);
    assert_true(target.key[pixel] == (key == TSR_NO_KEY ? INFINITY : schedule.target.orthographic ? -key : 1 / key));
    double sums[4] = {0};
    for (uint32_t at = pixel; at < samples * PIXELS; at += PIXELS)
        add_sample(at, sums);
    const double tolerance = blends && samples > 1 ? 1.01 + 128.0 * samples / sums[3] : blends ? 0.51 : 0.500001;
    const uint8_t *result = (const uint8_t *)&target.color[pixel];
    for (int channel = sums[3] > 0 ? 0 : 3; channel < 4; channel++)
        assert_true(fabs(result[channel] - sums[channel] / (channel < 3 ? sums[3] / 255 : samples)) <= tolerance);
}

static void composite(const char *name, uint32_t round, tsr_isa isa, int helpers)
{
    static const uint32_t layer_counts[] = {1, 2, 4, 6, 7, 11, MOST - IN_PLACE};
    tsr_schedule_choice choice;
    assert_ok(tsr_schedule_parse(name, &choice, &error));
    make_sources(round, isa, IN_PLACE + layer_counts[round % TSR_COUNT(layer_counts)]);
    assert_ok(tsr_schedule_make(&schedule, choice, 1 + round * 7 % 33, &error));
    for (uint32_t i = 0; i < schedule.partial_count; i++)
        schedule.partials[i].scratch = tsr_alloc(tsr_partial_words(&schedule, &schedule.partials[i]) + 1, 4, NULL);
    for (uint32_t i = 0; i < schedule.partial_count; i++)
        memset(schedule.partials[i].scratch, 0x7f, 4 * tsr_partial_words(&schedule, &schedule.partials[i]));
    pthread_t threads[THREADS];
    for (int i = 0; i < helpers; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, work, NULL), 0);
    work(NULL);
    for (int i = 0; i < helpers; i++)
        pthread_join(threads[i], NULL);
    assert_int_equal(finished_strips, schedule.strip_count);
    for (uint32_t i = 0; i < schedule.partial_count; i++)
        tsr_free(schedule.partials[i].scratch);
}

static void layers_may_arrive_in_any_order_from_many_threads(void **state)
{
    (void)state;
    for (size_t i = 0; tsr_schedule_name(i); i++)
        for (uint32_t round = 12 * (uint32_t)i; round < 12 * (i + 1); round++) {
            composite(tsr_schedule_name(i), round, TSR_ISA_scalar, round % 5 < 2 ? THREADS : 0);
            for (uint32_t pixel = 0; pixel < PIXELS; pixel++)
                check_pixel(pixel);
            tsr_schedule_free(&schedule);
        }
}

static void all_kernels_give_the_bits_of_the_scalar_ones(void **state)
{
    (void)state;
    static planes expected;
    for (uint32_t round = 0; round < ROUNDS; round++)
        for (tsr_isa isa = 0; isa < TSR_ISA_COUNT; isa++) {
            if (!tsr_isa_usable(tsr_isa_name(isa))) {
                if (!round)
                    print_message("skipped %s, which this CPU lacks\n", tsr_isa_name(isa));
                continue;
            }
            composite(tsr_schedule_name(round / 4), round, isa, 0);
            expected = isa == TSR_ISA_scalar ? target : expected;
            assert_memory_equal(&target, &expected, sizeof target);
            tsr_schedule_free(&schedule);
        }
}

static void strips_of_direct_send_carry_equal_work_to_within_a_row(void **state)
{
    (void)state;
    for (uint32_t most = 1; most <= 12; most++) {
        make_sources(most, TSR_ISA_scalar, 13);
        schedule.target.wants_depth = false, schedule.target.layer.samples = 1;
        assert_ok(tsr_schedule_make(&schedule, (tsr_schedule_choice){.kind = &tsr_direct_send}, most, &error));
        assert_in_range(schedule.strip_count, 1, most);
        size_t above[HEIGHT + 1] = {0}, fullest_row = 0;
        for (int32_t y = 0; y < HEIGHT; y++) {
            size_t in_row = 0;
            for (uint32_t source = IN_PLACE; source < schedule.source_count; source++)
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

/* Each of these narrow layers would make a stream's partial result wider by a column of a poster. */
static void scratch_stays_within_the_layers_size_and_128_mib(void **state)
{
    (void)state;
    enum { COUNT = 4096, SIDE = 2 * COUNT };
    for (size_t kind = 1; tsr_schedule_name(kind); kind++) {
        tsr_schedule_choice choice;
        assert_ok(tsr_schedule_parse(tsr_schedule_name(kind), &choice, &error));
        schedule.target = (tsr_target){.layer = {.rect = {0, 0, SIDE, 8}, .samples = 16}};
        schedule.sources = tsr_alloc(COUNT, sizeof(tsr_source), NULL), schedule.source_count = COUNT;
        for (int32_t i = 0; i < COUNT; i++)
            schedule.sources[i] = (tsr_source){.layer.rect = {2 * i, 0, i ? 2 * i + 1 : SIDE, 8}, .in_place = !i};
        assert_ok(tsr_schedule_make(&schedule, choice, COUNT, &error));
        size_t words = 0;
        for (uint32_t i = 0; i < schedule.partial_count; i++)
            words += tsr_partial_words(&schedule, &schedule.partials[i]);
        assert_true(words <= (size_t)COUNT * 8 * 16 + (32 << 20) && schedule.participant_count > 1);
        tsr_schedule_free(&schedule);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_may_arrive_in_any_order_from_many_threads),
        cmocka_unit_test(all_kernels_give_the_bits_of_the_scalar_ones),
        cmocka_unit_test(strips_of_direct_send_carry_equal_work_to_within_a_row),
        cmocka_unit_test(scratch_stays_within_the_layers_size_and_128_mib),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
