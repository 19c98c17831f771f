/* A frame on a display is a frame like any other: who draws it, and how it ends. */
#include "tests/displays/rooms.h"
#include "tests/gpu/fake_driver.h"

#include <sched.h>

static const tsr_camera outside = {TSR_DESC(tsr_camera), .eye = {2, 1.5, 7}};

static tsr_frame_stats stats_of(tsr_frame *frame)
{
    tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
    assert_ok(tsr_frame_get_stats(frame, &stats, &error));
    return stats;
}

static tsr_runtime *with_devices(uint32_t count, bool with_workers)
{
    tsr_runtime *runtime = NULL;
    const tsr_choice choice = fake_choice(count, with_workers);
    reset_fake_gpus();
    assert_ok(tsr_runtime_create_on(&(tsr_runtime_desc){.threads = 2}, &choice, &runtime, &error));
    return runtime;
}

static void every_split_and_machine_gives_the_same_bits(void **state)
{
    const char *const modes[] = {NULL,       "eye",           "eye/sort-last",  "sort-first:2/eye/hybrid",
                                 "layers:3", "dplex:2/eye:9", "pixel:2/chunks", "eye/subpixel:2"};
    tsr_scene *scene = busy_scene(*state);
    tsr_showing_desc showing = SHOWING(.display = tiled_wall(2, 1, 33, 36));
    tsr_frame_desc desc = frame_on(&showing, scene, &outside);
    desc.width = 40, desc.height = 30, desc.stereo = TSR_STEREO_ANAGLYPH, desc.samples = 4;
    const uint64_t expected = finish_segments(submit(*state, desc), 2);
    for (int machine = 0; machine < 4; machine++) {
        tsr_runtime *runtime = machine == 0   ? RUNTIME(.threads = 1)
                               : machine == 1 ? RUNTIME(.threads = 9, .groups = 2)
                               : machine == 2 ? RUNTIME(.model_cores = 12)
                                              : RUNTIME(.threads = 2, .draw_on_caller = true);
        for (size_t i = machine == 1 ? 0 : 5; i < sizeof modes / sizeof *modes; i++) {
            desc.mode = modes[i], showing.equal_shares = i % 2;
            tsr_frame *frame = submit(runtime, desc);
            assert_int_equal(stats_of(frame).modelled_ms > 0, machine == 2);
            assert_int_equal(finish_segments(frame, 2), expected);
        }
        tsr_runtime_destroy(runtime);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

/* There are more children than the team has slots, or a device's ring has places, and each has a pass. */
static void hundreds_of_segments_are_drawn_by_workers_and_devices(void **state)
{
    tsr_scene *scene = square_at(*state, 0.01, 0.02, -1.5, 0.1);
    const tsr_showing_desc showing = SHOWING(.display = tiled_wall(20, 10, 4, 4));
    tsr_frame_desc desc = frame_on(&showing, scene, &room_camera);
    desc.stereo = TSR_STEREO_SEPARATE, desc.filters = "outline", desc.width = 80, desc.height = 40;
    tsr_frame *first = submit(*state, desc);
    double centre[2];
    tsr_picture monitor = {TSR_DESC(tsr_picture)};
    assert_ok(tsr_frame_map(first, &monitor, &error));
    find_centre(&monitor, centre);
    assert_about(centre[0], 40 + 256 * (-0.0315 + 0.0415 / 1.5), 0.51);
    const uint64_t expected = finish_segments(first, 200);
    for (int turn = 0; turn < 2; turn++) {
        tsr_runtime *runtime = with_devices(2, turn);
        fake_gpus[1].faults[FAKE_DRAW].status = turn ? TSR_OK : TSR_ERROR_SYSTEM,
        fake_gpus[1].faults[FAKE_DRAW].from = 9;
        assert_int_equal(finish_segments(submit(runtime, desc), 200), expected);
        assert_true(fake_gpus[0].calls[FAKE_DRAW] > 40);
        tsr_runtime_destroy(runtime);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

/* For each segment and eye: the workers that drew, as bits. */
static void note_drawer(void *drawers, const tsr_event *event)
{
    if (event->phase == TSR_PHASE_DRAW)
        ((uint32_t(*)[3])drawers)[event->segment][event->eye] |= 1U << event->worker;
}

/* Under sort-first each member has a part that no other may take, and `estimate` reads no clock. */
static void workers_move_to_the_dear_segment(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 12, .groups = 1);
    model ball = model_sphere(120);
    tsr_scene *scene = scene_of(runtime, model_desc(&ball));
    tsr_showing_desc showing = SHOWING(.display = tiled_wall(3, 2, 64, 64));
    for (int turn = 0; turn < 3; turn++) {
        const double x = turn == 1 ? -2.5 : 2.5, y = x / -2; /* the ball is on segment 0, or else 5 */
        tsr_frame_desc desc = frame_on(&showing, scene, &CAMERA(.eye = {x, y, 10}, .target = {x, y, 0}));
        desc.mode = "sort-first", desc.balance = "estimate", showing.equal_shares = turn == 2;
        uint32_t drawers[6][3] = {{0}};
        assert_ok(tsr_frame_trace(submit(runtime, desc), note_drawer, drawers, &error));
        for (int segment = 0; segment < 6; segment++)
            if (showing.equal_shares)
                assert_int_equal(drawers[segment][0], 3U << 2 * segment);
            else if (segment == 5 * turn)
                assert_in_range(__builtin_popcount(drawers[segment][0]), 10, 12);
            else
                assert_int_equal(__builtin_popcount(drawers[segment][0]), 1);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene), model_free(&ball), tsr_runtime_destroy(runtime);
}

static void eye_deals_the_workers_to_the_eyes_and_a_view_may_choose_its_split(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 4, .groups = 1);
    tsr_scene *scene = square_at(runtime, 0, 0, -1, 1);
    const tsr_split_desc split = {TSR_DESC(tsr_split_desc), .mode = "dplex",
                                  .stereo_mode = "sort-first:2/eye/sort-first"};
    const tsr_showing_desc showing =
        SHOWING(.display =
                    DISPLAY(.segments = &SEGMENT(.width = 64, .height = 64, .wall = wall_ahead(-1, 1, -1, 1)),
                            .segment_count = 1, .layout_count = 1,
                            .layouts = &LAYOUT(.views = &VIEW(.splits = &split, .split_count = 1), .view_count = 1)));
    const uint32_t expected[3][3] = {{0, 15, 15}, {0, 3, 12}, {0, 5, 10}};
    tsr_frame_desc desc = frame_of(scene, &room_camera, 64, 64);
    desc.mode = "sort-first", desc.stereo = TSR_STEREO_SEPARATE;
    for (int turn = 0; turn < 3; turn++) {
        desc.stereo_mode = turn ? "eye/sort-first" : NULL, desc.display = turn == 2 ? &showing : NULL;
        uint32_t drawers[1][3] = {{0}};
        assert_ok(tsr_frame_trace(submit(runtime, desc), note_drawer, drawers, &error));
        assert_memory_equal(drawers, expected[turn], sizeof drawers);
    }
    uint32_t count = 0;
    desc.stereo = TSR_MONO;
    assert_ok(tsr_frames_in_flight(runtime, &desc, &count, &error));
    assert_int_equal(count, 4);
    tsr_display_release(showing.display), tsr_scene_destroy(scene), tsr_runtime_destroy(runtime);
}

/* What the application's renderer is to do, and has done. */
typedef struct script {
    atomic_bool held;
    uint32_t failing_segment, stalling_segment;
    atomic_uint threads_there, deliveries;
    tsr_status delivered;
} script;

/* The stalling segment's tasks go on only once two threads have each taken one. */
static tsr_status act(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)state, (void)error;
    script *self = task->frame_data;
    const bool stalls = task->segment == self->stalling_segment;
    atomic_fetch_or(&self->threads_there, (unsigned)stalls << task->thread);
    while (atomic_load(&self->held) || (stalls && __builtin_popcount(atomic_load(&self->threads_there)) < 2))
        sched_yield();
    layer->color[0] = (tsr_color){(uint8_t)task->segment, (uint8_t)task->which_eye, (uint8_t)task->frame_number, 255};
    layer->depth[0] = 1;
    return task->segment == self->failing_segment ? TSR_ERROR_CALLBACK : TSR_OK;
}

static void note_delivery(void *data, tsr_status status, const tsr_picture *picture)
{
    (void)picture;
    script *self = data;
    self->delivered = status, self->deliveries++;
}

static void segments_end_together_whole_failed_or_cancelled(void **state)
{
    (void)state;
    tsr_runtime *runtime =
        RUNTIME(.threads = 3, .renderer = &(tsr_renderer_desc){TSR_DESC(tsr_renderer_desc), .draw = act});
    const tsr_showing_desc showing = SHOWING(.display = tiled_wall(3, 1, 32, 32));
    tsr_frame_desc desc =
        frame_on(&showing, NULL, &CAMERA(.target = {0, 0, -1}, .near_distance = 0.5, .far_distance = 2));
    desc.on_done = note_delivery, desc.mode = "tiles:4", desc.stereo = TSR_STEREO_SEPARATE, desc.balance = "static";
    const tsr_status results[] = {TSR_ERROR_CALLBACK, TSR_ERROR_CANCELLED, TSR_OK};
    for (uint32_t turn = 0; turn < 3; turn++) {
        script self = {.held = turn == 1, .failing_segment = turn ? 9 : 1, .stalling_segment = turn == 2 ? 1 : 9};
        desc.data = &self;
        tsr_frame *frame = submit(runtime, desc);
        if (turn == 1) {
            assert_false(tsr_frame_poll(frame));
            tsr_frame_cancel(frame), atomic_store(&self.held, false);
        }
        assert_ok(tsr_frame_wait_drawn(frame, TSR_FOREVER, &error));
        assert_int_equal(tsr_frame_wait(frame, TSR_FOREVER, NULL), results[turn]);
        assert_true(self.deliveries == 1 && self.delivered == results[turn]);
        if (turn == 2) {
            assert_int_equal(pixel_at((tsr_picture[]){segment_of(frame, 1, TSR_EYE_RIGHT)}, 0, 0), 0xff020201);
            assert_int_equal(stats_of(frame).tasks, 3 * 2 * 4);
        }
        tsr_frame_release(frame);
    }
    tsr_display_release(showing.display), tsr_runtime_destroy(runtime);
}

/* No machine draws 1e12 frames a second, so a moving head soon has the least scale. */
static void a_target_rate_scales_all_segments_while_the_head_moves(void **state)
{
    tsr_scene *scene = square_at(*state, 0, 0, -1, 1);
    tsr_showing_desc showing = SHOWING(.display = tiled_wall(3, 1, 32, 32), .observer_count = 1, .first_segment = 1);
    tsr_frame_desc desc = frame_on(&showing, scene, &room_camera);
    desc.target_fps = 1e12, desc.stereo = TSR_STEREO_ANAGLYPH;
    for (int turn = 0; turn < 5; turn++) {
        showing.observers = &OBSERVER(HEAD_AT(turn < 3 ? 0.01 * turn : 0.1, 0, 0));
        tsr_frame *frame = submit(*state, desc);
        const tsr_picture last = segment_of(frame, 2, TSR_EYE_BOTH);
        assert_true(last.width == 32 && last.ids[32 * 32 - 1] != TSR_NO_ID);
        assert_true(turn < 3 || stats_of(frame).scale == (turn == 3 ? 0.25 : 1));
        assert_int_equal(tsr_frame_map_segment(frame, 0, TSR_EYE_BOTH, &(tsr_picture){TSR_DESC(tsr_picture)}, NULL),
                         TSR_ERROR_ARGUMENT);
        tsr_frame_release(frame);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene);
}

static void frames_of_all_kinds_may_be_in_flight_and_released_at_any_time(void **state)
{
    tsr_runtime *runtime = RUNTIME(.threads = 4, .latency = 2);
    tsr_scene *scene = square_at(*state, 0, 0, -2, 0.1);
    const tsr_showing_desc showing = SHOWING(.display = tiled_wall(2, 2, 16, 16));
    tsr_frame *frames[3] = {NULL};
    uint64_t hashes[8] = {0}, seed = 5;
    uint32_t kinds[3] = {0};
    for (int turn = 0; turn < 120; turn++) {
        const int slot = turn % 3;
        if (frames[slot] && random_below(&seed, 3)) {
            const uint64_t hash = finish(frames[slot]), before = hashes[kinds[slot]];
            assert_true(!before || hash == before);
            hashes[kinds[slot]] = hash;
        } else {
            tsr_frame_release(frames[slot]);
        }
        tsr_frame_desc desc = frame_of(scene, &room_camera, 24, 24);
        kinds[slot] = random_below(&seed, 8);
        desc.stereo = kinds[slot] % 4, desc.display = kinds[slot] / 4 ? &showing : NULL;
        desc.mode = (const char *[]){NULL, "dplex:2/tiles", "sort-last"}[random_below(&seed, 3)];
        frames[slot] = submit(runtime, desc);
    }
    tsr_display_release(showing.display), tsr_scene_destroy(scene), tsr_runtime_destroy(runtime);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_split_and_machine_gives_the_same_bits),
        cmocka_unit_test(hundreds_of_segments_are_drawn_by_workers_and_devices),
        cmocka_unit_test(workers_move_to_the_dear_segment),
        cmocka_unit_test(eye_deals_the_workers_to_the_eyes_and_a_view_may_choose_its_split),
        cmocka_unit_test(segments_end_together_whole_failed_or_cancelled),
        cmocka_unit_test(a_target_rate_scales_all_segments_while_the_head_moves),
        cmocka_unit_test(frames_of_all_kinds_may_be_in_flight_and_released_at_any_time),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
