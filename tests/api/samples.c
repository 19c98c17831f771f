/* Anti-aliasing: coverage, alpha, and what it leaves alone. */
#include "tests/support/drawing.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 157, HEIGHT = 101, PIXELS = WIDTH * HEIGHT };

static const uint32_t counts[] = {4, 8, 16};
static const tsr_color surface = {200, 100, 50, 255};
static const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {1, 2, 6}};

/* Below the line from (0, 40) to (WIDTH, 43), which crosses a row in 52 columns. */
static tsr_scene *shallow_edge(tsr_runtime *runtime)
{
    static const double corners[3][3] = {{-WIDTH, -37, 0}, {2 * WIDTH, -46, 0}, {0, -9000, 0}};
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add_mesh(runtime, scene,
             (tsr_mesh_desc){TSR_DESC(tsr_mesh_desc), .vertex_count = 3, .positions = {corners, TSR_FLOAT64, 0}}, NULL,
             surface);
    return scene;
}

static void alpha_is_the_covered_share_of_a_pixel_and_color_stays_straight(void **state)
{
    tsr_scene *scene = shallow_edge(*state);
    const tsr_camera above = pixel_camera(WIDTH, HEIGHT);
    for (size_t i = 0; i < 3; i++) {
        tsr_frame_desc desc = frame_of(scene, &above, WIDTH, HEIGHT);
        desc.samples = counts[i], desc.light = TSR_LIGHT_NONE, desc.background = (tsr_color){0, 0, 255, 0};
        const tsr_picture picture = draw(*state, desc);
        bool levels[256] = {0};
        double mean_error = 0;
        for (size_t x = 20; x < WIDTH; x++) {
            double covered = 0;
            for (size_t y = 0; y < 50; y++) {
                const tsr_color color = picture.color[y * WIDTH + x];
                assert_memory_equal(&color, color.alpha ? &surface : &desc.background, 3);
                covered += color.alpha / 255.0, levels[color.alpha] = true;
            }
            const double error = covered - (10 - 3 * ((double)x + 0.5) / WIDTH);
            assert_true(fabs(error) < 1.1 / counts[i]);
            mean_error += error / (WIDTH - 20);
        }
        assert_true(fabs(mean_error) < 0.08);
        uint32_t level_count = 0;
        for (int level = 0; level < 256; level++)
            level_count += levels[level];
        assert_int_equal(level_count, counts[i] + 1);
    }
    tsr_scene_destroy(scene);
}

static void an_edge_over_an_opaque_background_is_a_plain_mean(void **state)
{
    tsr_scene *scene = shallow_edge(*state);
    const tsr_camera above = pixel_camera(WIDTH, HEIGHT);
    tsr_frame_desc desc = frame_of(scene, &above, WIDTH, HEIGHT);
    desc.samples = 4, desc.light = TSR_LIGHT_NONE;
    const tsr_picture alone = draw(*state, desc);
    desc.background = (tsr_color){0, 0, 250, 255};
    const tsr_picture over = draw(*state, desc);
    for (size_t at = 0; at < PIXELS; at++) {
        const int hits = (alone.color[at].alpha + 32) / 64;
        const tsr_color mean = {(uint8_t)(50 * hits), (uint8_t)(25 * hits), (uint8_t)(250 - 50 * hits), 255};
        assert_memory_equal(&over.color[at], &mean, sizeof mean);
    }
    tsr_scene_destroy(scene);
}

static void depth_and_ids_are_those_of_one_sample(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    tsr_frame_desc desc = frame_of(scene, &camera, WIDTH, HEIGHT);
    const tsr_picture one = draw(*state, desc);
    for (size_t i = 0; i < 3; i++) {
        desc.samples = counts[i];
        const tsr_picture many = draw(*state, desc);
        assert_memory_equal(many.depth, one.depth, PIXELS * sizeof *one.depth);
        assert_memory_equal(many.ids, one.ids, PIXELS * sizeof *one.ids);
        assert_memory_not_equal(many.color, one.color, PIXELS * sizeof *one.color);
    }
    tsr_scene_destroy(scene);
}

static void a_tessellated_plane_leaves_no_sample_open(void **state)
{
    model plane = model_grid(300, 6);
    tsr_scene *scene = scene_of(*state, model_desc(&plane));
    for (size_t i = 0; i < 3; i++) {
        tsr_frame_desc desc = frame_of(scene, &camera, WIDTH, HEIGHT);
        desc.samples = counts[i];
        const tsr_picture picture = draw(*state, desc);
        for (size_t at = 0; at < PIXELS; at++)
            assert_int_equal(picture.color[at].alpha, 255);
    }
    model_free(&plane);
    tsr_scene_destroy(scene);
}

static void every_split_and_instruction_set_gives_the_same_bits(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const tsr_camera inside = CAMERA(.eye = {0.3, 0.2, 0.6}, .fov_degrees = 100);
    for (size_t i = 0; i < 3; i++) {
        tsr_frame_desc desc = frame_of(scene, i == 1 ? &inside : &camera, WIDTH >> i, HEIGHT);
        desc.samples = counts[i], desc.background = (tsr_color){9, 99, 199, (uint8_t)(i * 127)};
        desc.depth = desc.ids = i == 2;
        assert_one_picture(desc);
    }
    tsr_scene_destroy(scene);
}

static void other_counts_are_refused(void **state)
{
    tsr_scene *scene = shallow_edge(*state);
    tsr_frame *frame = NULL;
    tsr_frame_desc desc = frame_of(scene, NULL, 8, 8);
    for (desc.samples = 2; desc.samples < 40; desc.samples++)
        if (desc.samples != 4 && desc.samples != 8 && desc.samples != 16)
            assert_int_equal(tsr_frame_submit(*state, &desc, &frame, NULL), TSR_ERROR_ARGUMENT);
    tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(alpha_is_the_covered_share_of_a_pixel_and_color_stays_straight),
        cmocka_unit_test(an_edge_over_an_opaque_background_is_a_plain_mean),
        cmocka_unit_test(depth_and_ids_are_those_of_one_sample),
        cmocka_unit_test(a_tessellated_plane_leaves_no_sample_open),
        cmocka_unit_test(every_split_and_instruction_set_gives_the_same_bits),
        cmocka_unit_test(other_counts_are_refused),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
