/* Which frames a controller draws, and when it draws none. */
#include "tests/viewer/hands.h"

#include "tools/viewer/insides.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define SMALL "demo:iso:2k --size 96x64"

static void a_picture_refines_at_rest_and_then_nothing_is_due(void **state)
{
    hands *user = *state;
    start_viewer(user, SMALL " --target-fps 100000");
    const tsr_frame_stats *stats = &user->viewer->stats;
    for (int step = 0; step < 8; step++) {
        drag_between(user, BUTTON_LEFT, 0.5, 0.5, 0.51, 0.5);
        assert_true(next_picture(user)->is_moving);
    }
    assert_true(stats->scale < 1 && user->picture->screens->width == 96);
    assert_true(controller_advance(user->viewer, user->now_ms) <= 100 && !user->viewer->flying.frame);
    next_picture(user);
    assert_true(stats->scale == 1 && stats->samples == 1 && !user->picture->is_moving && !user->picture->is_final);
    assert_true(next_picture(user)->is_final && stats->samples == 4);
    assert_true(controller_advance(user->viewer, user->now_ms + 1e5) == TSR_FOREVER && !user->viewer->flying.frame);
    assert_string_equal(controller_get_state(user->viewer)->message, "");
}

static void inputs_never_queue_behind_a_picture_that_is_not_taken(void **state)
{
    hands *user = *state;
    start_viewer(user, SMALL);
    const viewer_picture *held = user->picture;
    const uint64_t serial = held->serial, hash = hash_of(held->screens);
    for (uint64_t number = 1; number <= 20; number++) {
        give(user, (viewer_input){INPUT_WHEEL, number, .amount = 0.1});
        controller_advance(user->viewer, user->now_ms);
        if (user->viewer->flying.frame)
            assert_ok(tsr_frame_wait(user->viewer->flying.frame, TSR_FOREVER, &error));
    }
    assert_int_equal(hash_of(held->screens), hash);
    assert_int_equal(next_picture(user)->input_number, 1);
    assert_int_equal(next_picture(user)->input_number, 20);
    assert_int_equal(user->picture->serial, serial + 2);
}

static void input_cancels_a_refinement(void **state)
{
    hands *user = *state;
    start_viewer(user, SMALL);
    give(user, (viewer_input){INPUT_WHEEL, 1, .amount = 1});
    next_picture(user);
    controller_advance(user->viewer, user->now_ms += 200);
    assert_true(user->viewer->flying.frame && user->viewer->flying.aim != QUALITY_QUICK);
    give(user, (viewer_input){INPUT_WHEEL, 2, .amount = 1});
    assert_true(next_picture(user)->is_moving && user->picture->input_number == 2);
}

static void a_new_size_fits_the_scene_again_until_the_user_has_moved(void **state)
{
    hands *user = *state;
    start_viewer(user, "demo:iso:2k --size 40x90");
    const uint64_t narrow = hash_of(user->picture->screens);
    start_viewer(user, SMALL);
    give(user, (viewer_input){INPUT_SIZE, .width = 40, .height = 90});
    assert_int_equal(hash_of(final_picture(user)->screens), narrow);
    tap(user, "+");
    const double distance = user->viewer->table.distance;
    give(user, (viewer_input){INPUT_SIZE, .width = 90, .height = 40});
    assert_true(user->viewer->table.distance == distance);
}

static void every_split_gives_the_same_picture_and_a_timeline(void **state)
{
    hands *user = *state;
    start_viewer(user, SMALL " --mode sort-last:3");
    const uint64_t hash = hash_of(user->picture->screens);
    const viewer_state *now = controller_get_state(user->viewer);
    assert_int_equal(now->threads.row_count, 0);
    assert_true(now->choices[CHOICE_SPLIT].count > 8);
    tap(user, "t");
    for (size_t turn = now->choices[CHOICE_SPLIT].count; turn > 0; turn--) {
        tap(user, "j");
        assert_int_equal(hash_of(final_picture(user)->screens), hash);
        now = controller_get_state(user->viewer);
        assert_non_null(strstr(now->status, now->choices[CHOICE_SPLIT].names[now->choices[CHOICE_SPLIT].current]));
        assert_int_equal(now->threads.row_count, 3);
        unsigned phases = 0;
        for (const thread_span *span = now->threads.spans; span < now->threads.spans + now->threads.span_count;
             span++) {
            assert_true(span->row < 3 && span->begin_ms >= 0 && span->begin_ms <= span->end_ms);
            assert_true(span->end_ms <= now->threads.length_ms);
            phases |= 1U << span->phase;
        }
        assert_true(phases & 1U << TSR_PHASE_PLAN && phases & 1U << TSR_PHASE_DRAW);
    }
    assert_int_equal(user->viewer->stats.parts, 3);
    tap(user, "h");
    assert_int_not_equal(hash_of(final_picture(user)->screens), hash);
}

static void a_saved_picture_is_renders_and_overwrites_nothing(void **state)
{
    hands *user = *state;
    write_square("a.vtk", 2);
    write_file("a.vtk-001.png", "mine"), write_file("mine", "mine");
    start_viewer(user, "a.vtk --size 200x150 --background transparent");
    assert_int_equal(user->picture->screens->color[0].alpha, 255);
    tap(user, "?"), tap(user, "t"), tap(user, "o"), tap(user, "+"), tap(user, "f");
    drag_between(user, BUTTON_LEFT, 0.5, 0.5, 0.6, 0.7);
    tap(user, "p");
    expect_message(user, "a.vtk-002.png");
    tap(user, "k");
    run_command("render a.vtk --size 200x150 --background transparent --field heat --ortho --cameras a.vtk-cameras.txt "
                "-o b.png");
    expect_same_files("a.vtk-002.png", "b.png");
    expect_same_files("a.vtk-001.png", "mine");
}

static void a_picture_that_cannot_be_saved_is_a_message(void **state)
{
    hands *user = *state;
    start_viewer(user, SMALL);
    assert_int_equal(chdir("/proc"), 0);
    tap(user, "p");
    expect_message(user, "demo-iso-2k-001.png: ");
    tap(user, "k");
    expect_message(user, "demo-iso-2k-cameras.txt: ");
    assert_true(controller_get_state(user->viewer)->message_is_error);
}

static void escape_closes_the_help_before_it_quits(void **state)
{
    hands *user = *state;
    start_viewer(user, SMALL);
    tap(user, "?");
    assert_true(controller_get_state(user->viewer)->shows_help);
    tap(user, "Escape");
    assert_false(controller_get_state(user->viewer)->shows_help || controller_get_state(user->viewer)->has_ended);
    tap(user, "Escape");
    assert_true(controller_get_state(user->viewer)->has_ended);
}

static void a_stray_key_does_not_end_a_server(void **state)
{
    hands *user = *state;
    start_viewer(user, SMALL " --serve");
    tap(user, "Escape"), tap(user, "Escape"), tap(user, "q");
    expect_message(user, "q again");
    controller_advance(user->viewer, user->now_ms);
    controller_advance(user->viewer, user->now_ms += 4001);
    tap(user, "q");
    assert_false(controller_get_state(user->viewer)->has_ended);
    tap(user, "q");
    assert_true(controller_get_state(user->viewer)->has_ended);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        viewer_test(a_picture_refines_at_rest_and_then_nothing_is_due),
        viewer_test(inputs_never_queue_behind_a_picture_that_is_not_taken),
        viewer_test(input_cancels_a_refinement),
        viewer_test(a_new_size_fits_the_scene_again_until_the_user_has_moved),
        viewer_test(every_split_gives_the_same_picture_and_a_timeline),
        viewer_test(a_saved_picture_is_renders_and_overwrites_nothing),
        viewer_test(a_picture_that_cannot_be_saved_is_a_message),
        viewer_test(a_stray_key_does_not_end_a_server),
        viewer_test(escape_closes_the_help_before_it_quits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
