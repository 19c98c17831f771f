/* Picking, against an independent ray caster and against frames. */
#include "tests/scene/scenes.h"
#include "tests/support/ray_caster.h"

enum { WIDTH = 61, HEIGHT = 47 };

static const tsr_camera cameras[] = {
    {TSR_DESC(tsr_camera), .eye = {1, 2, 4}},
    {TSR_DESC(tsr_camera), .eye = {3, -1, 2}, .orthographic = true},
    {TSR_DESC(tsr_camera), .eye = {0.1, 0.2, 0.5}, .window = {-0.3, 1, -0.8, 0.2}},
    {TSR_DESC(tsr_camera), .eye = {1, 2, 4}, .near_distance = 4.1, .far_distance = 4.9},
};

static tsr_hit pick(tsr_scene *scene, const tsr_camera *camera, uint32_t x, uint32_t y)
{
    tsr_hit found = {TSR_DESC(tsr_hit)};
    assert_ok(tsr_scene_pick(scene, &PICK(.camera = camera, .width = WIDTH, .height = HEIGHT, .x = x, .y = y), &found,
                             &error));
    return found;
}

static void a_pick_is_what_trying_every_triangle_finds(void **state)
{
    model shape = model_soup(5, 900, 0.15);
    tsr_scene *scene = scene_of(*state, model_desc(&shape));
    for (size_t view = 0; view < sizeof cameras / sizeof *cameras; view++) {
        const tsr_frame_desc frame = frame_of(scene, &cameras[view], WIDTH, HEIGHT);
        int hits = 0;
        for (uint32_t pixel = 0; pixel < WIDTH * HEIGHT; pixel += 3) {
            const uint32_t x = pixel % WIDTH, y = pixel / WIDTH;
            const ray along = ray_through(&frame, x + 0.5, y + 0.5);
            const hit expected = cast(&shape, along);
            const tsr_hit found = pick(scene, &cameras[view], x, y);
            assert_int_equal(found.id, expected.id);
            assert_true(found.found == (expected.id != UINT32_MAX) && found.found == isfinite(found.distance));
            for (int i = 0; i < 3 && found.found; i++) {
                assert_near(found.distance, expected.depth, 1e-4);
                assert_near(found.weights[i], expected.weights[i], 1e-2);
                assert_near(found.position[i], along.origin[i] + expected.depth * along.direction[i], 1e-4);
            }
            hits += found.found;
        }
        assert_true(hits > 100);
    }
    tsr_scene_destroy(scene), model_free(&shape);
}

static void picks_agree_with_the_id_plane_except_on_edges(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_mesh *sphere = mesh_of(*state, model_sphere(12));
    place(scene, INSTANCE(.mesh = sphere, .transform = (const double[12]){-1, 0, 0, 1, 0, 0.5, 0, 0, 0.1, 0, 0.4, 1}));
    place(scene, INSTANCE(.mesh = sphere, .transform = SHIFT(0, 1, 2), .hidden = true));
    assert_ok(tsr_scene_remove(scene, 1, &error));
    for (size_t view = 0; view <= sizeof cameras / sizeof *cameras; view++) {
        const tsr_camera *camera = view ? &cameras[view - 1] : NULL;
        const tsr_picture picture = draw(*state, frame_of(scene, camera, WIDTH, HEIGHT));
        int differences = 0;
        for (uint32_t pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
            const tsr_hit found = pick(scene, camera, pixel % WIDTH, pixel / WIDTH);
            differences += found.id != picture.ids[pixel];
            if (!found.found || found.id != picture.ids[pixel])
                continue;
            tsr_instance_info info = {TSR_DESC(tsr_instance_info)};
            assert_ok(tsr_scene_get_instance_info(scene, found.instance, &info, &error));
            assert_true(found.triangle < info.triangle_count && info.first_id + found.triangle == found.id);
            assert_near(found.distance, picture.depth[pixel], 0.02);
        }
        assert_in_range(differences, 0, WIDTH * HEIGHT / 100);
    }
    tsr_scene_destroy(scene), tsr_mesh_release(sphere);
}

/* The middle pixel's ray passes exactly through a vertex, of a mesh whose transform has no inverse. */
static void no_ray_slips_between_triangles_and_map_coordinates_survive(void **state)
{
    tsr_mesh *grid = mesh_of(*state, model_grid(16, 1));
    tsr_scene *scene = empty_scene();
    place(scene,
          INSTANCE(.mesh = grid, .transform = (const double[12]){1, 0, 0, 5e6 + 0.001, 0, 1, 0, 7e6, 0, 0, 0, 30}));
    const tsr_camera camera = CAMERA(.eye = {5e6 + 0.001, 7e6, 32}, .target = {5e6 + 0.001, 7e6, 0});
    for (uint32_t pixel = 0; pixel < WIDTH * HEIGHT; pixel++)
        assert_near(pick(scene, &camera, pixel % WIDTH, pixel / WIDTH).distance, 2, 1e-9);
    assert_near(pick(scene, &camera, WIDTH / 2, HEIGHT / 2).position[0], 5e6 + 0.001, 1e-8);
    tsr_scene_destroy(scene), tsr_mesh_release(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pick_is_what_trying_every_triangle_finds),
        cmocka_unit_test(picks_agree_with_the_id_plane_except_on_edges),
        cmocka_unit_test(no_ray_slips_between_triangles_and_map_coordinates_survive),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
