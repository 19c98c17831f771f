/* Points and lines, against plane geometry. */
#include "tests/support/drawing.h"

#include <math.h>

enum { SIDE = 200 };

#define LOOK(...) (&(tsr_look){TSR_DESC(tsr_look), __VA_ARGS__})

static void add(tsr_runtime *runtime, tsr_scene *scene, tsr_primitive primitive, const void *positions, uint32_t count,
                const tsr_look *look)
{
    const tsr_mesh_desc desc = {TSR_DESC(tsr_mesh_desc), .vertex_count = count,
                                .positions = {positions, TSR_FLOAT64, 0}, .colors = {positions, TSR_FLOAT64, 0},
                                .primitive = primitive};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc), .look = look};
    assert_ok(tsr_mesh_create(runtime, &desc, &instance.mesh, &error));
    assert_ok(tsr_scene_add(scene, &instance, NULL, &error));
    tsr_mesh_release(instance.mesh);
}

static tsr_picture draw_alone(tsr_runtime *runtime, const tsr_camera *camera, tsr_primitive primitive,
                              const void *positions, uint32_t count, const tsr_look *look)
{
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add(runtime, scene, primitive, positions, count, look);
    tsr_frame_desc desc = frame_of(scene, camera, SIDE, SIDE);
    desc.light = TSR_LIGHT_HEADLIGHT;
    const tsr_picture picture = draw(runtime, desc);
    tsr_scene_destroy(scene);
    return picture;
}

/* From the centre of a pixel to a segment in the plane of pixel_camera. */
static double distance_to(double ends[2][3], int at)
{
    const int column = at % SIDE, row = at / SIDE;
    const double x = column + 0.5 - ends[0][0], y = -row - 0.5 - ends[0][1];
    const double along_x = ends[1][0] - ends[0][0], along_y = ends[1][1] - ends[0][1];
    const double share =
        fmin(fmax((x * along_x + y * along_y) / (along_x * along_x + along_y * along_y + 1e-30), 0), 1);
    return hypot(x - share * along_x, y - share * along_y);
}

static void a_point_is_a_disc_and_a_line_has_round_ends(void **state)
{
    const tsr_camera camera = pixel_camera(SIDE, SIDE);
    for (uint64_t seed = 0, round = 0; round < 80; round++) {
        const bool is_line = round % 2;
        const double size = 1.5 * pow(1.5, (double)(round / 2 % 12)), beyond = is_line && round % 3 == 0 ? 5000 : 20;
        double ends[2][3] = {{0}};
        for (int i = 0; i < 4; i++)
            ends[i / 2][i % 2] =
                (i % 2 ? -1 : 1) * random_between(&seed, i < 2 ? -20 : -beyond, SIDE + (i < 2 ? 20 : beyond));
        if (!is_line)
            ends[1][0] = ends[0][0], ends[1][1] = ends[0][1];
        const tsr_picture picture = draw_alone(*state, &camera, is_line ? TSR_LINES : TSR_POINTS, ends, 1 + is_line,
                                               LOOK(.point_size = size, .line_width = size));
        for (int at = 0; at < SIDE * SIDE; at++)
            if (fabs(distance_to(ends, at) - size / 2) > 0.01)
                assert_int_equal(picture.ids[at], distance_to(ends, at) < size / 2 ? 0 : TSR_NO_ID);
    }
}

static void the_smallest_point_and_the_thinnest_line_still_show(void **state)
{
    const tsr_camera camera = pixel_camera(SIDE, SIDE);
    const double between_centres[2][3] = {{10, -50, 0}, {190, -50, 0}};
    const tsr_look *tiny = LOOK(.point_size = 0.01, .line_width = 0.01);
    assert_int_equal(draw_alone(*state, &camera, TSR_POINTS, between_centres, 2, tiny).ids[50 * SIDE + 190], 1);
    const tsr_picture picture = draw_alone(*state, &camera, TSR_LINES, between_centres, 2, tiny);
    for (int x = 10; x < 190; x++)
        assert_true(picture.ids[49 * SIDE + x] == 0 || picture.ids[50 * SIDE + x] == 0);
}

static void a_sphere_bulges_and_is_lit_as_one(void **state)
{
    const tsr_camera camera = pixel_camera(SIDE, SIDE);
    double centre[2][3] = {{100, -100, 5}, {100, -100, 5}};
    const tsr_picture picture =
        draw_alone(*state, &camera, TSR_POINTS, centre, 1, LOOK(.point_size = 160, .spheres = true));
    for (int at = 0; at < SIDE * SIDE; at++) {
        const double off = distance_to(centre, at), height = sqrt(80 * 80 - off * off);
        if (off > 78)
            continue;
        assert_true(fabs(picture.depth[at] - (995 - height)) < 0.05);
        assert_true(fabs(picture.color[at].red - 255 * (0.2 + 0.8 * height / 80)) < 1);
    }
}

/* It runs from far ahead to behind the eye, one unit below it. Its red is its x. */
static void a_line_that_passes_the_eye_is_clipped_and_keeps_its_perspective(void **state)
{
    const tsr_camera camera = CAMERA(.eye = {0, 1, 0}, .target = {1, 1, 0}, .fov_degrees = 90);
    const double ends[2][3] = {{50, 0, 0}, {-10, 0, 0}};
    const tsr_picture picture = draw_alone(*state, &camera, TSR_LINES, ends, 2, LOOK(.line_width = 2));
    for (int row = 104; row < SIDE; row++) {
        const double distance = 100 / (row + 0.5 - 100);
        assert_true(fabs(picture.depth[row * SIDE + 100] / distance - 1) < 0.025);
        assert_true(fabs(picture.color[row * SIDE + 100].red - 255 * (distance + 10) / 60) < 1.5);
        assert_int_equal(picture.ids[row * SIDE + 102], TSR_NO_ID);
    }
}

static void a_line_on_a_surface_shows_whole(void **state)
{
    model plane = model_grid(7, 2);
    tsr_scene *scene = scene_of(*state, model_desc(&plane));
    add(*state, scene, TSR_LINES, (double[]){-3, 0, 0, 3, 0, 0}, 2, LOOK(.line_width = 2));
    const tsr_camera camera = CAMERA(.eye = {0, -4, 4});
    const tsr_picture picture = draw(*state, frame_of(scene, &camera, SIDE, SIDE));
    for (int at = 99 * SIDE; at < 101 * SIDE; at++)
        assert_int_equal(picture.ids[at], plane.triangle_count);
    model_free(&plane);
    tsr_scene_destroy(scene);
}

static void every_split_and_instruction_set_gives_the_same_bits(void **state)
{
    model dust = model_soup(4, 1200, 0.15);
    tsr_scene *scene = busy_scene(*state);
    add(*state, scene, TSR_POINTS, dust.positions, 2000, NULL);
    add(*state, scene, TSR_POINTS, dust.positions + 2000, 400, LOOK(.point_size = 11, .spheres = true));
    add(*state, scene, TSR_LINES, dust.positions + 2400, 600, LOOK(.line_width = 2.5));
    const tsr_camera cameras[] = {CAMERA(.eye = {1, 2, 9}), CAMERA(.eye = {0.8, 0.8, 0.5}, .fov_degrees = 100),
                                  CAMERA(.eye = {3, 0, 4}, .orthographic = true)};
    for (uint32_t i = 0; i < 3; i++) {
        tsr_frame_desc desc = frame_of(scene, &cameras[i], 141, 83);
        desc.samples = i ? 1 : 4, desc.clip_planes = (double[]){0, -1, 0, 0.7}, desc.clip_plane_count = i / 2;
        assert_one_picture(desc);
    }
    model_free(&dust);
    tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_is_a_disc_and_a_line_has_round_ends),
        cmocka_unit_test(the_smallest_point_and_the_thinnest_line_still_show),
        cmocka_unit_test(a_sphere_bulges_and_is_lit_as_one),
        cmocka_unit_test(a_line_that_passes_the_eye_is_clipped_and_keeps_its_perspective),
        cmocka_unit_test(a_line_on_a_surface_shows_whole),
        cmocka_unit_test(every_split_and_instruction_set_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
