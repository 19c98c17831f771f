/* With a renderer, layers, filters and an output too, any allocation may fail, and a warmed-up frame makes none. */
#include "tests/embedding/balls.h"
#include "tests/support/faults.h"

static tsr_status draw_with_everything(tsr_runtime *runtime, unsigned variants, uint64_t *hash, tsr_error *error)
{
    static tsr_color pixels[83 * 61];
    world balls;
    tsr_frame_desc desc = world_frame(&balls, variants);
    desc.mode = "sort-last:3/tiles:2", desc.filters = "idle,outline", desc.layer_count = 1;
    desc.output = &(tsr_output_desc){TSR_DESC(tsr_output_desc), .pixels = pixels};
    tsr_frame *frame = NULL;
    tsr_status status = tsr_frame_submit(runtime, &desc, &frame, error);
    status = status ? status : tsr_frame_add_layer(frame, 0, LAYER(), error);
    status = status ? status : tsr_frame_wait(frame, TSR_FOREVER, error);
    if (status)
        tsr_frame_release(frame);
    else
        *hash = finish(frame);
    return status;
}

/* Gives the number of calls that failed. Each must succeed when it is repeated. */
static int run(uint64_t *hash)
{
    const tsr_runtime_desc desc = {TSR_DESC(tsr_runtime_desc), .threads = 2, .renderer = RENDERER(.draw = cast_balls)};
    tsr_runtime *runtime = NULL;
    int failures = 0;
    for (int done = 0; done < 3;) {
        tsr_error error = {0};
        const tsr_status status = done == 0   ? tsr_runtime_create(&desc, &runtime, &error)
                                  : done == 1 ? tsr_runtime_add_filter(runtime, FILTER(.name = "idle"), &error)
                                              : draw_with_everything(runtime, CHUNKS, hash, &error);
        if (status &&
            (failures++ || (status != TSR_ERROR_MEMORY && status != TSR_ERROR_SYSTEM) || error.status != status))
            fail_msg("call %d gave %d: %s", done, status, error.message);
        done += !status;
    }
    tsr_runtime_destroy(runtime);
    return failures;
}

static void each_request_may_fail(void **state)
{
    (void)state;
    const long held = resources_held(), first = requests_made();
    uint64_t expected = 0, hash = 0;
    long failures = run(&expected);
    const long count = requests_made() - first;
    for (long request = 1; request <= count + 4; request++) {
        fail_request(requests_made() + request);
        failures += run(&hash);
        fail_request(0);
        assert_int_equal(hash, expected);
        assert_int_equal(resources_held(), held);
    }
    assert_true(failures > count / 2);
}

/* A worker's planes grow when it first meets a larger task. */
static void warmed_up_frames_allocate_nothing(void **state)
{
    (void)state;
    tsr_runtime *runtime = RUNTIME(.threads = 2, .renderer = RENDERER(.draw = cast_balls));
    assert_ok(tsr_runtime_add_filter(runtime, FILTER(.name = "idle"), &error));
    unsigned in_a_row = 0;
    for (unsigned i = 0; i < 300 && in_a_row < 30; i++) {
        const long before = requests_made();
        assert_ok(draw_with_everything(runtime, i % VARIANTS, &(uint64_t){0}, &error));
        in_a_row = (in_a_row + 1) * (requests_made() == before);
    }
    tsr_runtime_destroy(runtime);
    assert_int_equal(in_a_row, 30);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_request_may_fail),
        cmocka_unit_test(warmed_up_frames_allocate_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
