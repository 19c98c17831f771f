/* Where the pointer and the keys take the camera. */
#include "tests/viewer/hands.h"

#include "tools/viewer/insides.h"

#include <stdio.h>

/* The picture is 8 units high at the square, which covers a quarter of that. */
#define FACE_ON " --size 160x80 --eye 0,0,4 --target 0,0,0 --fov 90 --color red"

static void expect_near(const double actual[3], double x, double y, double z, double tolerance)
{
    if (!(tsr_length(tsr_subtract(tsr_vec3_of(actual), (tsr_vec3){x, y, z})) <= tolerance))
        fail_msg("%.17g %.17g %.17g is not %.17g %.17g %.17g", actual[0], actual[1], actual[2], x, y, z);
}

static const tsr_camera *face_square(hands *user, const char *line)
{
    write_square("square.vtk", 1);
    start_viewer(user, line);
    expect_outline(user->picture->screens, 7 / 16., 3 / 8., 9 / 16., 5 / 8.);
    return &user->viewer->table.camera;
}

static void a_drag_across_the_height_turns_half_way_round(void **state)
{
    hands *user = *state;
    const tsr_camera *camera = face_square(user, "square.vtk" FACE_ON);
    drag_between(user, BUTTON_LEFT, 0.5, 0.5, 0.75, 0.5);
    expect_near(camera->eye, -4, 0, 0, 1e-12);
    drag_between(user, BUTTON_LEFT, 0.5, 0.5, 0.5, 0.5 + 1 / 6.);
    expect_near(camera->eye, -sqrt(12), 2, 0, 1e-12);
    expect_near(camera->target, 0, 0, 0, 0);
    expect_near(camera->up, 0, 1, 0, 0);
    give(user, (viewer_input){INPUT_MOVE, .x = 0.1});
    expect_near(camera->eye, -sqrt(12), 2, 0, 1e-12);
    tap(user, "r");
    expect_near(camera->eye, 0, 0, 4, 0);
}

static void the_orbit_stops_at_a_pole_and_comes_back_upright(void **state)
{
    hands *user = *state;
    const tsr_camera *camera = face_square(user, "square.vtk" FACE_ON);
    drag_between(user, BUTTON_LEFT, 0.5, 0, 0.5, 3);
    expect_near(camera->eye, 0, 4, 0, 1e-12);
    expect_near(camera->up, 0, 0, -1, 1e-12);
    assert_ok(tsr_camera_check(camera, &error));
    drag_between(user, BUTTON_LEFT, 0.5, 1, 0.5, 0.5);
    expect_near(camera->eye, 0, 0, 4, 1e-12);
    expect_near(camera->up, 0, 1, 0, 0);
}

static void the_scene_follows_a_pan_and_a_zoom_keeps_what_is_pointed_at(void **state)
{
    hands *user = *state;
    for (int orthographic = 0; orthographic < 2; orthographic++) {
        face_square(user, orthographic ? "square.vtk --ortho" FACE_ON : "square.vtk" FACE_ON);
        drag_between(user, BUTTON_MIDDLE, 0.5, 0.5, 0.25, 0.75);
        expect_outline(final_picture(user)->screens, 3 / 16., 5 / 8., 5 / 16., 7 / 8.);
        give(user, (viewer_input){INPUT_WHEEL, .x = 3 / 16., .y = 7 / 8., .amount = log(3) / log(1.15)});
        expect_outline(final_picture(user)->screens, 3 / 16., 1 / 8., 9 / 16., 7 / 8.);
        tap(user, "o");
        expect_outline(final_picture(user)->screens, 3 / 16., 1 / 8., 9 / 16., 7 / 8.);
    }
}

static void an_orthographic_zoom_cuts_nothing_off(void **state)
{
    hands *user = *state;
    write_file("near.obj", "v -9 -9 3\nv 9 -9 3\nv 0 9 3\nf 1 2 3\n");
    start_viewer(user, "near.obj --ortho --light none" FACE_ON);
    drag_between(user, BUTTON_RIGHT, 0.5, 1, 0.5, 0);
    assert_int_equal(color_at(final_picture(user)->screens, 0.01, 0.01), 0xFF0000);
}

static void no_input_breaks_the_camera(void **state)
{
    hands *user = *state;
    const tsr_camera *camera = face_square(user, "square.vtk" FACE_ON);
    const double odd[] = {NAN, INFINITY, -1e300, 99, -1, 0, 0.5, 1, 1e-300, 50};
    uint64_t seed = 1;
    for (int round = 0; round < 4000; round++) {
        const char *const keys[] = {NULL, "", "w", "o", "u", "z", "i", "+", "ArrowUp", "Nonsense"};
        give(user, (viewer_input){(input_kind)random_below(&seed, INPUT_LEAVE + 1),
                                  .screen = random_below(&seed, 8) / 7, .x = odd[random_below(&seed, TSR_COUNT(odd))],
                                  .y = odd[random_below(&seed, TSR_COUNT(odd))],
                                  .button = (pointer_button)random_below(&seed, 4),
                                  .amount = odd[random_below(&seed, TSR_COUNT(odd))],
                                  .key = keys[random_below(&seed, TSR_COUNT(keys))]});
        assert_ok(tsr_camera_check(camera, &error));
    }
    give(user, (viewer_input){INPUT_CHOOSE, .choice = CHOICE_KINDS});
    give(user, (viewer_input){INPUT_CHOOSE, .choice = CHOICE_FIELD, .index = SIZE_MAX});
    give(user, (viewer_input){.kind = INPUT_LEAVE});
    give(user, (viewer_input){.kind = INPUT_SIZE});
    assert_int_equal(final_picture(user)->screens->width, VIEWER_LEAST_SIDE);
}

static void a_held_key_flies_with_the_clock(void **state)
{
    hands *user = *state;
    const tsr_camera *camera = face_square(user, "square.vtk" FACE_ON);
    give(user, (viewer_input){INPUT_KEY_DOWN, .key = "w"});
    next_picture(user);
    const double start = camera->eye[2];
    assert_true(start < 4);
    for (int frame = 1; frame <= 4; frame++) {
        user->now_ms += frame * 20;
        assert_true(next_picture(user)->is_moving);
    }
    expect_near(camera->eye, 0, 0, start - 0.2 * 2, 1e-6); /* half of the distance a second */
    give(user, (viewer_input){INPUT_KEY_UP, .key = "W", .shift = true});
    final_picture(user);
    expect_near(camera->target, 0, 0, start - 0.2 * 2 - 4, 1e-6);
}

static void named_views_look_along_the_axes(void **state)
{
    hands *user = *state;
    const tsr_camera *camera = face_square(user, "square.vtk" FACE_ON);
    const char *const keys[] = {"x", "y", "z", "X", "Y", "Z"};
    for (int index = 0; index < 6; index++) {
        double side[3] = {0}, seen[3];
        side[index % 3] = index < 3 ? 1 : -1;
        tap(user, keys[index]);
        tsr_vec3_store(tsr_unit(tsr_vec3_of(camera->eye)), seen);
        expect_near(seen, side[0], side[1], side[2], 1e-12);
    }
    tap(user, "u"), tap(user, "x");
    expect_near(camera->up, 0, 0, 1, 0);
}

static void a_double_click_centres_on_what_is_not_clipped_away(void **state)
{
    hands *user = *state;
    write_file("near.obj", "v -9 -9 2\nv 9 -9 2\nv 0 9 2\nf 1 2 3\n");
    const tsr_camera *camera = face_square(user, "square.vtk near.obj --clip 0,0,-1,1" FACE_ON);
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .x = 0.1, .y = 0.1});
    expect_message(user, "Nothing");
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .x = 85.5 / 160, .y = 32.5 / 80});
    expect_near(camera->target, 0.55, 0.75, 0, 1e-5);
    expect_near(camera->eye, 0.55, 0.75, 4, 1e-5);
}

static void a_double_click_on_a_volume_centres_on_its_dense_part(void **state)
{
    hands *user = *state;
    write_file("slab.nrrd", "NRRD0004\ntype: float\ndimension: 3\nsizes: 2 2 9\nencoding: ascii\n\n%s%s%s",
               "0 0 0 0 0 0 0 0 ", "1 1 1 1 ", "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n");
    write_file("transfer.txt", "0 0 0 0 0\n1 0 0 0 0.5\n");
    start_viewer(user, "slab.nrrd --transfer transfer.txt --step 0.1 --size 41x41 --eye 0.5,0.5,20 --target 0.5,0.5,4");
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .x = 0.5, .y = 0.5});
    expect_near(user->viewer->table.camera.target, 0.5, 0.5, 2, 0.3);
}

static void map_coordinates_keep_their_precision(void **state)
{
    hands *user = *state;
    write_file(
        "tile.obj",
        "v 500000 5400000 0\nv 500000.02 5400000 0\nv 500000.02 5400000.02 0\nv 500000 5400000.02 0\nf 1 2 3 4\n");
    start_viewer(user, "tile.obj --size 160x80 --eye 500000.01,5400000.01,0.04 --fov 90 --color red");
    for (int step = 0; step < 4000; step++)
        drag_between(user, BUTTON_LEFT, 0, 0, 1 / 1000., 0);
    expect_outline(final_picture(user)->screens, 7 / 16., 3 / 8., 9 / 16., 5 / 8.);
    give(user, (viewer_input){INPUT_DOUBLE_CLICK, .x = 85.5 / 160, .y = 32.5 / 80});
    expect_near(user->viewer->table.camera.target, 500000.0155, 5400000.0175, 0, 1e-7);
    tap(user, "p"), tap(user, "k");
    run_command("render tile.obj --size 160x80 --color red --cameras tile.obj-cameras.txt -o again.png");
    expect_same_files("tile.obj-001.png", "again.png");
}

static void kept_cameras_can_be_visited_again(void **state)
{
    hands *user = *state;
    face_square(user, "square.vtk" FACE_ON);
    tap(user, "k");
    drag_between(user, BUTTON_LEFT, 0.5, 0.5, 0.6, 0.7);
    const uint64_t turned = hash_of(final_picture(user)->screens);
    tap(user, "k");
    face_square(user, "square.vtk --size 160x80 --color red --cameras square.vtk-cameras.txt");
    tap(user, "n");
    assert_int_equal(hash_of(final_picture(user)->screens), turned);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        viewer_test(a_drag_across_the_height_turns_half_way_round),
        viewer_test(the_orbit_stops_at_a_pole_and_comes_back_upright),
        viewer_test(the_scene_follows_a_pan_and_a_zoom_keeps_what_is_pointed_at),
        viewer_test(an_orthographic_zoom_cuts_nothing_off),
        viewer_test(no_input_breaks_the_camera),
        viewer_test(a_held_key_flies_with_the_clock),
        viewer_test(named_views_look_along_the_axes),
        viewer_test(a_double_click_centres_on_what_is_not_clipped_away),
        viewer_test(a_double_click_on_a_volume_centres_on_its_dense_part),
        viewer_test(map_coordinates_keep_their_precision),
        viewer_test(kept_cameras_can_be_visited_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
