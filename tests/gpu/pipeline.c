/* A device's three threads, on a fake driver: their overlap, the shares of unlike devices, and every way to fail. */
#include "runtime/pipeline.h"
#include "tests/gpu/fake_driver.h"

#include <string.h>

enum { WIDTH = 251, HEIGHT = 173 };

static const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {1, 2, 5}};
static tsr_scene *scene;
static uint64_t whole_hash;
static atomic_uint warnings;

static void count_warnings(void *context, tsr_log_level level, const char *message)
{
    (void)context;
    atomic_fetch_add(&warnings, level == TSR_LOG_WARNING && strstr(message, "a fake GPU"));
}

static tsr_runtime *start(tsr_choice choice, tsr_runtime_desc desc)
{
    tsr_runtime *runtime = NULL;
    desc.threads = 3, desc.log = count_warnings;
    atomic_store(&warnings, 0);
    assert_ok(tsr_runtime_create_on(&desc, &choice, &runtime, &error));
    return runtime;
}

static tsr_frame_desc usual_frame(void)
{
    return frame_of(scene, &camera, WIDTH, HEIGHT);
}

static tsr_frame_stats stats_of(tsr_frame *frame)
{
    tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
    assert_ok(tsr_frame_get_stats(frame, &stats, &error));
    return stats;
}

static tsr_frame_stats draw_whole(tsr_runtime *runtime)
{
    tsr_frame *frame = submit(runtime, usual_frame());
    const tsr_frame_stats stats = stats_of(frame);
    assert_int_equal(finish(frame), whole_hash);
    return stats;
}

static const char *failure_of(const tsr_runtime *runtime, uint32_t device)
{
    tsr_device_info info = {TSR_DESC(tsr_device_info)};
    assert_ok(tsr_runtime_get_device(runtime, device, &info, &error));
    return info.failure;
}

static void any_devices_and_any_split_give_the_one_picture(void **state)
{
    (void)state;
    const char *const modes[] = {NULL, "hybrid", "hybrid:7", "tiles:5", "sort-last", "sort-last:2/hybrid:3/tiles"};
    for (uint32_t setting = 0; setting < 2 * FAKE_GPUS; setting++) {
        tsr_runtime *runtime = start(fake_choice(1 + setting / 2, setting % 2), (tsr_runtime_desc){.latency = 2});
        tsr_frame *frames[TSR_COUNT(modes)];
        for (size_t i = 0; i < TSR_COUNT(modes); i++) {
            tsr_frame_desc desc = usual_frame();
            desc.mode = modes[i];
            frames[i] = submit(runtime, desc);
        }
        for (size_t i = 0; i < TSR_COUNT(modes); i++) {
            assert_int_equal(stats_of(frames[i]).fallback_tasks, 0);
            assert_int_equal(finish(frames[i]), whole_hash);
        }
        assert_true(atomic_load(&fake_gpus[setting / 2].calls[FAKE_READ]) > 0);
        tsr_runtime_destroy(runtime);
    }
}

static void filters_and_the_callers_buffer_work_on_devices(void **state)
{
    static tsr_color pixels[2][WIDTH * HEIGHT];
    tsr_runtime *runtimes[2] = {*state, start(fake_choice(2, false), (tsr_runtime_desc){0})};
    for (int filtered = 0; filtered < 2; filtered++) {
        for (int i = 0; i < 2; i++) {
            tsr_frame_desc desc = usual_frame();
            desc.depth = false, desc.filters = filtered ? "hidden-line,outline" : NULL;
            desc.output = &(tsr_output_desc){TSR_DESC(tsr_output_desc), .pixels = pixels[i], .bottom_up = true};
            finish(submit(runtimes[i], desc));
        }
        assert_memory_equal(pixels[0], pixels[1], sizeof pixels[0]);
    }
    tsr_runtime_destroy(runtimes[1]);
}

static void keep_by_phase(void *events, const tsr_event *event)
{
    ((tsr_event *)events)[event->phase] = *event;
}

static void one_frame_is_read_while_the_next_is_drawn(void **state)
{
    (void)state;
    tsr_runtime *runtime = start(fake_choice(1, false), (tsr_runtime_desc){.latency = 1});
    atomic_store(&fake_gpus->held[FAKE_READ], true);
    tsr_frame *first = submit(runtime, frame_of(scene, &camera, 64, 64));
    await_calls(fake_gpus, FAKE_READ, 1);
    tsr_frame *second = submit(runtime, frame_of(scene, &camera, 64, 64));
    await_calls(fake_gpus, FAKE_DRAW, 2);
    assert_false(tsr_frame_poll(first));
    atomic_store(&fake_gpus->held[FAKE_READ], false);

    tsr_event earlier[TSR_PHASE_PASS] = {0}, later[TSR_PHASE_PASS] = {0};
    assert_ok(tsr_frame_trace(first, keep_by_phase, earlier, &error));
    assert_ok(tsr_frame_trace(second, keep_by_phase, later, &error));
    const tsr_event *read = &earlier[TSR_PHASE_READ], *drawn = &later[TSR_PHASE_DRAW];
    assert_true(read->begin_ns < drawn->begin_ns && drawn->begin_ns < read->end_ns);
    assert_int_equal(drawn->worker, 3);
    assert_int_equal(read->worker, 4);
    tsr_runtime_destroy(runtime);
}

static void one_frame_is_composited_while_the_next_is_stuck_in_drawing(void **state)
{
    (void)state;
    tsr_runtime *runtime = start(fake_choice(2, false), (tsr_runtime_desc){.latency = 1});
    tsr_frame_desc desc = frame_of(scene, &camera, 64, 64);
    desc.mode = "sort-last";
    atomic_store(&fake_gpus->held[FAKE_READ], true);
    tsr_frame *first = submit(runtime, desc);
    await_calls(fake_gpus, FAKE_READ, 1);
    atomic_store(&fake_gpus->held[FAKE_DRAW], true);
    tsr_frame *second = submit(runtime, desc);
    await_calls(fake_gpus, FAKE_DRAW, 2);
    atomic_store(&fake_gpus->held[FAKE_READ], false);

    tsr_event events[TSR_PHASE_PASS] = {0};
    assert_ok(tsr_frame_trace(first, keep_by_phase, events, &error));
    tsr_worker_stats merger = {TSR_DESC(tsr_worker_stats)};
    assert_ok(tsr_frame_get_worker_stats(first, events[TSR_PHASE_COMPOSITE].worker, &merger, &error));
    assert_string_equal(merger.role, "composite");
    assert_false(tsr_frame_poll(second));
    atomic_store(&fake_gpus->held[FAKE_DRAW], false);
    tsr_runtime_destroy(runtime);
}

/* The times are made up, and given to the frames' records before the next submit learns from them. */
static void shares_follow_measured_speed(void **state)
{
    (void)state;
    tsr_runtime *runtime = start(fake_choice(2, false), (tsr_runtime_desc){0});
    const int64_t ns_per_pixel[2] = {100, 400};
    for (int number = 0; number < 16; number++) {
        tsr_frame *frame = submit(runtime, frame_of(scene, &camera, 800, 400));
        assert_ok(tsr_frame_wait(frame, TSR_FOREVER, &error));
        double pixels[2] = {0};
        for (size_t task = 0; task < frame->plan.leaf_count; task++) {
            const tsr_share *leaf = &frame->plan.leaves[task];
            const size_t area = leaf->is_margin ? 0 : tsr_rect_area(leaf->task.rect), device = leaf->seat - 3;
            frame->records[task].busy_ns = ns_per_pixel[device] * (int64_t)area;
            pixels[device] += (double)area;
        }
        if (number >= 12)
            assert_true(fabs(pixels[0] / (800 * 400) - 0.8) < 0.04);
        tsr_frame_release(frame);
    }
    tsr_runtime_destroy(runtime);
}

/* The failing frame is whole, the application is told once, and later frames go to the others. */
static void assert_survives(tsr_runtime *runtime, uint32_t devices, const char *cause)
{
    const tsr_frame_stats stats = draw_whole(runtime);
    assert_true(stats.fallback_tasks > 0 && stats.fallback_triangles > 0);
    assert_non_null(strstr(failure_of(runtime, 0), cause));
    const uint32_t lost_calls = atomic_load(&fake_gpus[0].calls[FAKE_DRAW]);
    const uint32_t other_calls = atomic_load(&fake_gpus[1].calls[FAKE_DRAW]);
    for (int later = 0; later < 3; later++)
        assert_int_equal(draw_whole(runtime).fallback_tasks, 0);
    assert_int_equal(atomic_load(&fake_gpus[0].calls[FAKE_DRAW]), lost_calls);
    assert_int_equal(atomic_load(&fake_gpus[1].calls[FAKE_DRAW]) > other_calls, devices > 1);
    assert_int_equal(atomic_load(&warnings), 1);
}

static void a_lost_or_full_device_costs_no_frame(void **state)
{
    (void)state;
    for (uint32_t setting = 0; setting < 16; setting++, reset_fake_gpus()) {
        const fake_call call = setting % 2 ? FAKE_DRAW : FAKE_READ;
        const uint32_t devices = 1 + setting / 2 % 2;
        fake_gpus->faults[call].status = setting / 4 % 2 ? TSR_ERROR_MEMORY : TSR_ERROR_SYSTEM;
        fake_gpus->faults[call].from = setting / 8 * 2;
        tsr_runtime *runtime = start(fake_choice(devices, false), (tsr_runtime_desc){0});
        assert_survives(runtime, devices, "an injected fault");
        tsr_runtime_destroy(runtime);
    }
}

static void a_device_that_is_lost_with_frames_in_flight_costs_none(void **state)
{
    (void)state;
    for (uint32_t from = 0; from < 40; from += 3, reset_fake_gpus()) {
        fake_gpus->faults[FAKE_READ].status = TSR_ERROR_SYSTEM, fake_gpus->faults[FAKE_READ].from = from;
        tsr_runtime *runtime = start(fake_choice(2, from % 2), (tsr_runtime_desc){.latency = TSR_MAX_LATENCY});
        tsr_frame *frames[10];
        for (size_t i = 0; i < TSR_COUNT(frames); i++)
            frames[i] = submit(runtime, usual_frame());
        for (size_t i = 0; i < TSR_COUNT(frames); i++)
            assert_int_equal(finish(frames[i]), whole_hash);
        tsr_runtime_destroy(runtime);
    }
}

/* The driver's call comes back before the runtime is destroyed, or only after it and its scene have gone. */
static void a_stalled_device_is_given_up(void **state)
{
    for (uint32_t setting = 0; setting < 4; setting++, reset_fake_gpus()) {
        const fake_call call = setting % 2 ? FAKE_DRAW : FAKE_READ;
        tsr_runtime *runtime = start(fake_choice(1, false), (tsr_runtime_desc){.device_timeout_ms = 40});
        atomic_store(&fake_gpus->held[call], true);
        tsr_scene *shared = scene;
        scene = busy_scene(*state);
        tsr_frame *frame = submit(runtime, usual_frame());
        await_calls(fake_gpus, FAKE_DRAW, 1);
        assert_true(stats_of(frame).fallback_tasks > 0);
        assert_int_equal(finish(frame), whole_hash);
        assert_non_null(strstr(failure_of(runtime, 0), "no progress for 40 ms"));
        tsr_scene_destroy(scene);
        scene = shared;
        atomic_store(&fake_gpus->held[call], setting < 2);
        assert_int_equal(draw_whole(runtime).fallback_tasks, 0);
        assert_int_equal(atomic_load(&warnings), 1);
        tsr_runtime_destroy(runtime);
        atomic_store(&fake_gpus->held[call], false);
    }
}

static void what_a_device_declines_the_workers_draw(void **state)
{
    (void)state;
    fake_gpus->faults[FAKE_DRAW].status = TSR_ERROR_UNSUPPORTED, fake_gpus->faults[FAKE_DRAW].from = 2;
    tsr_runtime *runtime = start(fake_choice(1, false), (tsr_runtime_desc){0});
    tsr_frame *frame = submit(runtime, usual_frame());
    const tsr_frame_stats stats = stats_of(frame);
    uint64_t by_cpu = 0, by_device = 0;
    for (uint32_t thread = 0; thread < stats.workers; thread++) {
        tsr_worker_stats each = {TSR_DESC(tsr_worker_stats)};
        assert_ok(tsr_frame_get_worker_stats(frame, thread, &each, &error));
        *(strcmp(each.backend, "cpu") == 0 ? &by_cpu : &by_device) += each.triangles_drawn;
    }
    assert_true(by_cpu > 0 && by_device > 0);
    assert_int_equal(by_cpu, stats.fallback_triangles);
    assert_int_equal(by_cpu + by_device, stats.triangles_drawn);
    assert_int_equal(finish(frame), whole_hash);
    assert_null(failure_of(runtime, 0));
    tsr_runtime_destroy(runtime);
}

static void a_device_that_does_not_open_is_an_error_only_if_it_was_asked_for(void **state)
{
    (void)state;
    fake_gpus[1].faults[FAKE_OPEN].status = TSR_ERROR_MEMORY;
    tsr_choice choice = fake_choice(2, false);
    tsr_runtime *runtime = NULL;
    tsr_error refusal;
    assert_int_equal(tsr_runtime_create_on(&(tsr_runtime_desc){0}, &choice, &runtime, &refusal), TSR_ERROR_MEMORY);
    assert_string_equal(refusal.message, "device 1 (fake, a fake GPU): an injected fault");
    choice.optional = true;
    runtime = start(choice, (tsr_runtime_desc){0});
    assert_int_equal(draw_whole(runtime).fallback_tasks, 0);
    assert_int_equal(atomic_load(&warnings), 1);
    assert_non_null(failure_of(runtime, 1));
    tsr_runtime_destroy(runtime);
}

static void a_cancelled_frame_spares_the_device_and_harms_no_other(void **state)
{
    (void)state;
    tsr_runtime *runtime = start(fake_choice(1, false), (tsr_runtime_desc){0});
    atomic_store(&fake_gpus->held[FAKE_DRAW], true);
    tsr_frame *frame = submit(runtime, usual_frame());
    await_calls(fake_gpus, FAKE_DRAW, 1);
    tsr_frame_cancel(frame);
    atomic_store(&fake_gpus->held[FAKE_DRAW], false);
    assert_int_equal(tsr_frame_wait(frame, TSR_FOREVER, NULL), TSR_ERROR_CANCELLED);
    assert_int_equal(atomic_load(&fake_gpus->calls[FAKE_DRAW]), 1);
    tsr_frame_release(frame);
    draw_whole(runtime);
    tsr_runtime_destroy(runtime);
}

static void a_devices_threads_are_a_group_of_the_topology(void **state)
{
    (void)state;
    tsr_choice choice = fake_choice(1, false);
    choice.one_a_worker = true;
    tsr_runtime *runtime = start(choice, (tsr_runtime_desc){.pin = true, .groups = 1});
    const char *const roles[] = {"draw", "read", "composite"};
    for (uint32_t device = 0; device < 3; device++) {
        const tsr_pipeline *pipeline = runtime->devices[device];
        const tsr_seat *seat = &runtime->layout->seats[pipeline->seat];
        assert_int_equal(seat->group, 1 + device);
        assert_int_equal(seat->cpu, runtime->layout->seats[device].cpu);
        for (uint32_t role = 0; role < TSR_ROLES; role++)
            assert_string_equal(tsr_runtime_role_of(runtime, 3 + 3 * device + role), roles[role]);
        cpu_set_t allowed;
        assert_int_equal(pthread_getaffinity_np(pipeline->threads[TSR_ROLE_DRAW], sizeof allowed, &allowed), 0);
        assert_true(tsr_team_binding_refusal(runtime->team) ||
                    (CPU_COUNT(&allowed) == 1 && CPU_ISSET(seat->cpu, &allowed)));
    }
    draw_whole(runtime);
    tsr_runtime_destroy(runtime);
}

static int set_up(void **state)
{
    *state = RUNTIME(.backend = "cpu");
    scene = busy_scene(*state);
    whole_hash = finish(submit(*state, usual_frame()));
    return 0;
}

static int tear_down(void **state)
{
    tsr_scene_destroy(scene);
    return stop_shared_runtime(state);
}

static int reset(void **state)
{
    (void)state;
    reset_fake_gpus();
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(any_devices_and_any_split_give_the_one_picture, reset),
        cmocka_unit_test_teardown(filters_and_the_callers_buffer_work_on_devices, reset),
        cmocka_unit_test_teardown(one_frame_is_read_while_the_next_is_drawn, reset),
        cmocka_unit_test_teardown(one_frame_is_composited_while_the_next_is_stuck_in_drawing, reset),
        cmocka_unit_test_teardown(shares_follow_measured_speed, reset),
        cmocka_unit_test_teardown(a_lost_or_full_device_costs_no_frame, reset),
        cmocka_unit_test_teardown(a_device_that_is_lost_with_frames_in_flight_costs_none, reset),
        cmocka_unit_test_teardown(a_stalled_device_is_given_up, reset),
        cmocka_unit_test_teardown(what_a_device_declines_the_workers_draw, reset),
        cmocka_unit_test_teardown(a_device_that_does_not_open_is_an_error_only_if_it_was_asked_for, reset),
        cmocka_unit_test_teardown(a_cancelled_frame_spares_the_device_and_harms_no_other, reset),
        cmocka_unit_test_teardown(a_devices_threads_are_a_group_of_the_topology, reset),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
