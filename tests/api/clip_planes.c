/* Clip planes, against the geometry of a cut sphere. */
#include "tests/support/drawing.h"

#include <math.h>

enum { SIDE = 120 };

static const tsr_camera above = {TSR_DESC(tsr_camera), .eye = {0, 0, 5}, .orthographic = true,
                                 .window = {-1.2, 1.2, -1.2, 1.2}};

/* A sphere of radius 1 about the origin, which its instance's transform makes of a smaller one elsewhere. */
static tsr_scene *unit_sphere(tsr_runtime *runtime)
{
    model sphere = model_sphere(90);
    for (uint32_t i = 0; i < sphere.vertex_count; i++)
        for (int axis = 0; axis < 3; axis++)
            sphere.positions[i][axis] = sphere.positions[i][axis] / 4 + 100;
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add_mesh(runtime, scene, model_desc(&sphere), (double[]){4, 0, 0, -400, 0, 4, 0, -400, 0, 0, 4, -400},
             (tsr_color){0});
    model_free(&sphere);
    return scene;
}

static void what_is_cut_off_reveals_what_lay_behind(void **state)
{
    tsr_scene *scene = unit_sphere(*state);
    tsr_frame_desc desc = frame_of(scene, &above, SIDE, SIDE);
    desc.clip_planes = (double[]){0, 0, -3, 1.5, 1, 1, 0, 0.6}, desc.clip_plane_count = 2; /* z <= 0.5, x + y >= -0.6 */
    const tsr_picture picture = draw(*state, desc);
    for (int at = 0; at < SIDE * SIDE; at++) {
        const int column = at % SIDE, row = at / SIDE;
        const double x = (column + 0.5) * 0.02 - 1.2, y = 1.2 - (row + 0.5) * 0.02, squared = 1 - x * x - y * y;
        const double z = sqrt(fabs(squared));
        if (fabs(squared) < 0.03 || fabs(z - 0.5) < 0.01 || fabs(x + y + 0.6) < 0.001)
            continue;
        if (squared < 0 || x + y < -0.6)
            assert_int_equal(picture.ids[at], TSR_NO_ID);
        else
            assert_true(fabs(picture.depth[at] - (z > 0.5 ? 5 + z : 5 - z)) < 0.01);
    }
    tsr_scene_destroy(scene);
}

static void every_split_and_instruction_set_cuts_alike(void **state)
{
    tsr_scene *scene = busy_scene(*state);
    const tsr_camera camera = CAMERA(.eye = {0.5, 1, 1.6}, .fov_degrees = 80);
    double planes[TSR_MAX_CLIP_PLANES][4];
    uint64_t seed = 3;
    for (int i = 0; i < 4 * TSR_MAX_CLIP_PLANES; i++)
        planes[i / 4][i % 4] = i % 4 < 3 ? random_between(&seed, -1, 1) : 0.7;
    tsr_frame_desc desc = frame_of(scene, &camera, 131, 77);
    desc.clip_planes = planes[0], desc.clip_plane_count = TSR_MAX_CLIP_PLANES, desc.samples = 4;
    assert_one_picture(desc);
    tsr_scene_destroy(scene);
}

static void a_plane_that_cuts_nothing_changes_no_bit(void **state)
{
    tsr_scene *scene = unit_sphere(*state);
    tsr_frame_desc desc = frame_of(scene, &above, SIDE, SIDE);
    const uint64_t whole = finish(submit(*state, desc));
    desc.clip_planes = (double[]){1, 1, 1, 1.75}, desc.clip_plane_count = 1; /* within the boxes of many clusters */
    assert_int_equal(finish(submit(*state, desc)), whole);
    tsr_scene_destroy(scene);
}

static void bad_planes_are_refused(void **state)
{
    tsr_scene *scene = unit_sphere(*state);
    tsr_frame *frame = NULL;
    tsr_frame_desc desc = frame_of(scene, &above, SIDE, SIDE);
    const double *const planes[] = {NULL, (double[]){0, 0, 0, 1}, (double[]){1, NAN, 0, 1},
                                    (double[]){1, 0, 0, INFINITY}};
    desc.clip_plane_count = 1;
    for (size_t i = 0; i < 4; i++) {
        desc.clip_planes = planes[i];
        assert_int_equal(tsr_frame_submit(*state, &desc, &frame, NULL), TSR_ERROR_ARGUMENT);
    }
    desc.clip_plane_count = TSR_MAX_CLIP_PLANES + 1;
    assert_int_equal(tsr_frame_submit(*state, &desc, &frame, NULL), TSR_ERROR_LIMIT);
    tsr_scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_cut_off_reveals_what_lay_behind),
        cmocka_unit_test(every_split_and_instruction_set_cuts_alike),
        cmocka_unit_test(a_plane_that_cuts_nothing_changes_no_bit),
        cmocka_unit_test(bad_planes_are_refused),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
