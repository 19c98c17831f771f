/* What segments show: flat walls, a CAVE's corner, headsets, views and monitors. */
#include "tests/displays/rooms.h"

#include <math.h>
#include <stdlib.h>

static const tsr_camera outside = {TSR_DESC(tsr_camera), .eye = {2, 1.5, 3}};

/* With 2 x 2 metres for 128 x 128 pixels, one metre from the origin. */
static const tsr_segment_desc corner[] = {
    {TSR_DESC(tsr_segment_desc), .width = 128, .height = 128, .wall = {{-1, -1, -1}, {1, -1, -1}, {-1, 1, -1}}},
    {TSR_DESC(tsr_segment_desc), .width = 128, .height = 128, .wall = {{1, -1, -1}, {1, -1, 1}, {1, 1, -1}}}};

static void assert_centre(tsr_frame *frame, uint32_t segment, double x, double y)
{
    const tsr_picture picture = segment_of(frame, segment, TSR_EYE_BOTH);
    double centre[2];
    find_centre(&picture, centre);
    assert_about(centre[0], x, 0.51);
    assert_about(centre[1], y, 0.51);
}

/* Each segment rounds its vertices about its own centre, so a rare pixel on an edge may go to another triangle. */
static void a_flat_wall_joins_into_one_large_frustum(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const uint32_t side = 48, pitches[] = {side, side + 6, side - 10}; /* plain, with bezels, overlapping */
    for (int i = 0; i < 3; i++) {
        const uint32_t pitch = pitches[i], width = 2 * pitch + side, height = pitch + side;
        tsr_camera large = outside;
        large.window[0] = -(large.window[1] = width / 512.0), large.window[2] = -(large.window[3] = height / 512.0);
        const tsr_picture whole = draw(*state, frame_of(scene, &large, width, height));
        const tsr_showing_desc showing = SHOWING(.display = tiled_wall(3, 2, side, pitch));
        tsr_frame *frame = submit(*state, frame_on(&showing, scene, &outside));
        tsr_display_release(showing.display);
        uint32_t unlike = 0, drawn = 0;
        for (uint32_t segment = 0; segment < 6; segment++) {
            const tsr_picture part = segment_of(frame, segment, TSR_EYE_BOTH);
            for (uint32_t at = 0; at < side * side; at++) {
                const uint32_t there = (segment / 3 * pitch + at / side) * width + segment % 3 * pitch + at % side;
                unlike += part.ids[at] != whole.ids[there] || abs(part.color[at].red - whole.color[there].red) > 1;
                drawn += part.ids[at] != TSR_NO_ID;
            }
        }
        assert_in_range(unlike, 0, 6);
        assert_true(drawn > 4 * side * side);
    }
    tsr_scene_destroy(scene);
}

static void a_wall_ahead_has_the_bits_of_a_plain_frame(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const tsr_showing_desc showing =
        SHOWING(.display =
                    DISPLAY(.segments = &SEGMENT(.width = 80, .height = 50, .wall = wall_ahead(-0.4, 0.4, -0.2, 0.3)),
                            .segment_count = 1));
    for (int orthographic = 0; orthographic < 2; orthographic++) {
        const double scale = orthographic ? 4 : 1;
        const tsr_camera plain = CAMERA(.eye = {0, 0, 4}, .up = {1, 2, 0}, .orthographic = orthographic,
                                        .window = {-0.4 * scale, 0.4 * scale, -0.2 * scale, 0.3 * scale});
        const tsr_camera camera =
            CAMERA(.eye = {0, 0, 4}, .up = {1, 2, 0}, .orthographic = orthographic, .fov_degrees = 77);
        assert_int_equal(finish(submit(*state, frame_on(&showing, scene, &camera))),
                         finish(submit(*state, frame_of(scene, &plain, 80, 50))));
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

/* The first row of a column where something is. */
static uint32_t top_in(const tsr_picture *picture, uint32_t x)
{
    uint32_t y = 0;
    while (y < picture->height - 1 && picture->ids[y * picture->width + x] == TSR_NO_ID)
        y++;
    return y;
}

/* The line is a triangle's top edge, in the plane x - z = 4. It crosses the corner where it meets the upright plane
 * through the head and the corner. The triangle is flat, so that any seam in its colour is the lights'. */
static void a_line_and_its_shading_cross_a_corner_as_the_head_moves(void **state)
{
    const double positions[][3] = {{0, 0.2, -4}, {4, 0.9, 0}, {2, -9, -2}};
    tsr_scene *scene = scene_of(*state, (tsr_mesh_desc){TSR_DESC(tsr_mesh_desc), .vertex_count = 3, .triangle_count = 1,
                                                        .positions = {positions, TSR_FLOAT64, 0}});
    tsr_showing_desc showing = SHOWING(.display = DISPLAY(.segments = corner, .segment_count = 2), .observer_count = 1);
    for (uint64_t turn = 0, seed = 1; turn < 12; turn++) {
        const double x = random_between(&seed, -0.4, 0.3), y = random_between(&seed, -0.4, 0.4),
                     z = random_between(&seed, -0.3, 0.4);
        showing.observers = &OBSERVER(HEAD_AT(x, y, z));
        tsr_frame_desc desc = frame_on(&showing, scene, &room_camera);
        desc.light = turn % 2 ? TSR_LIGHT_HEADLIGHT : TSR_LIGHT_STUDIO;
        tsr_frame *frame = submit(*state, desc);
        const double beyond = (4 - x + z) / (2 - x + z), height = 0.2 + 0.7 * (x + beyond * (1 - x)) / 4;
        const double row = 64 * (1 - (y + (height - y) / beyond));
        const tsr_picture front = segment_of(frame, 0, TSR_EYE_BOTH), side = segment_of(frame, 1, TSR_EYE_BOTH);
        assert_about(top_in(&front, 127), row, 0.8);
        assert_about(top_in(&side, 0), row, 0.8);
        assert_int_equal(pixel_at(&front, 127, (uint32_t)row + 4), pixel_at(&side, 0, (uint32_t)row + 4));
        tsr_frame_release(frame);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

static tsr_camera camera_of(const tsr_frame_desc *desc, uint32_t segment)
{
    tsr_camera camera = {TSR_DESC(tsr_camera)};
    assert_ok(tsr_display_get_pane(desc, segment, 0, TSR_EYE_BOTH, &(tsr_pane_info){TSR_DESC(tsr_pane_info)}, &camera,
                                   &error));
    return camera;
}

/* From x = 0.5, the ray to the corner goes twice as far along the front's axis as along the side's. */
static void near_and_far_planes_meet_at_a_corner(void **state)
{
    (void)state;
    const tsr_showing_desc showing = SHOWING(.display = DISPLAY(.segments = corner, .segment_count = 2),
                                             .observers = &OBSERVER(HEAD_AT(0.5, 0, 0)), .observer_count = 1);
    const tsr_frame_desc desc =
        frame_on(&showing, NULL, &CAMERA(.target = {0, 0, -1}, .near_distance = 0.25, .far_distance = 8));
    const tsr_camera front = camera_of(&desc, 0), side = camera_of(&desc, 1);
    assert_true(front.near_distance == 0.25 && side.near_distance == 0.125);
    assert_true(front.far_distance == 16 && side.far_distance == 8);
    tsr_display_release(showing.display);
}

static void an_eye_in_or_behind_a_wall_sees_the_background_there(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, -3, 100);
    tsr_showing_desc showing = SHOWING(.display = DISPLAY(.segments = corner, .segment_count = 2), .observer_count = 1);
    for (int turn = 0; turn < 3; turn++) {
        showing.observers = &OBSERVER(HEAD_AT(turn ? 2 : 1, 0, turn == 2 ? -2 : 0));
        tsr_frame_desc desc = frame_on(&showing, scene, &room_camera);
        desc.background = (tsr_color){1, 2, 3, 4};
        tsr_frame *frame = submit(*state, desc);
        const tsr_picture front = segment_of(frame, 0, TSR_EYE_BOTH), side = segment_of(frame, 1, TSR_EYE_BOTH);
        for (uint32_t at = 0; at < 128 * 128; at++)
            assert_true(pixel_at(&side, at, 0) == 0x04030201 && side.ids[at] == TSR_NO_ID && isinf(side.depth[at]));
        assert_int_equal(front.ids[0] == TSR_NO_ID, turn == 2);
        tsr_frame_release(frame);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

/* The head turns to face +x, so the wall on it is where the corner's side wall is. */
static void a_segment_on_the_head_turns_with_it(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_segment_desc segments[] = {corner[0], corner[1], corner[0]};
    segments[2].on_head = true;
    const tsr_showing_desc showing =
        SHOWING(.display = DISPLAY(.segments = segments, .segment_count = 3),
                .observers = &OBSERVER(.head = {0, 0, -1, 0, 0, 1, 0, 0, 1, 0, 0, 0}), .observer_count = 1);
    tsr_frame *frame = submit(*state, frame_on(&showing, scene, &CAMERA(.eye = {-2, 0, 0}, .target = {-2, 0, -1})));
    const tsr_picture side = segment_of(frame, 1, TSR_EYE_BOTH), worn = segment_of(frame, 2, TSR_EYE_BOTH);
    assert_int_not_equal(worn.ids[64 * 128 + 64], TSR_NO_ID);
    assert_part_of(&worn, &side, 0, 0);
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

/* With u units to a metre, the square is 8 / u metres away, and a head at x sees it on the wall at x (1 - u / 8). */
static void the_model_unit_scales_the_room(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, -8, 1);
    tsr_showing_desc showing =
        SHOWING(.display =
                    DISPLAY(.segments = corner, .segment_count = 1, .layout_count = 2,
                            .layouts = (tsr_layout_desc[]){LAYOUT(.views = &VIEW(.model_unit = 2), .view_count = 1),
                                                           LAYOUT(.views = &VIEW(.name = "usual"), .view_count = 1)}),
                .observers = &OBSERVER(HEAD_AT(0.5, 0, 0)), .observer_count = 1, .contents = &CONTENT(.model_unit = 4));
    const double units[] = {2, 8, 4}; /* the view's, the target's distance, the frame's */
    for (uint32_t turn = 0; turn < 3; turn++) {
        showing.layout = turn % 2, showing.content_count = turn / 2;
        assert_centre(submit(*state, frame_on(&showing, scene, &CAMERA(.target = {0, 0, -8}))), 0,
                      64 + 32 * (1 - units[turn] / 8), 64);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

static void layouts_switch_and_views_have_their_own_scenes_and_walls(void **state)
{
    tsr_scene *square = square_at(*state, -0.125, 0, -1, 0.0625), *busy = busy_scene(*state);
    const tsr_segment_desc segments[] = {
        SEGMENT(.width = 64, .height = 64, .wall = wall_ahead(-0.25, 0, -0.125, 0.125)),
        SEGMENT(.width = 64, .height = 64, .wall = wall_ahead(0, 0.25, -0.125, 0.125))};
    const tsr_view_desc views[] = {VIEW(.name = "all"),
                                   VIEW(.place = {0.75, 0.5, 0.25, 0.5}, .wall = wall_ahead(-0.5, 0.5, -0.5, 0.5)),
                                   VIEW(.place = {0.1, 0.1, 0.001, 0.5})}; /* that holds no pixel's centre */
    const tsr_layout_desc layouts[] = {LAYOUT(.views = views, .view_count = 1), LAYOUT(.views = views, .view_count = 3),
                                       LAYOUT(.name = "off")};
    tsr_showing_desc showing =
        SHOWING(.display = DISPLAY(.segments = segments, .segment_count = 2, .layouts = layouts, .layout_count = 3),
                .contents = (tsr_content_desc[]){CONTENT(.scene = NULL), CONTENT(.scene = busy, .camera = &outside)});
    const tsr_picture inset =
        draw(*state, frame_of(busy, &CAMERA(.eye = {2, 1.5, 3}, .window = {-0.5, 0.5, -0.5, 0.5}), 32, 32));
    for (uint32_t turn = 0; turn < 6; turn++) {
        showing.layout = turn % 3, showing.content_count = showing.layout == 1 ? 2 : 0;
        tsr_frame *frame = submit(*state, frame_on(&showing, square, &room_camera));
        const tsr_picture left = segment_of(frame, 0, TSR_EYE_BOTH), right = segment_of(frame, 1, TSR_EYE_BOTH);
        if (showing.layout == 2)
            assert_int_equal(left.ids[32 * 64 + 32], TSR_NO_ID);
        else
            assert_centre(frame, 0, 32, 32);
        if (showing.layout == 1)
            assert_part_of(&inset, &right, 32, 32);
        else
            assert_int_equal(right.ids[48 * 64 + 48], TSR_NO_ID);
        tsr_frame_release(frame);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(square), tsr_scene_destroy(busy);
}

/* Two segments of 32 x 32 and a bezel of 8 make 72 x 32, so a monitor of 36 x 20 halves them, below a margin of 2. */
static void a_monitor_shows_the_means_of_the_segments_in_their_places(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const tsr_segment_desc segments[] = {
        SEGMENT(.width = 32, .height = 32, .wall = wall_ahead(-0.36, -0.04, -0.16, 0.16)),
        SEGMENT(.width = 32, .height = 32, .wall = wall_ahead(0.04, 0.36, -0.16, 0.16)),
        SEGMENT(.width = 36, .height = 20, .is_monitor = true)};
    const tsr_showing_desc showing = SHOWING(.display = DISPLAY(.segments = segments, .segment_count = 3));
    tsr_color output[36 * 20];
    tsr_frame_desc desc = frame_on(&showing, scene, &outside);
    desc.width = 36, desc.height = 20, desc.background = (tsr_color){9, 8, 7, 255};
    desc.output = &(tsr_output_desc){TSR_DESC(tsr_output_desc), .pixels = output};
    tsr_frame *frame = submit(*state, desc);
    tsr_picture own = {TSR_DESC(tsr_picture)};
    assert_ok(tsr_frame_map(frame, &own, &error));
    for (uint32_t at = 0; at < 36 * 20; at++) {
        const uint32_t x = at % 36 % 20, y = at / 36 - 2;
        const tsr_picture source = segment_of(frame, at % 36 / 20, TSR_EYE_BOTH);
        const tsr_color *four = x < 16 && y < 16 ? &source.color[2 * y * 32 + 2 * x] : NULL;
        assert_int_equal(own.color[at].red,
                         four ? (four[0].red + four[1].red + four[32].red + four[33].red + 2) / 4 : 9);
    }
    assert_memory_equal(output, own.color, sizeof output);
    assert_part_of((tsr_picture[]){segment_of(frame, 2, TSR_EYE_BOTH)}, &own, 0, 0);
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

/* A corner, two canvases, and a corner with places all make squares of 20 side by side, below a margin of 2. */
static void a_monitor_outlines_segments_that_do_not_join(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, 5, 1); /* behind the observer */
    for (uint32_t turn = 0; turn < 3; turn++) {
        tsr_segment_desc segments[] = {corner[0], corner[1]};
        segments[1].canvas = turn == 1;
        for (int i = 0; i < 2 && turn == 2; i++)
            segments[i].place[0] = 0.5 * i, segments[i].place[2] = 0.5, segments[i].place[3] = 1;
        const tsr_showing_desc showing = SHOWING(.display = DISPLAY(.segments = segments, .segment_count = 2));
        tsr_frame_desc desc = frame_on(&showing, scene, &room_camera);
        desc.width = 40, desc.height = 24, desc.background = (tsr_color){255, 255, 255, 255};
        const tsr_picture monitor = draw(*state, desc);
        for (uint32_t at = 0; at < 40 * 24; at++) {
            const uint32_t x = at % 20, y = at / 40 - 2;
            assert_int_equal(monitor.color[at].red, y < 20 && (x % 19 == 0 || y % 19 == 0) ? 128 : 255);
        }
        tsr_display_release(showing.display);
    }
    tsr_scene_destroy(scene);
}

/* The wall is far to the right of the line of sight, and the scene must land within it all the same. */
static void a_fitted_camera_puts_the_scene_on_the_wall(void **state)
{
    tsr_scene *scene = square_at(*state, 5, 6, 7, 3);
    const tsr_showing_desc showing =
        SHOWING(.display = DISPLAY(.segments = &SEGMENT(.width = 64, .height = 64, .wall = wall_ahead(1, 2, -0.5, 0.5)),
                                   .segment_count = 1));
    tsr_camera camera = {TSR_DESC(tsr_camera)};
    assert_ok(tsr_display_fit_camera(showing.display, 0, &camera, scene, TSR_FIT_VIEW, &error));
    tsr_frame *frame = submit(*state, frame_on(&showing, scene, &camera));
    assert_centre(frame, 0, 32, 32);
    assert_in_range(top_in((tsr_picture[]){segment_of(frame, 0, TSR_EYE_BOTH)}, 32), 1, 4);
    assert_int_equal(finish(frame), finish(submit(*state, frame_on(&showing, scene, NULL))));
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

static void a_projector_that_is_turned_right_lights_the_side_wall(void **state)
{
    (void)state;
    const tsr_projector_desc desc = {TSR_DESC(tsr_projector_desc), .origin = {-1, 0, 0}, .turn_degrees = {-90},
                                     .fov_degrees = {90, 90}, .distance = 2};
    tsr_wall wall;
    assert_ok(tsr_projector_get_wall(&desc, &wall, &error));
    assert_ok(tsr_wall_get_part(&wall, (double[]){0.25, 0.25, 0.5, 0.5}, &wall, &error));
    for (int axis = 0; axis < 3; axis++) {
        assert_about(wall.bottom_left[axis], corner[1].wall.bottom_left[axis], 1e-6);
        assert_about(wall.bottom_right[axis], corner[1].wall.bottom_right[axis], 1e-6);
        assert_about(wall.top_left[axis], corner[1].wall.top_left[axis], 1e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flat_wall_joins_into_one_large_frustum),
        cmocka_unit_test(a_wall_ahead_has_the_bits_of_a_plain_frame),
        cmocka_unit_test(a_line_and_its_shading_cross_a_corner_as_the_head_moves),
        cmocka_unit_test(near_and_far_planes_meet_at_a_corner),
        cmocka_unit_test(an_eye_in_or_behind_a_wall_sees_the_background_there),
        cmocka_unit_test(a_segment_on_the_head_turns_with_it),
        cmocka_unit_test(the_model_unit_scales_the_room),
        cmocka_unit_test(layouts_switch_and_views_have_their_own_scenes_and_walls),
        cmocka_unit_test(a_monitor_shows_the_means_of_the_segments_in_their_places),
        cmocka_unit_test(a_monitor_outlines_segments_that_do_not_join),
        cmocka_unit_test(a_fitted_camera_puts_the_scene_on_the_wall),
        cmocka_unit_test(a_projector_that_is_turned_right_lights_the_side_wall),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
