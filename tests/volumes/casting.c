/* The ray caster, against closed forms and a finely stepped integral. */
#include "tests/volumes/media.h"

#include <math.h>
#include <stdlib.h>

static uint8_t voxels[CLOUD_VOXELS];

static tsr_color centre_of(tsr_runtime *runtime, tsr_frame_desc desc)
{
    return draw(runtime, desc).color[desc.height / 2 * desc.width + desc.width / 2];
}

static void assert_lets_through(tsr_color color, double clear)
{
    if (fabs(color.alpha - 255 * (1 - clear)) > 0.55)
        fail_msg("the alpha is %d, and not %.2f", color.alpha, 255 * (1 - clear));
}

/* The slab is 7 deep, and the smallest spacing is 0.5. */
static void a_slab_lets_through_the_same_light_at_any_step_and_slant(void **state)
{
    const double steps[] = {0, 0.1, 0.37, 1, 2.5, 6, 40}, opacities[] = {0.004, 0.08, 0.3};
    static float ones[8 * 40 * 40];
    for (size_t i = 0; i < COUNT(ones); i++)
        ones[i] = 1;
    for (size_t i = 0; i < COUNT(steps) * COUNT(opacities); i++) {
        const double opacity = opacities[i / COUNT(steps)], slant = (double)(i % 3) * 0.4;
        const tsr_transfer_point points[] = {{1, 1, 0.5, 0.2, opacity}};
        tsr_scene *scene =
            scene_of_volume(*state, VOLUME(.dims = {40, 40, 8}, .values = {.data = ones}, .spacing = {1, 0.5, 1}),
                            MEDIUM(POINTS(points), .step = steps[i % COUNT(steps)]));
        const tsr_camera camera =
            CAMERA(.eye = {20 + 50 * slant, 10, 53.5}, .target = {20, 10, 3.5}, .orthographic = i % 2);
        const tsr_color color = centre_of(*state, unlit_frame(scene, &camera, 5, 5));
        assert_lets_through(color, pow(1 - opacity, 14 * hypot(1, slant)));
        assert_true(color.red == 255 && abs(color.green - 128) <= 1 && color.blue == 51);
        tsr_scene_destroy(scene);
    }
}

static void a_ray_begins_at_the_eye_or_a_clip_plane_and_ends_at_a_surface(void **state)
{
    const uint8_t zeros[8] = {0};
    const tsr_transfer_point points[] = {{0, 1, 1, 1, 0.5}};
    tsr_scene *scene = scene_of_volume(*state,
                                       VOLUME(.dims = {2, 2, 2}, .values = {.data = zeros, .type = TSR_UINT8},
                                              .spacing = {2, 2, 5}, .origin = {-1, -1, -2}),
                                       MEDIUM(POINTS(points)));
    tsr_camera camera = CAMERA(.eye = {0, 0, 1.3}, .near_distance = 0.1);
    tsr_frame_desc desc = unlit_frame(scene, &camera, 5, 5);
    assert_lets_through(centre_of(*state, desc), pow(0.5, 3.2 / 2));
    desc.clip_planes = (const double[]){0, 0, -1, 0.9, 0, 1, 1, 0.4}, desc.clip_plane_count = 2;
    assert_lets_through(centre_of(*state, desc), pow(0.5, 1.3 / 2));
    model wall = model_grid(1, 9);
    add_mesh(*state, scene, model_desc(&wall), NULL, (tsr_color){0, 0, 0, 255});
    const tsr_picture picture = draw(*state, desc);
    assert_true(fabs(picture.color[12].red - 255 * (1 - pow(0.5, 0.9 / 2))) < 0.55 && picture.color[12].alpha == 255);
    assert_true(fabs(picture.depth[12] - 1.3) < 1e-5);
    tsr_scene_destroy(scene);
    model_free(&wall);
}

static void a_cloud_agrees_with_the_integral_from_outside_and_within(void **state)
{
    tsr_scene *scene = scene_of_volume(*state, cloud(voxels), MEDIUM(POINTS(cloud_points), .step = 0.5));
    const tsr_camera cameras[] = {CAMERA(.eye = {3, 2, 7}), CAMERA(.eye = {0, 0, -6}, .orthographic = true),
                                  CAMERA(.eye = {0.9, 0.2, 0.1}, .fov_degrees = 100, .near_distance = 1e-4)};
    for (size_t i = 0; i < COUNT(cameras); i++) {
        const tsr_frame_desc desc = unlit_frame(scene, &cameras[i], 37, 29);
        const tsr_picture picture = draw(*state, desc);
        double most = 0;
        for (uint32_t at = 0; at < 37 * 29; at++) {
            const uint32_t x = at % 37, y = at / 37;
            const ray along = ray_through(&desc, x + 0.5, y + 0.5);
            double sums[4] = {0};
            gather_cloud(voxels, &along, 0, 11, sums);
            if (!is_near_sums(picture.color[at], sums, 3))
                fail_msg("pixel %u, %u of view %zu has the alpha %d, not %.1f", x, y, i, picture.color[at].alpha,
                         sums[3]);
            most = fmax(most, sums[3]);
        }
        assert_true(most > 150);
    }
    tsr_scene_destroy(scene);
}

/* Each stands for the same values, by its scale and offset. The last has its axes in another order. */
static void every_type_and_layout_shows_the_same_values(void **state)
{
    static int8_t signed_bytes[CLOUD_VOXELS];
    static int16_t shorts[CLOUD_VOXELS];
    static uint16_t unsigned_shorts[CLOUD_VOXELS];
    static double doubles[CLOUD_VOXELS];
    static float turned[CLOUD_X][CLOUD_Y][CLOUD_Z];
    tsr_volume_desc descs[6] = {cloud(voxels)};
    for (size_t i = 0; i < CLOUD_VOXELS; i++) {
        signed_bytes[i] = (int8_t)(voxels[i] - 128), shorts[i] = (int16_t)(20000 - 200 * voxels[i]);
        unsigned_shorts[i] = (uint16_t)(250 * voxels[i]), doubles[i] = voxels[i];
        turned[i % CLOUD_X][i / CLOUD_X % CLOUD_Y][CLOUD_Z - 1 - i / CLOUD_X / CLOUD_Y] = voxels[i];
    }
    for (size_t i = 1; i < COUNT(descs); i++)
        descs[i] = descs[0];
    descs[1].values = (tsr_array){signed_bytes, TSR_INT8, 0}, descs[1].offset = 128;
    descs[2].values = (tsr_array){shorts, TSR_INT16, 0}, descs[2].scale = -1.0 / 200, descs[2].offset = 100;
    descs[3].values = (tsr_array){unsigned_shorts, TSR_UINT16, 0}, descs[3].scale = 1.0 / 250;
    descs[4].values = (tsr_array){doubles, TSR_FLOAT64, 0};
    descs[5].values = (tsr_array){&turned[0][0][CLOUD_Z - 1], TSR_FLOAT32, sizeof *turned};
    descs[5].y_stride_bytes = sizeof **turned, descs[5].z_stride_bytes = -(ptrdiff_t)sizeof(float);
    for (int maximum = 0; maximum < 2; maximum++) {
        tsr_picture first = {0};
        for (size_t i = 0; i < COUNT(descs); i++) {
            tsr_scene *scene =
                scene_of_volume(*state, descs[i], MEDIUM(POINTS(cloud_points), .maximum_intensity = maximum));
            tsr_frame_desc desc = frame_of(scene, NULL, 40, 30);
            desc.background = (tsr_color){255, 255, 255, 255};
            const tsr_picture picture = draw(*state, desc);
            first = i ? first : picture;
            for (size_t at = 0; at < sizeof(tsr_color) * 40 * 30; at++)
                assert_true(abs(((const uint8_t *)picture.color)[at] - ((const uint8_t *)first.color)[at]) <= 1);
            tsr_scene_destroy(scene);
        }
    }
}

/* Along z, the voxels are 1, NaN, infinity, 1, 1 and 1, so two cells show. */
static void voxels_that_are_not_finite_are_transparent(void **state)
{
    const float values[] = {1, NAN, INFINITY, 1, 1, 1};
    const tsr_transfer_point points[] = {{1, 1, 1, 1, 0.2}};
    tsr_scene *scene = scene_of_volume(*state, VOLUME(.dims = {1, 1, 6}, .values = {.data = values}),
                                       MEDIUM(POINTS(points), .step = 0.01));
    tsr_frame_desc desc = unlit_frame(scene, (tsr_camera[]){CAMERA(.eye = {0, 0, 20})}, 5, 5);
    for (desc.light = TSR_LIGHT_STUDIO; desc.light <= TSR_LIGHT_NONE; desc.light++) {
        assert_lets_through(centre_of(*state, desc), 0.8 * 0.8);
        assert_int_equal(centre_of(*state, desc).red, 255);
    }
    tsr_scene_destroy(scene);
}

static void maximum_intensity_shows_the_greatest_value_before_a_surface(void **state)
{
    uint8_t values[30] = {0};
    values[3] = values[4] = 200, values[20] = values[21] = 120, values[26] = 40;
    const tsr_transfer_point points[] = {{0, 0, 0, 0, 1}, {255, 1, 1, 1, 1}};
    tsr_scene *scene = scene_of_volume(
        *state, VOLUME(.dims = {1, 1, 30}, .values = {.data = values, .type = TSR_UINT8}, .origin = {0, 0, -10}),
        MEDIUM(POINTS(points), .maximum_intensity = true));
    const tsr_frame_desc desc = frame_of(scene, (tsr_camera[]){CAMERA(.eye = {0, 0, 60})}, 5, 5);
    assert_int_equal(centre_of(*state, desc).green, 200);
    model wall = model_grid(1, 9);
    add_mesh(*state, scene, model_desc(&wall), NULL, (tsr_color){0});
    assert_int_equal(centre_of(*state, desc).green, 120);
    tsr_scene_destroy(scene);
    model_free(&wall);
}

/* The value rises along (3, 0, 4) in the scene, though not among the voxels. */
static void the_headlight_falls_on_the_gradient(void **state)
{
    static float values[4][4][4];
    for (int i = 0; i < 64; i++) {
        const int x = i % 4, z = i / 16;
        values[z][i / 4 % 4][x] = (float)(3 * 2 * x + 4 * z);
    }
    const tsr_transfer_point points[] = {{0, 1, 1, 1, 1}};
    tsr_scene *scene = scene_of_volume(
        *state, VOLUME(.dims = {4, 4, 4}, .values = {.data = values}, .spacing = {2, 1, 1}), MEDIUM(POINTS(points)));
    tsr_frame_desc desc =
        unlit_frame(scene, (tsr_camera[]){CAMERA(.eye = {2.5, 1.2, 20}, .target = {2.5, 1.2, 0})}, 5, 5);
    desc.light = TSR_LIGHT_HEADLIGHT;
    assert_int_equal(centre_of(*state, desc).red, lrint(255 * (0.2 + 0.8 * 4 / 5)));
    tsr_scene_destroy(scene);
}

static void screen_splits_and_instruction_sets_give_the_same_bits(void **state)
{
    model sphere = model_sphere(12);
    for (int maximum = 0; maximum < 2; maximum++) {
        tsr_scene *scene =
            scene_of_volume(*state, cloud(voxels), MEDIUM(POINTS(cloud_points), .maximum_intensity = maximum));
        add_mesh(*state, scene, model_desc(&sphere), NULL, (tsr_color){200, 90, 30, 255});
        tsr_frame_desc desc = frame_of(scene, NULL, 67, 45);
        desc.samples = 4;
        assert_same_bits_in_screen_splits(*state, desc);
        tsr_scene_destroy(scene);
    }
    model_free(&sphere);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slab_lets_through_the_same_light_at_any_step_and_slant),
        cmocka_unit_test(a_ray_begins_at_the_eye_or_a_clip_plane_and_ends_at_a_surface),
        cmocka_unit_test(a_cloud_agrees_with_the_integral_from_outside_and_within),
        cmocka_unit_test(every_type_and_layout_shows_the_same_values),
        cmocka_unit_test(voxels_that_are_not_finite_are_transparent),
        cmocka_unit_test(maximum_intensity_shows_the_greatest_value_before_a_surface),
        cmocka_unit_test(the_headlight_falls_on_the_gradient),
        cmocka_unit_test(screen_splits_and_instruction_sets_give_the_same_bits),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
