/* Bad displays and frames get an error that names the cause, and any allocation may fail. */
#include "tests/displays/rooms.h"
#include "tests/support/faults.h"

#include <math.h>
#include <string.h>

static void assert_says(tsr_status status, const tsr_error *error, const char *words)
{
    if (!status || !strstr(error->message, words))
        fail_msg("expected \"%s\", and got \"%s\"", words, status ? error->message : "no error");
}

#define assert_no_display(words, ...)                                                                                  \
    refuse_display(words, &(tsr_display_desc){TSR_DESC(tsr_display_desc), __VA_ARGS__})
#define assert_no_segment(words, ...) assert_no_display(words, .segments = &SEGMENT(__VA_ARGS__), .segment_count = 1)

static void refuse_display(const char *words, const tsr_display_desc *desc)
{
    tsr_display *display = NULL;
    tsr_error error = {0};
    assert_says(tsr_display_create(desc, &display, &error), &error, words);
    assert_null(display);
}

static void bad_displays_are_refused(void **state)
{
    (void)state;
    const tsr_segment_desc good = SEGMENT(.name = "a", .width = 8, .height = 8, .wall = wall_ahead(-1, 1, -1, 1));
    assert_no_display("has no segments", .segments = &good);
    assert_no_display("limit for segments", .segments = &good, .segment_count = TSR_MAX_SEGMENTS + 1);
    assert_no_display("segment 1: the name 'a' is taken", .segments = (tsr_segment_desc[]){good, good},
                      .segment_count = 2);
    assert_no_segment("0x8 has no pixels", .height = 8, .wall = good.wall);
    assert_no_segment("segment 0: the wall has no height", .width = 8, .height = 8, .wall = wall_ahead(0, 1, 1, 1));
    assert_no_segment("finite", .width = 8, .height = 8, .wall = wall_ahead(0, NAN, 0, 1));
    assert_no_segment("45.0 degrees", .width = 8, .height = 8, .wall = {{0, 0, -1}, {1, 0, -1}, {1, 1, -1}});
    assert_no_segment("the place", .width = 8, .height = 8, .wall = good.wall, .place = {0, 0, 1, -1});
    assert_no_segment("nothing to show", .width = 8, .height = 8, .is_monitor = true);
    assert_no_display("layout 0: view 0: there is no observer 1", .segments = &good, .segment_count = 1,
                      .layouts = &LAYOUT(.views = &VIEW(.observer = 1), .view_count = 1), .layout_count = 1);
    assert_no_display("observer 0: the head's matrix", .segments = &good, .segment_count = 1,
                      .observers = &OBSERVER(.head = {-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0}), .observer_count = 1);
}

static void a_wall_that_is_slightly_out_of_square_is_squared(void **state)
{
    (void)state;
    const tsr_showing_desc showing =
        SHOWING(.display = DISPLAY(.segments = &SEGMENT(.width = 8, .height = 8,
                                                        .wall = {{0, 0, -1}, {1, 0, -1}, {0.03, 1, -1}}),
                                   .segment_count = 1));
    const tsr_frame_desc desc = frame_on(&showing, NULL, &room_camera);
    tsr_camera camera = {TSR_DESC(tsr_camera)};
    assert_ok(
        tsr_display_get_pane(&desc, 0, 0, TSR_EYE_BOTH, &(tsr_pane_info){TSR_DESC(tsr_pane_info)}, &camera, &error));
    for (int edge = 0; edge < 4; edge++)
        assert_about(camera.window[edge], edge % 2, 1e-6);
    tsr_display_release(showing.display);
}

#define assert_no_frame(words, ...)                                                                                    \
    refuse_frame(*state, words, (tsr_frame_desc){TSR_DESC(tsr_frame_desc), .scene = scene, .height = 8, __VA_ARGS__})

static void refuse_frame(tsr_runtime *runtime, const char *words, tsr_frame_desc desc)
{
    tsr_error error = {0};
    assert_says(tsr_frame_submit(runtime, &desc, &(tsr_frame *){NULL}, &error), &error, words);
}

static void bad_frames_are_refused(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, 0, 1);
    tsr_display *display = tiled_wall(2, 1, 8, 8);
    const tsr_showing_desc good = SHOWING(.display = display);
    assert_no_frame("'eye' is for a frame in stereo", .width = 8, .mode = "tiles/eye");
    assert_no_frame("'eye' is for a frame in stereo", .width = 8, .mode = "eye", .display = &good);
    assert_no_frame("split 'ear'", .width = 8, .stereo_mode = "ear");
    assert_no_frame("no tsr_stereo", .width = 8, .stereo = 4);
    assert_no_frame("eye separation", .width = 8, .stereo = TSR_STEREO_ANAGLYPH, .eye_separation = -1);
    assert_no_frame("observers' eyes", .width = 8, .display = &good, .eye_separation = 1);
    assert_no_frame("no band of rows", .width = 8, .stereo = TSR_STEREO_ANAGLYPH, .row_count = 4);
    assert_no_frame("takes no layers", .width = 8, .display = &good, .layer_count = 1);
    assert_no_frame("0x8 has no pixels", .display = &good);
    assert_no_frame("has no display", .width = 8, .display = &SHOWING(.layout = 0));
    assert_no_frame("no layout 1", .width = 8, .display = &SHOWING(.display = display, .layout = 1));
    assert_no_frame("no 2 segments from segment 1", .width = 8,
                    .display = &SHOWING(.display = display, .first_segment = 1, .segment_count = 2));
    assert_no_frame("view 0: the model unit", .width = 8,
                    .display =
                        &SHOWING(.display = display, .contents = &CONTENT(.model_unit = -1), .content_count = 1));
    assert_no_frame("view 0: the camera's eye and target", .width = 8, .display = &good, .camera = &CAMERA(.up = {1}));
    tsr_display_release(display), tsr_scene_destroy(scene);
}

static tsr_status draw_everything(tsr_runtime *runtime, tsr_display *display, tsr_scene *scene, uint64_t *hash)
{
    const tsr_showing_desc showing = SHOWING(.display = display);
    tsr_frame_desc desc = frame_on(&showing, scene, &room_camera);
    desc.stereo = TSR_STEREO_SIDE_BY_SIDE, desc.width = desc.height = 16;
    tsr_frame *frame = NULL;
    const tsr_status status = tsr_frame_submit(runtime, &desc, &frame, NULL);
    *hash = status ? 0 : finish_segments(frame, 1);
    return status;
}

/* Gives the number of calls that failed. Each must succeed when it is repeated. */
static int run(tsr_scene *scene, long failing_request, long *requests, uint64_t *hash)
{
    const tsr_split_desc split = {TSR_DESC(tsr_split_desc), .mode = "sort-last:2", .composite = "binary-swap"};
    const tsr_display_desc desc = {
        TSR_DESC(tsr_display_desc), .segments = &SEGMENT(.width = 32, .height = 16, .wall = wall_ahead(-1, 1, -1, 1)),
        .segment_count = 1, .layout_count = 1,
        .layouts = &LAYOUT(.views = &VIEW(.name = "only", .splits = &split, .split_count = 1), .view_count = 1)};
    tsr_runtime *runtime = RUNTIME(.threads = 2);
    tsr_display *display = NULL;
    const long first = requests_made();
    int failures = 0;
    fail_request(failing_request ? first + failing_request : 0);
    for (int done = 0; done < 2;) {
        const tsr_status status =
            done ? draw_everything(runtime, display, scene, hash) : tsr_display_create(&desc, &display, NULL);
        assert_true(!status || (status == TSR_ERROR_MEMORY && !failures++));
        done += !status;
    }
    fail_request(0);
    *requests = requests_made() - first;
    tsr_display_release(display), tsr_runtime_destroy(runtime);
    return failures;
}

static void each_allocation_may_fail(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, -2, 1);
    const long held = resources_held();
    uint64_t expected = 0, hash = 0;
    long count = 0;
    run(scene, 0, &count, &expected);
    for (long request = 1; request <= count; request++) {
        assert_int_equal(run(scene, request, &(long){0}, &hash), 1);
        assert_int_equal(hash, expected);
        assert_int_equal(resources_held(), held);
    }
    tsr_scene_destroy(scene);
}

static void warm_frames_allocate_nothing(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, -2, 0.1);
    tsr_display *display = tiled_wall(3, 2, 32, 32);
    unsigned in_a_row = 0;
    for (unsigned i = 0; i < 200 && in_a_row < 20; i++) {
        const long before = requests_made();
        assert_int_equal(draw_everything(*state, display, scene, &(uint64_t){0}), TSR_OK);
        in_a_row = (in_a_row + 1) * (requests_made() == before);
    }
    assert_int_equal(in_a_row, 20);
    tsr_display_release(display), tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_displays_are_refused),
        cmocka_unit_test(a_wall_that_is_slightly_out_of_square_is_squared),
        cmocka_unit_test(bad_frames_are_refused),
        cmocka_unit_test(each_allocation_may_fail),
        cmocka_unit_test(warm_frames_allocate_nothing),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
