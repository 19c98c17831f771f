/* Runs the snippets of docs/embedding.md and docs/looks.md. */
#include "tests/embedding/balls.h"

#include <snippets.h>

#include <stdio.h>
#include <string.h>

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

static void a_step_adds_all_parts_of_its_file(void **state)
{
    FILE *file = fopen("manual7.obj", "w");
    assert_true(file && fputs("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nl 1 2\np 3\n", file) >= 0 && !fclose(file));
    tsr_series *series = NULL;
    tsr_scene *scene = NULL;
    tsr_scene_info info = {TSR_DESC(tsr_scene_info)};
    assert_ok(tsr_series_open("manual%d.obj", &series, &error) || tsr_scene_create(&scene, &error) ||
              !add_step(*state, scene, series, 0, NULL, &error) || tsr_scene_get_info(scene, &info, &error));
    assert_true(info.instance_count == 3 && tsr_series_time(series, 0) == 7 && !remove("manual7.obj"));
    tsr_series_destroy(series);
    tsr_scene_destroy(scene);
}

static void a_field_becomes_a_poster_with_a_bar(void **state)
{
    enum { WIDTH = 200, HEIGHT = 2 * BAND_ROWS - 10 };
    static tsr_color pixels[WIDTH * BAND_ROWS];
    const float corners[] = {-9, -9, 0, 9, -9, 0, 0, 9, 0};
    const tsr_mesh_desc arrays = {TSR_DESC(tsr_mesh_desc), .vertex_count = 3, .positions.data = corners};
    tsr_frame_desc view = FRAME(.camera = &CAMERA(.eye = {0, 0, 5}), .width = WIDTH, .height = HEIGHT,
                                .light = TSR_LIGHT_NONE, .samples = 4);
    tsr_legend legend = {0};
    assert_ok(tsr_scene_create(&view.scene, &error) ||
              !add_heat(*state, view.scene, arrays, (float[]){3, 3, 3}, &legend, &error));
    assert_true(legend.range[0] == 3 && legend.range[1] == 3);

    const tsr_color_bar_desc bar = bar_for(&view, &legend, "Heat");
    uint32_t columns = 0;
    const bool has_font = tsr_color_bar_measure(&bar, &columns, NULL) != TSR_ERROR_UNSUPPORTED;
    assert_ok(!write_poster(*state, view, has_font ? &bar : NULL, pixels, "manual.png", &error));
    assert_memory_equal(pixels, &legend.colors[TSR_LEGEND_COLORS / 2], sizeof *pixels);
    assert_true(has_font == (memcmp(pixels, pixels + 1, sizeof pixels - sizeof *pixels) != 0));
    assert_int_equal(remove("manual.png"), 0);
    tsr_scene_destroy(view.scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_triangle_is_added_moved_picked_and_drawn_for_a_host),
        cmocka_unit_test(stripes_are_drawn_and_inverted),
        cmocka_unit_test(layers_from_opengl_are_merged),
        cmocka_unit_test(a_step_adds_all_parts_of_its_file),
        cmocka_unit_test(a_field_becomes_a_poster_with_a_bar),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
