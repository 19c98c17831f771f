/* Stereo, a display's segments, its layouts and its observer. */
#include "tests/viewer/hands.h"

#include "tools/viewer/insides.h"

#include <string.h>

#define FACE_ON "square.vtk --eye 0,0,4 --target 0,0,0 --light none --color black"

static const char *chosen(hands *user, choice_kind kind)
{
    const viewer_choice *offer = &controller_get_state(user->viewer)->choices[kind];
    return offer->names[offer->current];
}

static void start_segments(hands *user, const char *line)
{
    write_square("square.vtk", 1);
    start_viewer(user, line);
    assert_int_equal(user->picture->screen_count, 1);
    assert_non_null(controller_use_segments(user->viewer));
    give(user, (viewer_input){.kind = INPUT_REFRESH});
    assert_int_equal(final_picture(user)->screen_count, 2);
}

static void stereo_switches_while_running_and_has_its_own_split(void **state)
{
    hands *user = *state;
    write_square("square.vtk", 1);
    start_viewer(user, FACE_ON " --size 160x80 --fov 90 --mode sort-first:3 --stereo-mode eye");
    const uint64_t mono = hash_of(user->picture->screens);
    tap(user, "3");
    assert_string_equal(chosen(user, CHOICE_STEREO), "anaglyph");
    assert_string_equal(chosen(user, CHOICE_SPLIT), "eye");
    expect_outline(final_picture(user)->screens, 7 / 16., 3 / 8., 9 / 16., 5 / 8.); /* no parallax at the target */
    tap(user, "3"), tap(user, "j");
    expect_outline(final_picture(user)->screens, 3 / 16., 3 / 8., 13 / 16., 5 / 8.);
    tap(user, "3");
    assert_string_equal(chosen(user, CHOICE_SPLIT), "sort-first:3");
    assert_int_equal(hash_of(final_picture(user)->screens), mono);
    assert_int_equal(user->viewer->stats.parts, 3);

    tap(user, "3"), tap(user, "3");
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .x = 125.5 / 160, .y = 32.5 / 80});
    assert_true(tsr_length(tsr_subtract(user->viewer->table.target, (tsr_vec3){0.55, 0.75, 0})) < 1e-4);
}

static void input_on_any_segment_moves_all(void **state)
{
    hands *user = *state;
    start_segments(user, FACE_ON " --wall 2x1 --size 80x80 --fov 90");
    expect_outline(&user->picture->screens[0], 7 / 8., 3 / 8., 1, 5 / 8.);
    expect_outline(&user->picture->screens[1], 0, 3 / 8., 1 / 8., 5 / 8.);
    give(user, (viewer_input){INPUT_PRESS, .screen = 1, .x = 0.5, .y = 0.5, .button = BUTTON_MIDDLE});
    give(user, (viewer_input){INPUT_MOVE, .screen = 1, .x = 0.5, .y = 0.75});
    expect_outline(&final_picture(user)->screens[0], 7 / 8., 5 / 8., 1, 7 / 8.);
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .screen = 1, .x = 5.5 / 80, .y = 52.5 / 80});
    assert_true(tsr_length(tsr_subtract(user->viewer->table.target, (tsr_vec3){0.55, 0.75, 0})) < 1e-4);
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .screen = 2, .x = 0.5, .y = 0.5});
    expect_message(user, "Nothing");

    tap(user, "p"), tap(user, "k");
    run_command("render square.vtk --light none --color black --wall 2x1 --size 80x80 --cameras square.vtk-cameras.txt "
                "-o w.png");
    expect_same_files("square.vtk-001.png", "w-r0c0.png");
    expect_same_files("square.vtk-002.png", "w-r0c1.png");
}

/* The wall has the middle half of the monitor's rows, so its 8 units are 80 pixels down from row 40. */
static void the_monitor_of_a_flat_wall_pans_and_centres(void **state)
{
    hands *user = *state;
    write_square("square.vtk", 1);
    start_viewer(user, FACE_ON " --wall 2x1 --size 80x80 --fov 90");
    give(user, (viewer_input){INPUT_SIZE, .width = 160, .height = 160});
    drag_between(user, BUTTON_MIDDLE, 0.5, 0.5, 0.5, 0.625);
    expect_outline(final_picture(user)->screens, 7 / 16., 9 / 16., 9 / 16., 11 / 16.);
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .x = 0.5, .y = 0.1});
    expect_message(user, "Cannot centre");
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .x = 85.5 / 160, .y = 92.5 / 160});
    assert_true(tsr_length(tsr_subtract(user->viewer->table.target, (tsr_vec3){0.55, 0.75, 0})) < 1e-4);
}

/* No frame is quick enough for this rate. */
static void a_moving_head_lowers_the_resolution(void **state)
{
    hands *user = *state;
    start_segments(user, FACE_ON " --wall 2x1 --size 80x80 --target-fps 1e6");
    give(user, (viewer_input){INPUT_KEY_DOWN, .key = "PageUp"});
    for (int frame = 0; frame < 9; frame++)
        next_picture(user), user->now_ms += 10;
    assert_true(user->viewer->stats.scale < 1);
}

/* The wall is 1.89 m away and 80 pixels to 3.78 m. What is twice as far moves half as much as the head does. */
static void what_is_behind_the_wall_follows_the_head(void **state)
{
    hands *user = *state;
    start_segments(user, "square.vtk --eye 0,0,4 --target 0,0,2 --wall 2x1 --size 80x80 --fov 90");
    give(user, (viewer_input){INPUT_KEY_DOWN, .key = "ArrowUp", .shift = true});
    for (int frame = 0; frame < 9; frame++)
        next_picture(user), user->now_ms += 232.5;
    give(user, (viewer_input){INPUT_KEY_UP, .key = "ArrowUp"});
    expect_message(user, "0.00, 0.9");
    expect_outline(&final_picture(user)->screens[1], 0, 2 / 8., 1 / 8., 4 / 8.);
    tap(user, "r");
    expect_outline(&final_picture(user)->screens[1], 0, 3 / 8., 1 / 8., 5 / 8.);
}

static void keys_switch_a_configs_layouts_and_replace_its_split(void **state)
{
    hands *user = *state;
    write_file("two.eqc", "%s",
               "server { config { appNode { pipe {\n"
               "  window { viewport [ 0 0 64 64 ] channel { name \"a\" } }\n"
               "  window { viewport [ 64 0 64 64 ] channel { name \"b\" } }\n"
               "  window { viewport [ 0 0 64 64 ] channel { name \"helper\" } } } }\n"
               "layout { name \"whole\" view { } } layout { name \"left\" view { viewport [ 0 0 .5 1 ] } }\n"
               "canvas { layout \"whole\" layout \"left\"\n"
               "  wall { bottom_left [ -2 -1 -1 ] bottom_right [ 2 -1 -1 ] top_left [ -2 1 -1 ] }\n"
               "  segment { channel \"a\" viewport [ 0 0 .5 1 ] } segment { channel \"b\" viewport [ .5 0 .5 1 ] } }\n"
               "compound { channel ( segment 0 layout \"whole\" view 0 ) compound { viewport [ 0 0 .5 1 ] }\n"
               "  compound { channel \"helper\" viewport [ .5 0 .5 1 ] outputframe { name \"f\" } } inputframe { name "
               "\"f\" } }\n"
               "} }\n");
    start_segments(user, FACE_ON " --config two.eqc");
    expect_outline(&user->picture->screens[1], 0, 3 / 8., 1 / 8., 5 / 8.);
    assert_non_null(strstr(chosen(user, CHOICE_SPLIT), "configured"));
    while (strcmp(chosen(user, CHOICE_SPLIT), "subpixel") != 0)
        tap(user, "J");
    expect_outline(&final_picture(user)->screens[1], 0, 3 / 8., 1 / 8., 5 / 8.);
    const tsr_frame_desc desc = describe_frame(user->viewer, QUALITY_FINAL);
    tsr_split_desc split = {TSR_DESC(tsr_split_desc)};
    assert_ok(tsr_display_get_split(desc.display->display, 0, 0, 0, &split, &error));
    assert_true(!split.mode && strcmp(desc.mode, "subpixel") == 0);
    tap(user, "l");
    assert_string_equal(chosen(user, CHOICE_LAYOUT), "left");
    assert_int_equal(color_at(&final_picture(user)->screens[1], 0.05, 0.5), 0xFFFFFF);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        viewer_test(stereo_switches_while_running_and_has_its_own_split),
        viewer_test(input_on_any_segment_moves_all),
        viewer_test(the_monitor_of_a_flat_wall_pans_and_centres),
        viewer_test(a_moving_head_lowers_the_resolution),
        viewer_test(what_is_behind_the_wall_follows_the_head),
        viewer_test(keys_switch_a_configs_layouts_and_replace_its_split),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
