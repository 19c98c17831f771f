/* Frames as futures: waiting, cancelling, what they hold on to, and their statistics. */
#include "tests/support/drawing.h"

#include <math.h>
#include <pthread.h>

static const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {1, 2, 6}};

static void a_wait_times_out_only_while_the_frame_runs(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_frame *frame = submit(*state, frame_of(scene, &camera, 900, 700));
    for (bool ended = false; !ended;) {
        const bool polled = tsr_frame_poll(frame);
        const tsr_status status = tsr_frame_wait(frame, 0.05, NULL);
        ended = status == TSR_OK;
        assert_true(ended || (status == TSR_ERROR_TIMEOUT && !polled));
    }
    assert_true(tsr_frame_poll(frame));
    tsr_frame_cancel(frame);
    assert_ok(tsr_frame_wait(frame, 0, &error));
    tsr_frame_release(frame);
    tsr_scene_destroy(scene);
}

static void a_cancelled_frame_is_whole_or_says_so_and_harms_no_other(void **state)
{
    tsr_runtime *runtime = RUNTIME(.threads = 4, .groups = 4, .latency = 2);
    tsr_scene *scene = busy_scene(*state);
    const tsr_frame_desc desc = frame_of(scene, &camera, 200, 150);
    const uint64_t expected = finish(submit(*state, desc));
    uint32_t cut_short = 0;
    for (int i = 0; i < 10 || (!cut_short && i < 1000); i++) {
        tsr_frame *kept = submit(runtime, desc), *cancelled = submit(runtime, desc);
        tsr_frame_cancel(cancelled);
        tsr_frame_release(submit(runtime, desc));
        if (tsr_frame_wait(cancelled, TSR_FOREVER, NULL) == TSR_ERROR_CANCELLED) {
            assert_int_equal(tsr_frame_map(cancelled, &(tsr_picture){TSR_DESC(tsr_picture)}, NULL),
                             TSR_ERROR_CANCELLED);
            tsr_frame_release(cancelled);
            cut_short++;
        } else {
            assert_int_equal(finish(cancelled), expected);
        }
        assert_int_equal(finish(kept), expected);
    }
    assert_true(cut_short);
    submit(runtime, desc);
    tsr_runtime_destroy(runtime);
    tsr_scene_destroy(scene);
}

static void no_more_frames_are_unfinished_than_the_latency_allows(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    for (uint32_t latency = 0; latency < 4; latency++) {
        tsr_runtime *runtime = RUNTIME(.threads = 2, .latency = latency);
        tsr_frame *frames[8];
        for (int i = 0; i < 8; i++) {
            frames[i] = submit(runtime, frame_of(scene, &camera, 200, 150));
            uint32_t unfinished = 0;
            for (int earlier = 0; earlier < i; earlier++)
                unfinished += !tsr_frame_poll(frames[earlier]);
            assert_true(unfinished <= latency);
        }
        tsr_runtime_destroy(runtime);
    }
    tsr_scene_destroy(scene);
}

static void a_frame_keeps_its_version_of_the_scene(void **state)
{
    tsr_runtime *runtime = RUNTIME(.threads = 2, .latency = 2);
    tsr_scene *scene = busy_scene(runtime);
    model wall = model_grid(1, 9);
    const tsr_frame_desc desc = frame_of(scene, &camera, 400, 300);
    const uint64_t expected = finish(submit(runtime, desc));
    tsr_frame *before = submit(runtime, desc);
    add_mesh(*state, scene, model_desc(&wall), NULL, (tsr_color){0});
    tsr_frame *after = submit(runtime, desc);
    tsr_scene_destroy(scene);
    assert_int_equal(finish(before), expected);
    assert_int_not_equal(finish(after), expected);
    tsr_runtime_destroy(runtime);
    model_free(&wall);
}

typedef struct client {
    pthread_t thread;
    tsr_runtime *runtime;
    tsr_frame_desc desc;
    uint64_t hashes[12];
} client;

static void *submit_frames(void *argument)
{
    client *self = argument;
    for (int i = 0; i < 12; i++)
        self->hashes[i] = finish(submit(self->runtime, self->desc));
    return NULL;
}

static void several_threads_share_two_runtimes_and_a_scene(void **state)
{
    tsr_runtime *other = RUNTIME(.threads = 5, .groups = 3, .latency = 3);
    tsr_scene *scene = busy_scene(other);
    client clients[6];
    for (uint32_t i = 0; i < 6; i++) {
        clients[i] = (client){.runtime = i % 2 ? other : *state, .desc = frame_of(scene, &camera, 70 + i / 3, 50)};
        assert_int_equal(pthread_create(&clients[i].thread, NULL, submit_frames, &clients[i]), 0);
    }
    for (int i = 0; i < 6; i++) {
        const uint64_t expected = finish(submit(*state, clients[i].desc));
        pthread_join(clients[i].thread, NULL);
        for (int frame = 0; frame < 12; frame++)
            assert_int_equal(clients[i].hashes[frame], expected);
    }
    tsr_runtime_destroy(other);
    tsr_scene_destroy(scene);
}

static void the_workers_statistics_add_up_to_the_frames(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_frame_desc desc = frame_of(scene, &camera, 300, 200);
    desc.mode = "hybrid/tiles:3";
    tsr_frame *frame = submit(*state, desc);
    tsr_frame_stats whole = {TSR_DESC(tsr_frame_stats)};
    tsr_worker_stats each = {TSR_DESC(tsr_worker_stats)};
    assert_ok(tsr_frame_get_stats(frame, &whole, &error));
    assert_int_equal(whole.workers, 3);
    assert_int_equal(whole.parts, 2);
    assert_true(whole.layers && whole.layers < whole.tasks && whole.strips && whole.triangles_drawn &&
                whole.pixels_merged);
    for (uint32_t worker = 0; worker < whole.workers; worker++) {
        assert_ok(tsr_frame_get_worker_stats(frame, worker, &each, &error));
        whole.tasks -= each.tasks, whole.draw_ms -= each.draw_ms;
        whole.composite_ms -= each.composite_ms, whole.resolve_ms -= each.resolve_ms;
        assert_true(fabs(whole.plan_ms + each.draw_ms + each.composite_ms + each.resolve_ms + each.wait_ms -
                         whole.frame_ms) < 1e-6);
    }
    assert_int_equal(whole.tasks, 0);
    assert_true(fabs(whole.draw_ms) + fabs(whole.composite_ms) + fabs(whole.resolve_ms) < 1e-6);
    assert_int_equal(tsr_frame_get_worker_stats(frame, 3, &each, NULL), TSR_ERROR_ARGUMENT);
    tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wait_times_out_only_while_the_frame_runs),
        cmocka_unit_test(a_cancelled_frame_is_whole_or_says_so_and_harms_no_other),
        cmocka_unit_test(no_more_frames_are_unfinished_than_the_latency_allows),
        cmocka_unit_test(a_frame_keeps_its_version_of_the_scene),
        cmocka_unit_test(several_threads_share_two_runtimes_and_a_scene),
        cmocka_unit_test(the_workers_statistics_add_up_to_the_frames),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
