/* The colour bar's pixels. */
#include "tests/support/faults.h"
#include "tests/support/test.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>
#include <tessera/figure.h>

enum { WIDTH = 401, HEIGHT = 303, PIXELS = WIDTH * HEIGHT };

static const tsr_color red_to_blue[] = {{255, 0, 0, 255}, {0, 0, 255, 255}};
static tsr_color first[PIXELS], second[PIXELS];

static tsr_color_bar_desc usual_bar(void)
{
    const tsr_color_bar_desc desc = {TSR_DESC(tsr_color_bar_desc), WIDTH, HEIGHT, red_to_blue, 2, {-2e-7, 5e-7},
                                     .title = "θ (°C m⁻²)"};
    tsr_error error;
    if (tsr_color_bar_measure(&desc, &(uint32_t){0}, &error) == TSR_ERROR_UNSUPPORTED) {
        assert_non_null(strstr(error.message, "install"));
        print_message("skipped: %s\n", error.message);
        skip();
    }
    return desc;
}

static void draw_over(tsr_color behind, const tsr_color_bar_desc *desc, tsr_color *pixels)
{
    for (size_t i = 0; i < (size_t)desc->picture_width * desc->picture_height; i++)
        pixels[i] = behind;
    assert_ok(tsr_color_bar_draw(desc, pixels, 0, desc->picture_height, &error));
}

static void any_size_and_title_stay_in_their_columns_in_any_bands(void **state)
{
    (void)state;
    uint64_t seed = 3;
    tsr_color_bar_desc desc = usual_bar();
    for (int round = 0; round < 60; round++) {
        const uint32_t width = desc.picture_width = 1 + random_below(&seed, round % 4 ? WIDTH : 9);
        const uint32_t height = desc.picture_height = 1 + random_below(&seed, round % 5 ? HEIGHT : 9);
        char title[600] = {0};
        for (uint32_t i = random_below(&seed, round % 2 ? 20 : sizeof title); i--;)
            title[i] = (char)(1 + random_below(&seed, 255));
        desc.title = title;
        uint32_t columns;
        assert_ok(tsr_color_bar_measure(&desc, &columns, &error));
        assert_in_range(columns, 0, width / 2);
        draw_over((tsr_color){0}, &desc, first);
        memset(second, 0, sizeof second);
        for (uint32_t y = 0, rows; y < height; y += rows) {
            rows = 1 + random_below(&seed, TSR_MIN(height - y, 60U));
            assert_ok(tsr_color_bar_draw(&desc, second + (size_t)y * width, y, rows, &error));
        }
        assert_memory_equal(first, second, sizeof *first * width * height);
        for (size_t i = 0; i < (size_t)width * height; i++)
            assert_true(i % width >= width - columns || !first[i].alpha);
    }
}

static void colours_rise_evenly_toward_the_greater_limit(void **state)
{
    (void)state;
    tsr_color_bar_desc desc = usual_bar();
    for (int reversed = 0; reversed < 2; reversed++) {
        desc.range[0] = reversed, desc.range[1] = !reversed;
        draw_over((tsr_color){0}, &desc, first);
        const tsr_color *top = first, *end;
        while (top->red + top->blue == 0)
            top++;
        for (end = top; end->red + end->blue;)
            end += WIDTH;
        assert_in_range((end - top) / WIDTH, HEIGHT / 2, HEIGHT);
        for (const tsr_color *at = top; at < end; at += WIDTH)
            assert_true(fabs((reversed ? at->blue : at->red) -
                             255 * ((double)(at - top) + WIDTH / 2.0) / (double)(end - top)) <= 0.5001);
    }
}

static void ink_suits_the_background_and_has_straight_alpha(void **state)
{
    (void)state;
    tsr_color_bar_desc desc = usual_bar();
    for (int dark = 0; dark < 2; dark++) {
        const int level = dark ? 40 : 200, ink = dark ? 255 : 0;
        desc.background = (tsr_color){(uint8_t)level, (uint8_t)level, (uint8_t)level, 255};
        draw_over((tsr_color){0}, &desc, first);
        draw_over(desc.background, &desc, second);
        size_t edges = 0;
        for (size_t i = 0; i < PIXELS; i++) {
            if (!first[i].alpha || first[i].alpha == 255)
                continue;
            edges++;
            assert_int_equal(first[i].green, ink);
            assert_int_equal(second[i].green, lround(level + (ink - level) * first[i].alpha / 255.0));
            assert_int_equal(second[i].alpha, 255);
        }
        assert_true(edges > 200);
    }
}

static bool look_alike(const char *one, const char *other)
{
    tsr_color_bar_desc desc = usual_bar();
    desc.title = one, draw_over((tsr_color){0}, &desc, first);
    desc.title = other, draw_over((tsr_color){0}, &desc, second);
    return !memcmp(first, second, sizeof first);
}

static void titles_are_utf8(void **state)
{
    (void)state;
    static const char *const bad[] = {
        "\xff", "\x80", "\xc3", "\xe2\x81", "\xc1\x81", "\xed\xa0\x80", "\xf4\x90\x80\x80"};
    for (size_t i = 0; i < TSR_COUNT(bad); i++)
        assert_true(look_alike(bad[i], "\ufffd"));
    assert_false(look_alike("ω", "\ufffd") || look_alike("°", "\ufffd") || look_alike("⁻", "\ufffd"));
    assert_true(look_alike("a\nb", "a b") && look_alike("", NULL));
}

static void a_poster_has_the_same_layout(void **state)
{
    (void)state;
    tsr_color_bar_desc desc = usual_bar();
    uint32_t small, large;
    desc.picture_width = desc.picture_height = 1024, desc.title = "@☃❄⁂"; /* intricate glyphs */
    assert_ok(tsr_color_bar_measure(&desc, &small, &error));
    desc.picture_width = desc.picture_height = TSR_MAX_PICTURE_SIDE;
    assert_ok(tsr_color_bar_measure(&desc, &large, &error));
    assert_in_range(large, 32 * small - 17, 32 * small + 17);
    size_t inked = 0;
    for (uint32_t y = 15000; y < 18000; y += 400) {
        memset(first, 0, sizeof first);
        assert_ok(tsr_color_bar_draw(&desc, first, y, 1, &error));
        for (uint32_t x = TSR_MAX_PICTURE_SIDE - large / 3; x < TSR_MAX_PICTURE_SIDE; x++)
            inked += first[x].alpha == 255;
    }
    assert_true(inked > 100);
}

static void misuse_and_a_lack_of_memory_are_reported(void **state)
{
    (void)state;
    const tsr_color_bar_desc good = usual_bar();
    tsr_color_bar_desc bad[] = {good, good, good, good, good, good};
    bad[0].colors = NULL, bad[1].color_count = 0, bad[2].range[1] = NAN, bad[3].logarithmic = true;
    bad[4].picture_width = 0, bad[5].struct_size = 0;
    for (size_t i = 0; i < TSR_COUNT(bad); i++)
        assert_int_equal(tsr_color_bar_draw(&bad[i], first, 0, 1, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_color_bar_draw(&good, first, 2, UINT32_MAX, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_color_bar_draw(&good, NULL, 0, 1, NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_color_bar_measure(&good, NULL, NULL), TSR_ERROR_ARGUMENT);
    const long before = requests_made();
    draw_over((tsr_color){0}, &good, first);
    for (long request = requests_made() - before; request; request--) {
        fail_request(requests_made() + request);
        assert_int_equal(tsr_color_bar_draw(&good, first, 0, HEIGHT, NULL), TSR_ERROR_MEMORY);
        assert_int_equal(resources_held(), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_size_and_title_stay_in_their_columns_in_any_bands),
        cmocka_unit_test(colours_rise_evenly_toward_the_greater_limit),
        cmocka_unit_test(ink_suits_the_background_and_has_straight_alpha),
        cmocka_unit_test(titles_are_utf8),
        cmocka_unit_test(a_poster_has_the_same_layout),
        cmocka_unit_test(misuse_and_a_lack_of_memory_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
