/* The Vulkan driver on the machine's own device, against the CPU renderer. */
#include "raster/gpu/pool.h"
#include "tests/vulkan/rig.h"

static void every_light_and_shading_matches_with_and_without_ids(void **state)
{
    (void)state;
    rig self;
    assert_ok(rig_open(&self, NULL, 0, &error));
    for (int i = 0; i < 12; i++)
        rig_draw_and_check(&self,
                           (request){.light = (tsr_light)(i % 3), .flat = i / 3 % 2, .ids = i / 6, .keys = i % 2});
    rig_close(&self);
}

static void every_kind_of_camera_and_rectangle_matches(void **state)
{
    (void)state;
    const request requests[] = {
        {.camera = CAMERA(.eye = {2, -1, -9}, .orthographic = true)},
        {.camera = CAMERA(.eye = {0, 0, 6}, .window = {-0.1, 0.5, -0.3, 0.1})},
        {.camera = CAMERA(.eye = {0.1, -0.7, 0.2}, .target = {2, 0, 0}, .fov_degrees = 100)}, /* from within */
        {.camera = CAMERA(.eye = {0, 0, 8}, .near_distance = 7.5, .far_distance = 8.6)},
        {.rect = {37, 21, 150, 100}},
        {.width = 700, .height = 300}, /* the attachments grow */
        {.rect = {90, 0, 131, 133}},
    };
    rig self;
    assert_ok(rig_open(&self, NULL, 0, &error));
    for (size_t i = 0; i < 2 * TSR_COUNT(requests); i++) {
        request asked = requests[i / 2];
        asked.keys = true, asked.ids = i % 2, asked.light = i % 2 ? TSR_LIGHT_STUDIO : TSR_LIGHT_HEADLIGHT;
        rig_draw_and_check(&self, asked);
    }
    rig_close(&self);
}

static void a_scene_beyond_the_budget_is_drawn_whole(void **state)
{
    (void)state;
    for (size_t slots = 1; slots < 100; slots *= 7) {
        rig self;
        assert_ok(rig_open(&self, NULL, tsr_slot_array_offset(TSR_SLOT_ARRAYS, slots), &error));
        rig_draw_and_check(&self, (request){.keys = true, .ids = true});
        rig_draw_and_check(&self, (request){.light = TSR_LIGHT_HEADLIGHT});
        rig_close(&self);
    }
}

static void ids_hold_beyond_the_reach_of_one_command(void **state)
{
    model ball = model_sphere(260);
    assert_true(ball.triangle_count > 2 * TSR_INDEXED_SLOTS * TSR_CLUSTER_TRIANGLES);
    tsr_scene *scene = scene_of(*state, model_desc(&ball));
    rig self;
    assert_ok(rig_open(&self, NULL, 0, &error));
    rig_draw_and_check(&self, (request){.scene = scene, .width = 600, .height = 600, .ids = true});
    rig_close(&self);
    tsr_scene_destroy(scene), model_free(&ball);
}

static void a_task_that_sees_nothing_draws_an_empty_rectangle(void **state)
{
    (void)state;
    rig self;
    ticket drawn;
    assert_ok(rig_open(&self, NULL, 0, &error));
    assert_ok(rig_draw(&self, (request){.camera = CAMERA(.eye = {0, 0, 9}, .target = {0, 0, 20})}, &drawn, &error));
    assert_true(tsr_rect_empty(drawn.drawn.rect) && !drawn.drawn.triangles);
    rig_draw_and_check(&self, (request){0});
    rig_close(&self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_light_and_shading_matches_with_and_without_ids),
        cmocka_unit_test(every_kind_of_camera_and_rectangle_matches),
        cmocka_unit_test(a_scene_beyond_the_budget_is_drawn_whole),
        cmocka_unit_test(ids_hold_beyond_the_reach_of_one_command),
        cmocka_unit_test(a_task_that_sees_nothing_draws_an_empty_rectangle),
    };
    return RUN_ON_VULKAN(tests);
}
