/* Windows, walls, layouts and observers. Expected values are worked out from the texts and Equalizer's defaults. */
#include "tests/eqc/configs.h"

#define assert_numbers(actual, ...)                                                                                    \
    for (size_t at = 0; at < TSR_COUNT(((double[]){__VA_ARGS__})); at++)                                               \
    assert_float_equal((actual)[at], ((double[]){__VA_ARGS__})[at], 1e-5)

static void assert_wall(tsr_wall actual, tsr_wall wanted)
{
    for (int axis = 0; axis < 3; axis++) {
        assert_float_equal(actual.bottom_left[axis], wanted.bottom_left[axis], 1e-5);
        assert_float_equal(actual.bottom_right[axis], wanted.bottom_right[axis], 1e-5);
        assert_float_equal(actual.top_left[axis], wanted.top_left[axis], 1e-5);
    }
}

static void load_pipe(const char *globals, const char *pipe)
{
    char text[512];
    snprintf(text, sizeof text, "global { %s } " CONFIG("node { pipe { %s } } canvas { segment { channel \"\" } }"),
             globals, pipe);
    load(text);
}

static void a_segment_has_the_pixels_of_its_channel(void **state)
{
    (void)state;
    static const struct {
        const char *globals, *pipe;
        int width, height, left, top; /* a left of -1: it has no position */
    } cases[] = {
        {"", "window { channel {} }", 1920, 1200, -1, 0},
        {"", "window { viewport [ .25 .25 .5 .5 ] channel {} }", 960, 600, 480, 300},
        {"", "window { viewport [ 10 20 300 200 ] channel { viewport [ .5 0 .5 .25 ] } }", 150, 50, 160, 170},
        {"", "window { viewport [ 10 20 300 200 ] channel { viewport [ 5 5 40 30 ] } }", 40, 30, 15, 185},
        {"", "viewport [ 100 0 800 600 ] window { viewport [ .5 0 .5 1 ] channel {} }", 400, 600, 500, 0},
        {"", "window { viewport [ 0 0 64 64 ] attributes { hint_drawable FBO } channel {} }", 64, 64, -1, 0},
        {"EQ_WINDOW_IATTR_HINT_FULLSCREEN ON", "window { viewport [ 0 0 64 64 ] channel {} }", 1920, 1200, -1, 0},
        {"EQ_WINDOW_IATTR_HINT_FULLSCREEN 1",
         "window { viewport [ 1 2 64 64 ] attributes { hint_fullscreen OFF } attributes {} channel {} }", 64, 64, 1, 2},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++) {
        load_pipe(cases[index].globals, cases[index].pipe);
        assert_int_equal(segment(0).width, cases[index].width);
        assert_int_equal(segment(0).height, cases[index].height);
        assert_int_equal(segment(0).has_position ? segment(0).position[0] : -1, cases[index].left);
        assert_int_equal(segment(0).position[1], cases[index].top);
    }
}

static void windows_at_one_position_on_different_screens_get_none(void **state)
{
    (void)state;
    load(CONFIG(WINDOW "node { pipe { window { viewport [ 0 0 9 9 ] channel { name \"c\" } } } } "
                       "canvas { segment { channel \"a\" } segment { channel \"c\" } }"));
    assert_false(segment(0).has_position || segment(1).has_position);
}

static void a_segments_wall_is_its_own_or_else_the_canvas_or_the_compounds(void **state)
{
    (void)state;
    static const struct {
        const char *canvas, *segment, *compound;
        tsr_wall wall;
    } cases[] = {
        {"", "", "", {{-.8, -.5, -1}, {.8, -.5, -1}, {-.8, .5, -1}}},
        {"projection {}", "", "", {{-.8, -.5, -1}, {.8, -.5, -1}, {-.8, .5, -1}}},
        {"wall {}", "viewport [ .5 0 .5 .25 ]", "", {{0, -.5, -1}, {.8, -.5, -1}, {0, -.25, -1}}},
        {"wall {}",
         "viewport [ .5 0 .5 .25 ] wall { top_left [ -.8 2 -1 ] }",
         "",
         {{-.8, -.5, -1}, {.8, -.5, -1}, {-.8, 2, -1}}},
        {"wall {}", "", "wall { top_left [ -.8 2 -1 ] }", {{-.8, -.5, -1}, {.8, -.5, -1}, {-.8, .5, -1}}},
        {"", "", "wall { top_left [ -.8 2 -1 ] }", {{-.8, -.5, -1}, {.8, -.5, -1}, {-.8, 2, -1}}},
        /* A heading turns to the left, a pitch up, and a roll anticlockwise. */
        {"",
         "projection { fov [ 90 90 ] distance 2 origin [ 0 1 0 ] hpr [ 90 0 0 ] }",
         "",
         {{-2, -1, 2}, {-2, -1, -2}, {-2, 3, 2}}},
        {"", "projection { fov [ 90 90 ] hpr [ 90 90 0 ] }", "", {{-1, 1, 1}, {-1, 1, -1}, {1, 1, 1}}},
        {"", "projection { fov [ 90 90 ] hpr [ 0 0 90 ] }", "", {{1, -1, -1}, {1, 1, -1}, {-1, -1, -1}}},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++) {
        char text[768];
        snprintf(
            text, sizeof text,
            CONFIG(
                WINDOW
                "layout { view {} } canvas { layout 0 %s segment { channel \"a\" %s } } compound { channel ( ) %s }"),
            cases[index].canvas, cases[index].segment, cases[index].compound);
        load(text);
        assert_wall(segment(0).wall, cases[index].wall);
    }
}

static void places_are_counted_from_the_top(void **state)
{
    (void)state;
    load(CONFIG(WINDOW "layout { view { viewport [ .1 .2 .3 .4 ] } } "
                       "canvas { layout 0 segment { channel \"a\" viewport [ .6667 0 .3334 .25 ] } }"));
    assert_numbers(view(0, 0).place, .1, .4, .3, .4);
    assert_numbers(segment(0).place, .6667, .75, .3333, .25);
}

static void each_canvas_keeps_its_first_layout_unless_it_lists_the_chosen(void **state)
{
    (void)state;
    load_path(SEEDS "room.eqc");
    static const struct {
        const char *name, *canvases; /* of its views */
    } wanted[] = {{"default", "011"}, {"one", "01"}, {"two", "0011"}, {"OFF", "11"}};
    assert_int_equal(counts().layout_count, TSR_COUNT(wanted));
    for (uint32_t index = 0; index < TSR_COUNT(wanted); index++) {
        assert_string_equal(layout(index).name, wanted[index].name);
        assert_int_equal(layout(index).view_count, strlen(wanted[index].canvases));
        for (uint32_t at = 0; wanted[index].canvases[at]; at++)
            assert_int_equal(view(index, at).canvas, wanted[index].canvases[at] - '0');
    }
    assert_string_equal(view(2, 1).name, "b");
    assert_wall(view(2, 0).wall, (tsr_wall){{-.8, -.5, -1}, {.8, -.5, -1}, {-.8, .5, -1}});
}

static void observers_have_their_eyes_and_focus(void **state)
{
    (void)state;
    load_path(SEEDS "room.eqc");
    assert_numbers(observer(0).right_eye, .03, 0, 0);
    assert_numbers(observer(1).left_eye, -.035, 0, 0);
    assert_true(observer(0).focus_distance == 2 && observer(1).focus_distance == 0);
    assert_true(view(2, 0).untracked && !view(2, 1).untracked && view(2, 1).observer == 1);
    assert_true(segment(3).on_head && !segment(2).on_head);

    load(CONFIG(ONE_SEGMENT));
    assert_numbers(observer(0).left_eye, -.025, 0, 0);
    assert_false(view(0, 0).untracked);
    load(CONFIG(ONE_SEGMENT "observer { eye_base 0 focus_distance 3 }"));
    assert_numbers(observer(0).left_eye, 0, 0, 0);
    assert_true(observer(0).focus_distance == 0);
}

static void a_monitor_joins_the_canvas_that_it_watches(void **state)
{
    (void)state;
    load_path(SEEDS "room.eqc");
    assert_int_equal(counts().canvas_count, 2);
    assert_true(segment(4).is_monitor && segment(4).canvas == 0);
    assert_string_equal(segment(4).name, "watch");
}

static void stereo_depends_on_the_layout(void **state)
{
    (void)state;
    load_path(SEEDS "room.eqc");
    assert_int_equal(wishes(0).stereo, TSR_STEREO_ANAGLYPH);
    assert_true(!view(0, 0).mono && view(0, 1).mono);
    assert_int_equal(wishes(2).stereo, TSR_MONO);
    assert_false(view(2, 0).mono);
    assert_true(segment(0).eye == TSR_EYE_LEFT && segment(1).eye == TSR_EYE_BOTH);

#define IN_STEREO WINDOW "layout { view { mode STEREO } } canvas { layout 0 segment { channel \"a\" } } "
    load("global { EQ_COMPOUND_IATTR_STEREO_MODE QUAD } " CONFIG(IN_STEREO));
    assert_int_equal(wishes(0).stereo, TSR_STEREO_SEPARATE);
    load("global { EQ_COMPOUND_IATTR_STEREO_MODE QUAD } " CONFIG(
        IN_STEREO "compound { attributes { stereo_mode ANAGLYPH } compound { channel () } }"));
    assert_int_equal(wishes(0).stereo, TSR_STEREO_ANAGLYPH);
    load(CONFIG(IN_STEREO "compound { channel () eye [ RIGHT CYCLOP ] }"));
    assert_true(wishes(0).stereo == TSR_STEREO_SEPARATE && segment(0).eye == TSR_EYE_RIGHT);
}

static void compounds_are_the_segments_of_a_file_without_canvases(void **state)
{
    (void)state;
    load_path(SEEDS "without_canvases.eqc");
    assert_true(counts().segment_count == 2 && counts().canvas_count == 1);
    assert_wall(segment(1).wall, (tsr_wall){{0, -1, -3}, {2, -1, -3}, {0, 1, -3}});
    assert_int_equal(view(0, 0).split_count, 1);
    assert_int_equal(wishes(0).stereo, TSR_STEREO_ANAGLYPH);
}

#define TEN "0123456789"
#define SIXTY TEN TEN TEN TEN TEN TEN

static void names_are_unique_and_safe_in_a_files_name(void **state)
{
    (void)state;
    static const char *const names[][2] = {{"", "a"},
                                           {"a-3", "a-3"},
                                           {"a", "a-4"},
                                           {"../x\\y\tz", "_._x_y_z"},
                                           {"Wand Süd", "Wand Süd"},
                                           {SIXTY "12ü", SIXTY "12"},
                                           {SIXTY "12ü", SIXTY "1-7"}};
    contents file = {0};
    put_text(&file, "server { config { " WINDOW "layout { name \"1\" } layout {} canvas { layout 0 layout 1 ");
    for (size_t index = 0; index < TSR_COUNT(names); index++)
        put_text(&file, "segment { name \"%s\" channel \"a\" } ", names[index][0]);
    put_text(&file, "} } }");
    load(file.bytes);
    contents_free(&file);
    for (uint32_t index = 0; index < TSR_COUNT(names); index++)
        assert_string_equal(segment(index).name, names[index][1]);
    assert_string_equal(layout(1).name, "1-2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_segment_has_the_pixels_of_its_channel),
        cmocka_unit_test(windows_at_one_position_on_different_screens_get_none),
        cmocka_unit_test(a_segments_wall_is_its_own_or_else_the_canvas_or_the_compounds),
        cmocka_unit_test(places_are_counted_from_the_top),
        cmocka_unit_test(each_canvas_keeps_its_first_layout_unless_it_lists_the_chosen),
        cmocka_unit_test(observers_have_their_eyes_and_focus),
        cmocka_unit_test(a_monitor_joins_the_canvas_that_it_watches),
        cmocka_unit_test(stereo_depends_on_the_layout),
        cmocka_unit_test(compounds_are_the_segments_of_a_file_without_canvases),
        cmocka_unit_test(names_are_unique_and_safe_in_a_files_name),
    };
    return RUN_WITH_CONFIGS(tests);
}
