/* The paths that only other GPUs take, on a device that plays them. */
#include "tests/vulkan/rig.h"

#include <string.h>

/* Every slot is drawn before the first is read, and every other round is never read. */
static void fill_the_ring(fake_gpu played, uint64_t budget_bytes)
{
    rig self;
    ticket drawn[TSR_RING_SLOTS];
    assert_ok(rig_open(&self, &played, budget_bytes, &error));
    for (uint32_t round = 0; round < 4; round++) {
        for (uint32_t i = 0; i < TSR_RING_SLOTS; i++) {
            const request asked = {.camera = CAMERA(.eye = {i, round, 9}),
                                   .width = 121 + 50 * i + round,
                                   .height = 90 + 7 * round,
                                   .keys = (i + round) % 2,
                                   .ids = i >= 2};
            assert_ok(rig_draw(&self, asked, &drawn[i], &error));
        }
        for (uint32_t i = 0; round % 2 == 0 && i < TSR_RING_SLOTS; i++)
            rig_check(&self, &drawn[i]);
    }
    rig_close(&self);
}

static void later_tasks_leave_unread_slots_alone(void **state)
{
    (void)state;
    fill_the_ring((fake_gpu){0}, 0);
    assert_true(fake.indirect_calls > 0 && fake.longest_timeout_ns == RIG_TIMEOUT_NS);
}

static void a_transfer_queue_takes_every_readback(void **state)
{
    (void)state;
    fill_the_ring((fake_gpu){.transfer_queue = true}, 200000);
    assert_int_equal(fake.transfers, 4 * TSR_RING_SLOTS);
}

static void memory_that_is_not_coherent_is_flushed_and_invalidated(void **state)
{
    (void)state;
    fill_the_ring((fake_gpu){.not_coherent = true}, 200000);
}

static void drawing_does_not_wait_until_the_ring_is_full(void **state)
{
    (void)state;
    rig self;
    ticket drawn;
    assert_ok(rig_open(&self, &(fake_gpu){.transfer_queue = true}, 0, &error));
    for (int i = 0; i < TSR_RING_SLOTS; i++)
        assert_ok(rig_draw(&self, (request){0}, &drawn, &error));
    assert_int_equal(fake.waits, 0);
    rig_close(&self);
}

static void without_optional_features_it_draws_plainly_or_hands_the_task_back(void **state)
{
    model ball = model_sphere(30);
    tsr_scene *scene = scene_of(*state, model_desc(&ball));
    rig self;
    ticket drawn;
    tsr_error refusal;
    assert_ok(rig_open(&self, &(fake_gpu){.no_features = true}, 0, &error));
    const request plain = {.scene = scene, .light = TSR_LIGHT_HEADLIGHT, .keys = true};
    request with_ids = plain;
    with_ids.ids = true;
    assert_int_equal(rig_draw(&self, (request){.scene = scene}, &drawn, &refusal), TSR_ERROR_UNSUPPORTED);
    rig_draw_and_check(&self, plain);
    assert_int_equal(rig_draw(&self, with_ids, &drawn, &refusal), TSR_ERROR_UNSUPPORTED);
    assert_non_null(strstr(refusal.message, "geometryShader"));
    rig_draw_and_check(&self, plain);
    assert_int_equal(fake.indirect_calls, 0);
    rig_close(&self);
    tsr_scene_destroy(scene), model_free(&ball);
}

static void little_free_memory_means_smaller_tasks(void **state)
{
    (void)state;
    rig self;
    assert_ok(rig_open(&self, &(fake_gpu){.free_bytes = 100000}, 0, &error));
    assert_int_equal(self.largest_side, 512);
    rig_draw_and_check(&self, (request){0});
    rig_close(&self);
}

static void the_list_has_addresses_and_leaves_out_what_cannot_draw(void **state)
{
    (void)state;
    tsr_adapter adapters[TSR_MOST_GPUS];
    uint32_t count;
    tsr_error refusal;
    fake = (fake_gpu){.pci_address = true};
    assert_ok(tsr_vk_list(play_fake_gpu, adapters, &count, &error));
    assert_true(count > 0 && adapters->name[0]);
    assert_string_equal(adapters->pci_address, "0001:65:1f.3");
    fake = (fake_gpu){0};
    assert_ok(tsr_vk_list(play_fake_gpu, adapters, &count, &error));
    assert_string_equal(adapters->pci_address, "");
    fake = (fake_gpu){.no_float_depth = true};
    assert_int_equal(tsr_vk_list(play_fake_gpu, adapters, &count, &refusal), TSR_ERROR_UNSUPPORTED);
    assert_non_null(strstr(refusal.message, "install"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(later_tasks_leave_unread_slots_alone),
        cmocka_unit_test(a_transfer_queue_takes_every_readback),
        cmocka_unit_test(memory_that_is_not_coherent_is_flushed_and_invalidated),
        cmocka_unit_test(drawing_does_not_wait_until_the_ring_is_full),
        cmocka_unit_test(without_optional_features_it_draws_plainly_or_hands_the_task_back),
        cmocka_unit_test(little_free_memory_means_smaller_tasks),
        cmocka_unit_test(the_list_has_addresses_and_leaves_out_what_cannot_draw),
    };
    return RUN_ON_VULKAN(tests);
}
