/* Living in a host: its buffers, its event loop, and its changes of mind. */
#include "tests/embedding/balls.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { UNTOUCHED = 0xa5 };

static void assert_holds_picture(const tsr_output_desc *output, const tsr_picture *picture)
{
    const size_t row_bytes = 4 * (size_t)picture->width,
                 stride = output->stride_bytes ? output->stride_bytes : row_bytes;
    for (size_t y = 0; y < picture->height; y++) {
        const uint8_t *row = (uint8_t *)output->pixels + (output->bottom_up ? picture->height - 1 - y : y) * stride;
        const uint8_t *own = (const uint8_t *)(picture->color + y * picture->width);
        for (size_t i = 0; i < stride; i++)
            if (row[i] != (i >= row_bytes ? UNTOUCHED : own[output->format == TSR_BGRA && i % 2 == 0 ? i ^ 2 : i]))
                fail_msg("byte %zu of row %zu is wrong", i, y);
    }
}

static void the_callers_buffer_gets_the_picture_and_keeps_its_padding(void **state)
{
    static uint8_t buffer[1 + 400 * 80];
    tsr_scene *scene = busy_scene(*state);
    uint64_t seed = 3;
    for (uint32_t round = 0; round < 96; round++) {
        const uint64_t bits = random_bits(&seed);
        const tsr_output_desc output = {TSR_DESC(tsr_output_desc), buffer + 1, bits & 1 ? 395 : 0,
                                        bits & 2 ? TSR_BGRA : TSR_RGBA, bits & 4};
        const char *const filters[] = {NULL, "log", "outline", "hidden-line,outline"};
        memset(buffer, UNTOUCHED, sizeof buffer);
        tsr_frame *frame = submit(
            *state, FRAME(.scene = scene, .width = 97, .height = 79, .background = {1, 2, 3, 4}, .depth = bits & 8,
                          .show_split = bits & 16, .layer_count = bits >> 5 & 1, .blend = (bits & 96) == 96,
                          .mode = modes[round % MODES], .filters = filters[round / MODES % 4], .output = &output));
        if (bits & 32)
            assert_ok(tsr_frame_add_layer(
                frame, 0, LAYER(.width = 1, .height = 1, .color = "abcd", .depth = &(float){1}), &error));
        const tsr_picture picture = mapped(frame);
        assert_holds_picture(&output, &picture);
        tsr_frame_release(frame);
    }
    tsr_scene_destroy(scene);
}

typedef struct ending {
    int calls;
    tsr_status status;
    tsr_color corner;
} ending;

static void note_ending(void *data, tsr_status status, const tsr_picture *picture)
{
    ending *self = data;
    *self = (ending){self->calls + 1, status, picture ? picture->color[0] : (tsr_color){0}};
}

static void callback_and_descriptor_announce_each_frame_once(void **state)
{
    struct pollfd watched = {.events = POLLIN};
    assert_ok(tsr_runtime_get_descriptor(*state, &watched.fd, &error));
    for (uint32_t round = 0; round < 20; round++) {
        const bool whole = round % 2;
        ending seen = {0};
        uint64_t count = 0;
        tsr_frame *frame =
            submit(*state, FRAME(.width = 30, .height = 30, .layer_count = 1, .background = {7, 0, 0, 255},
                                 .filters = round % 3 ? NULL : "outline", .on_done = note_ending, .data = &seen));
        assert_int_equal(poll(&watched, 1, 0), 0);
        assert_int_equal(read(watched.fd, &count, sizeof count), -1);
        if (whole)
            assert_ok(tsr_frame_add_layer(frame, 0, LAYER(), &error));
        else
            tsr_frame_cancel(frame);
        assert_int_equal(poll(&watched, 1, 60000), 1);
        assert_true(read(watched.fd, &count, sizeof count) == sizeof count && count == 1 && tsr_frame_poll(frame));
        tsr_frame_release(frame);
        assert_true(seen.calls == 1 && seen.status == (whole ? TSR_OK : TSR_ERROR_CANCELLED));
        assert_int_equal(seen.corner.red, whole ? 7 : 0);
    }
}

static void size_split_and_threads_may_change_with_frames_in_flight(void **state)
{
    tsr_runtime *runtime = RUNTIME(.threads = 5, .groups = 2, .latency = 3);
    tsr_scene *scene = busy_scene(runtime);
    uint64_t seed = 4;
    for (int round = 0; round < 10; round++) {
        tsr_frame_desc descs[4];
        tsr_frame *frames[4];
        for (int i = 0; i < 4; i++) {
            descs[i] = frame_of(scene, NULL, 1 + random_below(&seed, 150), 1 + random_below(&seed, 150));
            descs[i].mode = modes[random_below(&seed, MODES)], descs[i].threads = random_below(&seed, 7);
            descs[i].filters = i % 2 ? "outline" : NULL;
            frames[i] = submit(runtime, descs[i]);
        }
        for (int i = 0; i < 4; i++) {
            uint32_t busy = 0;
            for (uint32_t worker = 0; worker < 5; worker++) {
                tsr_worker_stats stats = {TSR_DESC(tsr_worker_stats)};
                assert_ok(tsr_frame_get_worker_stats(frames[i], worker, &stats, &error));
                busy += stats.tasks > 0;
            }
            assert_in_range(busy, 1, descs[i].threads ? descs[i].threads : 5);
            descs[i].mode = "tiles:1", descs[i].threads = 1;
            assert_int_equal(finish(frames[i]), finish(submit(*state, descs[i])));
        }
    }
    tsr_scene_destroy(scene);
    tsr_runtime_destroy(runtime);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_callers_buffer_gets_the_picture_and_keeps_its_padding),
        cmocka_unit_test(callback_and_descriptor_announce_each_frame_once),
        cmocka_unit_test(size_split_and_threads_may_change_with_frames_in_flight),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
