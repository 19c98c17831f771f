/* What a Vulkan device uploads and keeps of volumes. */
#include "tests/volumes/media.h"
#include "tests/vulkan/rig.h"

#include <stdlib.h>

static uint8_t voxels[CLOUD_VOXELS];

static void a_new_transfer_function_uploads_no_voxel_even_with_tasks_in_flight(void **state)
{
    static const tsr_transfer_point shell[] = {{0, 1, 1, 0, 0.02}, {30, 1, 0, 0, 0.3}, {60, 0, 0, 1, 0}};
    const tsr_volume_desc desc = cloud(voxels);
    tsr_volume *volume;
    tsr_scene *scenes[2];
    assert_ok(tsr_volume_create(*state, &desc, &volume, &error));
    const tsr_medium_desc media[2] = {MEDIUM(.volume = volume, POINTS(cloud_points)),
                                      MEDIUM(.volume = volume, POINTS(shell))};
    for (int i = 0; i < 2; i++)
        assert_ok(tsr_scene_create(&scenes[i], &error));
    rig self;
    assert_ok(rig_open(&self, &(fake_gpu){.transfer_queue = true, .not_coherent = true}, 0, &error));
    for (int round = 0; round < 3; round++) {
        ticket drawn[2];
        for (int i = 0; i < 2; i++) {
            assert_ok(tsr_scene_set_medium(scenes[i], &media[(i + round) % 2], &error));
            assert_ok(rig_draw(&self, (request){.scene = scenes[i], .light = TSR_LIGHT_NONE, .keys = i, .ids = round},
                               &drawn[i], &error));
        }
        rig_check(&self, &drawn[0]), rig_check(&self, &drawn[1]);
    }
    assert_int_equal(fake.uploaded_voxels, CLOUD_VOXELS);
    rig_close(&self);
    tsr_scene_destroy(scenes[0]), tsr_scene_destroy(scenes[1]), tsr_volume_release(volume);
}

/* The cloud's voxels are 0.1 apart along x, from -2 on. */
static void a_cell_takes_its_own_voxels_and_a_cut_may_move_a_little(void **state)
{
    tsr_scene *scene = scene_of_volume(*state, cloud(voxels), MEDIUM(POINTS(cloud_points)));
    request asked = {.scene = scene,
                     .camera = CAMERA(.eye = {3, 0, 9}),
                     .light = TSR_LIGHT_NONE,
                     .cell = {.sides = {-INFINITY, -INFINITY, -INFINITY, -4, INFINITY, INFINITY}}};
    rig self;
    ticket drawn;
    assert_ok(rig_open(&self, &(fake_gpu){0}, 0, &error));
    assert_ok(rig_draw(&self, asked, &drawn, &error));
    const uint64_t first = fake.uploaded_voxels;
    assert_in_range(first / CLOUD_Y / CLOUD_Z, 12, CLOUD_X / 2);
    asked.cell.sides[3] += 0.3F;
    assert_ok(rig_draw(&self, asked, &drawn, &error));
    assert_int_equal(fake.uploaded_voxels, first);
    asked.cell.sides[3] += 1;
    assert_ok(rig_draw(&self, asked, &drawn, &error));
    assert_true(fake.uploaded_voxels > first);
    rig_close(&self);
    tsr_scene_destroy(scene);
}

static void volumes_take_turns_within_the_budget(void **state)
{
    rig self;
    assert_ok(rig_open(&self, &(fake_gpu){0}, 3 * CLOUD_VOXELS / 2, &error));
    tsr_scene *first = scene_of_volume(*state, cloud(voxels), MEDIUM(POINTS(cloud_points)));
    const tsr_volume_desc desc = cloud(voxels);
    for (size_t i = 0; i < CLOUD_VOXELS; i++)
        voxels[i] /= 2;
    tsr_scene *second = scene_of_volume(*state, desc, MEDIUM(POINTS(cloud_points)));
    /* The sampler then evicts its own clusters, and so takes the voxels' memory back. */
    tsr_scene *const turns[] = {first, second, first, first, NULL, NULL, first};
    for (size_t i = 0; i < COUNT(turns); i++)
        rig_draw_and_check(&self, (request){.scene = turns[i], .light = TSR_LIGHT_NONE});
    assert_int_equal(fake.uploaded_voxels, 4 * CLOUD_VOXELS);
    rig_close(&self);
    tsr_scene_destroy(first), tsr_scene_destroy(second);
}

/* One has many slices to a flight, and the other many flights to a slice. */
static void a_volume_larger_than_a_flight_arrives_whole(void **state)
{
    static const uint32_t sizes[2][3] = {{1024, 1024, 3}, {2048, 1030, 1}};
    static const tsr_transfer_point points[] = {{0, 1, 0, 0, 0.1}, {1, 0, 1, 1, 0.9}};
    float *values = calloc((size_t)3 << 20, sizeof *values);
    rig self;
    assert_ok(rig_open(&self, &(fake_gpu){0}, 0, &error));
    for (size_t i = 0; i < COUNT(sizes); i++) {
        const uint32_t *dims = sizes[i], rows = dims[1] * dims[2];
        for (uint32_t at = 0, row = 0; row < rows; row++)
            for (uint32_t x = 0; x < dims[0]; x++)
                values[at++] = (float)row / (float)rows;
        tsr_scene *scene = scene_of_volume(
            *state, VOLUME(.dims = {dims[0], dims[1], dims[2]}, .values = {.data = values}), MEDIUM(POINTS(points)));
        fake.uploaded_voxels = 0;
        rig_draw_and_check(&self, (request){.scene = scene, .light = TSR_LIGHT_NONE});
        assert_int_equal(fake.uploaded_voxels, dims[0] * rows);
        tsr_scene_destroy(scene);
    }
    rig_close(&self);
    free(values);
}

static void what_does_not_fit_is_handed_back_and_the_device_goes_on(void **state)
{
    const struct {
        uint64_t budget_bytes;
        double step;
        bool no_grids;
    } cases[] = {{.budget_bytes = CLOUD_VOXELS / 2}, {.step = 0.001}, {.no_grids = true}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        tsr_scene *scene = scene_of_volume(*state, cloud(voxels), MEDIUM(POINTS(cloud_points), .step = cases[i].step));
        rig self;
        ticket drawn;
        assert_ok(rig_open(&self, &(fake_gpu){.no_grids = cases[i].no_grids}, cases[i].budget_bytes, &error));
        for (int frame = 0; frame < 2; frame++)
            assert_int_equal(rig_draw(&self, (request){.scene = scene}, &drawn, &(tsr_error){0}),
                             TSR_ERROR_UNSUPPORTED);
        assert_int_equal(self.warnings, cases[i].no_grids);
        rig_draw_and_check(&self, (request){0});
        rig_close(&self);
        tsr_scene_destroy(scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_transfer_function_uploads_no_voxel_even_with_tasks_in_flight),
        cmocka_unit_test(a_cell_takes_its_own_voxels_and_a_cut_may_move_a_little),
        cmocka_unit_test(volumes_take_turns_within_the_budget),
        cmocka_unit_test(a_volume_larger_than_a_flight_arrives_whole),
        cmocka_unit_test(what_does_not_fit_is_handed_back_and_the_device_goes_on),
    };
    return RUN_ON_VULKAN(tests);
}
