/* Stereo: where each eye sees a point, and how the two pictures are shown. */
#include "tests/displays/rooms.h"

/* In pixels: how far right of the left eye's square the right eye's is. */
static double parallax(tsr_runtime *runtime, tsr_frame_desc desc, double z)
{
    desc.scene = square_at(runtime, 0, 0, z, -z / 16), desc.stereo = TSR_STEREO_SEPARATE;
    tsr_frame *frame = submit(runtime, desc);
    double left[2], right[2];
    find_centre((tsr_picture[]){segment_of(frame, 0, TSR_EYE_LEFT)}, left);
    find_centre((tsr_picture[]){segment_of(frame, 0, TSR_EYE_RIGHT)}, right);
    assert_true(left[1] == right[1]);
    tsr_frame_release(frame), tsr_scene_destroy(desc.scene);
    return right[0] - left[0];
}

/* Eyes that are s apart see a point at distance z with a parallax of s (1 / focus - 1 / z) on a wall at distance 1,
 * where 256 pixels make a unit. */
static void assert_parallaxes(tsr_runtime *runtime, tsr_frame_desc desc, double separation, double focus)
{
    assert_true(parallax(runtime, desc, -focus) == 0);
    assert_about(parallax(runtime, desc, -2 * focus), 256 * separation / focus / 2, 1);
    assert_about(parallax(runtime, desc, -focus / 2), -256 * separation / focus, 1);
}

static void parallax_is_zero_on_the_wall_or_at_the_focus_distance(void **state)
{
    tsr_showing_desc showing = SHOWING(.display = tiled_wall(1, 1, 128, 128));
    const tsr_frame_desc desc = frame_on(&showing, NULL, &room_camera);
    assert_parallaxes(*state, desc, 0.063, 1);
    showing.observer_count = 1;
    showing.observers = &OBSERVER(.left_eye = {-0.05}, .right_eye = {0.15}, .focus_distance = 3, HEAD_AT(-0.05, 0, 0));
    assert_parallaxes(*state, desc, 0.2, 3);
    tsr_display_release(showing.display);
}

static void without_a_display_parallax_is_zero_at_the_target(void **state)
{
    tsr_frame_desc desc = frame_of(NULL, &CAMERA(.target = {0, 0, -6}, .window = {-0.25, 0.25, -0.25, 0.25}), 128, 128);
    assert_parallaxes(*state, desc, 0.2, 6);
    desc.eye_separation = 0.75;
    assert_parallaxes(*state, desc, 0.75, 6);
    desc.camera = &CAMERA(.target = {0, 0, -6}, .orthographic = true, .window = {-2, 2, -2, 2});
    assert_true(parallax(*state, desc, -6) == 0);
    assert_about(parallax(*state, desc, -12), 32 * 0.75, 1);
}

static void stereo_switches_between_frames_and_shows_the_same_two_eyes(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_frame_desc desc = frame_of(scene, &CAMERA(.eye = {1, 2, 4}), 40, 36);
    desc.background = (tsr_color){10, 20, 30, 255}, desc.stereo_mode = "eye";
    const uint64_t mono = finish(submit(*state, desc));
    desc.stereo = TSR_STEREO_SEPARATE;
    tsr_frame *apart = submit(*state, desc);
    const tsr_picture left = segment_of(apart, 0, TSR_EYE_BOTH), right = segment_of(apart, 0, TSR_EYE_RIGHT);
    assert_memory_not_equal(left.ids, right.ids, sizeof(uint32_t[40 * 36]));
    desc.stereo = TSR_STEREO_ANAGLYPH;
    const tsr_picture mixed = draw(*state, desc);
    for (uint32_t at = 0; at < 40 * 36; at++)
        assert_int_equal(pixel_at(&mixed, at, 0), (pixel_at(&left, at, 0) & 0xff) | (pixel_at(&right, at, 0) & ~0xffU));
    assert_memory_equal(mixed.ids, left.ids, sizeof(uint32_t[40 * 36]));
    desc.stereo = TSR_STEREO_SIDE_BY_SIDE, desc.width = 81;
    const tsr_picture halves = draw(*state, desc);
    assert_part_of(&left, &halves, 0, 0), assert_part_of(&right, &halves, 41, 0);
    assert_int_equal(pixel_at(&halves, 40, 18), 0xff1e140a);
    tsr_frame_release(apart);
    desc.stereo = TSR_MONO, desc.width = 40;
    assert_int_equal(finish(submit(*state, desc)), mono);
    tsr_scene_destroy(scene);
}

/* A square behind the wall is further left for the left eye, so at its ends only one eye sees it. */
static void an_anaglyph_is_opaque_where_either_eye_sees_something(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, -2, 0.25);
    const tsr_showing_desc showing = SHOWING(.display = tiled_wall(1, 1, 128, 128));
    tsr_frame_desc desc = frame_on(&showing, scene, &room_camera);
    desc.stereo = TSR_STEREO_ANAGLYPH, desc.light = TSR_LIGHT_NONE, desc.background = (tsr_color){255, 254, 253, 0};
    const tsr_picture picture = draw(*state, desc);
    assert_int_equal(pixel_at(&picture, 4, 64), 0x00fdfeff);
    assert_int_equal(pixel_at(&picture, 32, 64), 0xfffdfec8);
    assert_int_equal(pixel_at(&picture, 64, 64), 0xff3264c8);
    assert_int_equal(pixel_at(&picture, 96, 64), 0xff3264ff);
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

static void a_segment_may_show_one_eye_and_a_view_may_stay_mono(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const tsr_wall wall = wall_ahead(-0.3, 0.3, -0.3, 0.3);
    const tsr_segment_desc segments[] = {SEGMENT(.width = 32, .height = 32, .wall = wall),
                                         SEGMENT(.width = 32, .height = 32, .wall = wall, .eye = TSR_EYE_RIGHT),
                                         SEGMENT(.width = 32, .height = 32, .wall = wall, .canvas = 1),
                                         SEGMENT(.width = 64, .height = 32, .wall = wall)};
    const tsr_layout_desc layout =
        LAYOUT(.views = (tsr_view_desc[]){VIEW(.canvas = 0), VIEW(.canvas = 1, .mono = true)}, .view_count = 2);
    const tsr_showing_desc showing =
        SHOWING(.display = DISPLAY(.segments = segments, .segment_count = 4, .layouts = &layout, .layout_count = 1));
    tsr_frame_desc desc = frame_on(&showing, scene, &CAMERA(.eye = {1, 2, 4}));
    const tsr_picture mono = draw(*state, desc);
    desc.stereo = TSR_STEREO_SEPARATE, desc.mode = "eye";
    const tsr_picture right = segment_of(submit(*state, desc), 0, TSR_EYE_RIGHT);
    for (desc.stereo = TSR_STEREO_ANAGLYPH; desc.stereo <= TSR_STEREO_SEPARATE; desc.stereo++) {
        tsr_frame *frame = submit(*state, desc);
        assert_part_of(&right, (tsr_picture[]){segment_of(frame, 1, TSR_EYE_LEFT)}, 0, 0);
        if (desc.stereo == TSR_STEREO_SIDE_BY_SIDE)
            assert_part_of(&right, (tsr_picture[]){segment_of(frame, 3, TSR_EYE_BOTH)}, 32, 0);
        else
            assert_part_of(&mono, (tsr_picture[]){segment_of(frame, 2, TSR_EYE_RIGHT)}, 0, 0);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

static void a_panes_camera_draws_what_the_eye_sees(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const tsr_showing_desc showing = SHOWING(.display = tiled_wall(2, 1, 48, 50));
    tsr_frame_desc desc = frame_on(&showing, scene, &CAMERA(.eye = {0, 0, 4}));
    desc.stereo = TSR_STEREO_SIDE_BY_SIDE;
    tsr_pane_info pane = {TSR_DESC(tsr_pane_info)};
    tsr_camera camera = {TSR_DESC(tsr_camera)};
    assert_ok(tsr_display_get_pane(&desc, 1, 0, TSR_EYE_RIGHT, &pane, &camera, &error));
    assert_true(pane.left == 24 && pane.top == 0 && pane.width == 24 && pane.height == 48);
    const tsr_picture alone = draw(*state, frame_of(scene, &camera, 24, 48));
    assert_part_of(&alone, (tsr_picture[]){segment_of(submit(*state, desc), 1, TSR_EYE_BOTH)}, 24, 0);
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parallax_is_zero_on_the_wall_or_at_the_focus_distance),
        cmocka_unit_test(without_a_display_parallax_is_zero_at_the_target),
        cmocka_unit_test(stereo_switches_between_frames_and_shows_the_same_two_eyes),
        cmocka_unit_test(an_anaglyph_is_opaque_where_either_eye_sees_something),
        cmocka_unit_test(a_segment_may_show_one_eye_and_a_view_may_stay_mono),
        cmocka_unit_test(a_panes_camera_draws_what_the_eye_sees),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
