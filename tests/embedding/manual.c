/* Runs the snippets of docs/embedding.md. */
#include "tests/embedding/balls.h"

#include "snippets.h"

static void a_triangle_is_added_moved_picked_and_drawn_for_a_host(void **state)
{
    tsr_error error;
    tsr_mesh *mesh = NULL;
    uint64_t instance = 0;
    tsr_hit hit;
    tsr_frame_desc view =
        FRAME(.camera = &CAMERA(.eye = {0, 0, 5}), .width = 9, .height = 9, .background = {1, 2, 3, 4});
    assert_true(!tsr_scene_create(&view.scene, &error) && add_triangle(*state, view.scene, &mesh, &instance, &error));
    assert_true(
        move_vertices(*state, view.scene, instance, mesh, (float[]){-9, -0.5F, 1, 9, -0.5F, 1, 0, 9, 1}, &error));
    assert_true(pick(&view, 4, 4, &hit, &error));
    assert_float_equal(hit.distance, 4, 1e-5);

    /* glOrtho(-1, 1, -1, 1, 0, 16), from z = 5. The triangle leaves the bottom row free. */
    const double matrix[16] = {1, [5] = 1, [10] = 1, [14] = -5, 1},
                 projection[16] = {1, [5] = 1, [10] = -0.125, [14] = -1, 1};
    uint8_t bgra[81][4];
    float window_depth[81] = {0};
    assert_true(draw_for_host(*state, view, matrix, projection, bgra, window_depth, &error));
    assert_memory_equal(bgra[0], "\3\2\1\4", 4);
    assert_true(window_depth[0] == 1 && window_depth[80] == 0.25F);
    tsr_mesh_release(mesh);
    tsr_scene_destroy(view.scene);
}

static void stripes_are_drawn_and_inverted(void **state)
{
    (void)state;
    tsr_runtime *runtime = NULL;
    assert_ok(start_stripes(&runtime, &error) || add_invert(runtime, &error));
    const tsr_picture picture =
        draw(runtime, FRAME(.camera = &CAMERA(.eye = {0, 0, 5}, .near_distance = 1, .far_distance = 10), .width = 1,
                            .height = 8, .mode = "sort-last:3", .filters = "invert"));
    for (int y = 0; y < 8; y++)
        assert_int_equal(picture.color[y].red, 255 - 30 * y);
    tsr_runtime_destroy(runtime);
}

static void layers_from_opengl_are_merged(void **state)
{
    tsr_frame *frame = submit(*state, FRAME(.width = 1, .height = 2, .layer_count = 2));
    assert_ok(hand_in(frame, 1, 1, 2, "aaaabbbb", (float[]){0.5F, 1}, &error));
    assert_ok(hand_in(frame, 0, 1, 2, "ccccdddd", (float[]){0.75F, 0.75F}, &error));
    assert_memory_equal(mapped(frame).color, "ddddaaaa", 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_triangle_is_added_moved_picked_and_drawn_for_a_host),
        cmocka_unit_test(stripes_are_drawn_and_inverted),
        cmocka_unit_test(layers_from_opengl_are_merged),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
