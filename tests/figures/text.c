/* An application's own line of text. */
#include "tests/support/test.h"

#include "base/maths.h"

#include <string.h>

enum { WIDTH = 240, HEIGHT = 120 };

static tsr_color pixels[HEIGHT][WIDTH];

/* Returns the columns that were measured, and gives the left, top, right and bottom of the ink. */
static uint32_t draw(const tsr_text_desc *desc, int ink[4])
{
    uint32_t columns = 0;
    if (tsr_text_measure(desc, &columns, NULL) == TSR_ERROR_UNSUPPORTED) {
        print_message("skipped: this build has no font\n");
        skip();
    }
    memset(pixels, 0, sizeof pixels);
    assert_ok(tsr_text_draw(desc, &pixels[0][0], WIDTH, HEIGHT, &error));
    ink[0] = WIDTH, ink[1] = HEIGHT, ink[2] = ink[3] = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            if (pixels[y][x].alpha > 127) {
                ink[0] = TSR_MIN(ink[0], x), ink[1] = TSR_MIN(ink[1], y);
                ink[2] = TSR_MAX(ink[2], x + 1), ink[3] = TSR_MAX(ink[3], y + 1);
            }
    return columns;
}

/* DejaVu Sans has 2048 units to the em. Its H is 1493 high and 1540 wide, with 201 to spare at each side. */
static void a_letter_stands_on_the_baseline_at_its_size(void **state)
{
    (void)state;
    int ink[4];
    const tsr_text_desc desc = {TSR_DESC(tsr_text_desc), "H", .em_pixels = 102.4, .x = 20, .y = 100,
                                .color = {.green = 200}};
    assert_in_range(draw(&desc, ink), 77, 78);
    assert_memory_equal(ink, ((int[]){30, 25, 87, 100}), sizeof ink);
    assert_memory_equal(&pixels[90][33], (&(tsr_color){0, 200, 0, 255}), sizeof(tsr_color));
}

static void long_text_is_cut_short_and_any_place_is_safe(void **state)
{
    (void)state;
    int ink[4];
    tsr_text_desc desc = {TSR_DESC(tsr_text_desc), "far too long for its room \xff\xc3", .y = 50, .most_columns = 90};
    assert_in_range(draw(&desc, ink), 70, 90);
    assert_in_range(ink[2], 60, 90);
    const int32_t places[] = {INT32_MIN, -30, 3, HEIGHT + 3, WIDTH - 3, INT32_MAX};
    for (size_t index = 0; index < 36; index++) {
        desc.x = places[index % 6], desc.y = places[index / 6];
        draw(&desc, ink);
        assert_true(ink[2] == 0 || (desc.y > 0 && desc.y < WIDTH - 3 && desc.x >= -30 && desc.x < WIDTH));
    }
    desc = (tsr_text_desc){TSR_DESC(tsr_text_desc), "@&\xe2\x98\x83\xe2\x9d\x81\xe2\x96\x92",
                           .em_pixels = TSR_MAX_EM_PIXELS, .y = 200};
    draw(&desc, ink);
    desc.em_pixels = NAN;
    assert_int_equal(tsr_text_measure(&desc, &(uint32_t){0}, NULL), TSR_ERROR_ARGUMENT);
    desc.em_pixels = 0, desc.text = NULL;
    assert_int_equal(tsr_text_draw(&desc, &pixels[0][0], WIDTH, HEIGHT, NULL), TSR_ERROR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_letter_stands_on_the_baseline_at_its_size),
        cmocka_unit_test(long_text_is_cut_short_and_any_place_is_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
