/* Fields, colour maps and time steps. Through the grey map, a pixel tells its value's place in the range. */
#include "tests/viewer/hands.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define GREY " --size 64x64 --light none --background blue --colormap grey"

static void pick(hands *user, choice_kind kind, const char *name)
{
    const viewer_choice offer = controller_get_state(user->viewer)->choices[kind];
    size_t index = 0;
    while (index < offer.count && strcmp(offer.names[index], name) != 0)
        index++;
    assert_true(index < offer.count);
    give(user, (viewer_input){INPUT_CHOOSE, .choice = kind, .index = index});
}

static void expect_grey(const viewer_picture *picture, int level)
{
    const uint32_t color = color_at(picture->screens, 0.45, 0.5);
    if (color != (color & 0xFF) * 0x010101 || abs((int)(color & 0xFF) - level) > 10)
        fail_msg("%06x is not the grey %d", color, level);
}

static void fields_and_colour_maps_change_without_the_file(void **state)
{
    hands *user = *state;
    write_square("square.vtk", 2);
    start_viewer(user, "square.vtk --field heat --range 0,2" GREY);
    assert_int_equal(unlink("square.vtk"), 0);
    expect_grey(user->picture, 255);
    const char *const names[] = {"none", "heat", "wind", "wind x", "wind y", "wind z"};
    const viewer_choice fields = controller_get_state(user->viewer)->choices[CHOICE_FIELD];
    assert_true(fields.count == TSR_COUNT(names) && fields.current == 1);
    for (size_t index = 0; index < TSR_COUNT(names); index++)
        assert_string_equal(fields.names[index], names[index]);

    pick(user, CHOICE_FIELD, "wind y"); /* whose range is its one value */
    expect_grey(final_picture(user), 128);
    pick(user, CHOICE_FIELD, "none");
    final_picture(user);
    assert_int_equal(controller_get_state(user->viewer)->choices[CHOICE_COLORMAP].count, 0);
    tap(user, "f");
    expect_grey(final_picture(user), 255);
    pick(user, CHOICE_COLORMAP, "viridis");
    assert_int_equal(color_at(final_picture(user)->screens, 0.45, 0.5) >> 20, 0xF); /* it ends in yellow */
    assert_true((color_at(user->picture->screens, 0.45, 0.5) & 0xFF) < 0x40);
}

static void the_colour_bar_comes_and_goes(void **state)
{
    hands *user = *state;
    write_square("square.vtk", 2);
    start_viewer(user, "square.vtk --field heat --size 200x150 --eye 0,0,20 --no-color-bar");
    const uint64_t bare = hash_of(user->picture->screens);
    tap(user, "b");
    if (tsr_text_measure(&(tsr_text_desc){TSR_DESC(tsr_text_desc), .text = ""}, &(uint32_t){0}, NULL)) {
        print_message("skipped: this build has no font\n");
        skip();
    }
    assert_int_not_equal(hash_of(final_picture(user)->screens), bare);
    tap(user, "b");
    assert_int_equal(hash_of(final_picture(user)->screens), bare);
    tap(user, "g");
    assert_int_not_equal(hash_of(final_picture(user)->screens), bare);
}

static void write_steps(void)
{
    write_square("step0.vtk", 0), write_square("step1.vtk", 8), write_square("step2.vtk", 4);
}

static void the_range_grows_with_the_steps_that_are_seen(void **state)
{
    hands *user = *state;
    write_steps();
    start_viewer(user, "step%d.vtk --field heat --time-step 1" GREY);
    assert_int_equal(controller_get_state(user->viewer)->choices[CHOICE_STEP].count, 3);
    expect_grey(user->picture, 128);
    tap(user, ",");
    expect_grey(final_picture(user), 0);
    tap(user, ",");
    expect_grey(final_picture(user), 128);
    assert_non_null(strstr(controller_get_state(user->viewer)->status, "step 2"));
}

static void play_shows_every_step_at_its_rate_and_goes_round(void **state)
{
    hands *user = *state;
    write_steps();
    start_viewer(user, "step%d.vtk --field heat --range 0,8 --fps 4" GREY);
    const double start_ms = user->now_ms;
    tap(user, " ");
    const int levels[] = {255, 128, 0, 255};
    for (size_t index = 0; index < TSR_COUNT(levels); index++)
        expect_grey(next_picture(user), levels[index]);
    assert_true(user->now_ms - start_ms >= 750 && user->now_ms - start_ms < 1251);
    tap(user, " ");
    final_picture(user);
    assert_true(controller_advance(user->viewer, user->now_ms + 1e5) == TSR_FOREVER);
}

static void an_unreadable_step_is_a_message_and_the_next_still_shows(void **state)
{
    hands *user = *state;
    write_steps();
    write_file("step1.vtk", "# vtk DataFile Version 3.0\nbroken\n");
    write_file("still.obj", "v 5 0 0\nv 6 0 0\nv 5 1 0\nf 1 2 3\n");
    start_viewer(user, "still.obj step%d.vtk --field heat --range 0,8 --eye 0,0,9 --target 0,0,0" GREY);
    assert_int_equal(unlink("still.obj"), 0);
    tap(user, ".");
    expect_grey(final_picture(user), 0);
    expect_message(user, "step1.vtk");
    assert_true(controller_get_state(user->viewer)->message_is_error);
    assert_non_null(strstr(controller_get_state(user->viewer)->status, "step 0"));
    tap(user, ".");
    expect_grey(final_picture(user), 128);
}

#define SLICE " --slice 0,0,1,-0.5 --view +z --range 0,8" GREY

static void a_volume_has_steps_and_arrays_too(void **state)
{
    hands *user = *state;
    write_file(
        "steps.nrrd",
        "NRRD0004\ntype: float\ndimension: 4\nsizes: 2 2 2 2\nkinds: domain domain domain time\nencoding: ascii\n\n"
        "0 0 0 0 0 0 0 0 8 8 8 8 8 8 8 8\n");
    start_viewer(user, "steps.nrrd" SLICE);
    expect_grey(user->picture, 0);
    tap(user, ".");
    expect_grey(final_picture(user), 255);

    write_file("two.vtk", "# vtk DataFile Version 3.0\ntwo\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\n"
                          "POINT_DATA 8\nSCALARS heat float\nLOOKUP_TABLE default\n8 8 8 8 8 8 8 8\n"
                          "SCALARS salt float\nLOOKUP_TABLE default\n1 1 1 1 1 1 1 1\n");
    start_viewer(user, "two.vtk" SLICE);
    expect_grey(user->picture, 255);
    pick(user, CHOICE_FIELD, "salt");
    expect_grey(final_picture(user), 128);

    start_viewer(user, "demo:volume:16 --size 64x64 --colormap turbo");
    const uint64_t turbo = hash_of(user->picture->screens);
    start_viewer(user, "demo:volume:16 --size 64x64");
    pick(user, CHOICE_COLORMAP, "turbo");
    assert_int_equal(hash_of(final_picture(user)->screens), turbo);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        viewer_test(fields_and_colour_maps_change_without_the_file),
        viewer_test(the_colour_bar_comes_and_goes),
        viewer_test(the_range_grows_with_the_steps_that_are_seen),
        viewer_test(play_shows_every_step_at_its_rate_and_goes_round),
        viewer_test(an_unreadable_step_is_a_message_and_the_next_still_shows),
        viewer_test(a_volume_has_steps_and_arrays_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
