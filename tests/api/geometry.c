/* Depths and ids, against a ray caster and analytic shapes. */
#include "tests/support/drawing.h"
#include "tests/support/ray_caster.h"

#include <math.h>

static const tsr_camera cameras[] = {
    {TSR_DESC(tsr_camera), .eye = {1, 2, 4}},
    {TSR_DESC(tsr_camera), .eye = {-2, 1, -4}, .orthographic = true},
    {TSR_DESC(tsr_camera), .eye = {0, 1, 4}, .window = {-0.1, 0.4, -0.3, 0.2}},
    {TSR_DESC(tsr_camera), .eye = {3, 1, 2}, .orthographic = true, .window = {-0.5, 1.5, -1, 0.2}},
};
enum { CAMERAS = sizeof cameras / sizeof *cameras };

static void assert_drawn_as(tsr_runtime *runtime, tsr_scene *scene, const model *shape, tsr_camera camera,
                            uint32_t width, uint32_t height)
{
    const tsr_frame_desc frame = frame_of(scene, &camera, width, height);
    const tsr_picture picture = draw(runtime, frame);
    assert_matches_rays(&picture, &frame, shape);
}

static void assert_soup_matches(tsr_runtime *runtime, tsr_camera camera, double scale, double shift)
{
    model soup = model_soup(3, 150, 0.45);
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < soup.vertex_count; i++)
            soup.positions[i][axis] = soup.positions[i][axis] * scale + shift;
        camera.eye[axis] = camera.eye[axis] * scale + shift, camera.target[axis] = shift;
    }
    tsr_scene *scene = scene_of(runtime, model_desc(&soup));
    assert_drawn_as(runtime, scene, &soup, camera, 47, 35);
    tsr_scene_destroy(scene);
    model_free(&soup);
}

static void every_kind_of_camera_sees_what_rays_see(void **state)
{
    for (int i = 0; i < CAMERAS; i++)
        assert_soup_matches(*state, cameras[i], 1, 0);
}

static void near_and_far_planes_cut_through_triangles(void **state)
{
    for (int i = 0; i < CAMERAS; i++) {
        tsr_camera camera = cameras[i];
        camera.near_distance = 3.7, camera.far_distance = 4.5;
        assert_soup_matches(*state, camera, 1, 0);
    }
}

static void a_camera_inside_the_scene_sees_only_what_is_ahead(void **state)
{
    assert_soup_matches(*state, CAMERA(.eye = {0.1, 0.1, 0.3}, .fov_degrees = 110), 1, 0);
    assert_soup_matches(*state, CAMERA(.eye = {0.1, 0.1, 0.3}, .fov_degrees = 140, .orthographic = true), 1, 0);
}

static void tiny_huge_and_distant_scenes_keep_their_precision(void **state)
{
    for (int i = 0; i < 2; i++) {
        assert_soup_matches(*state, cameras[i], 1e-9, 0);
        assert_soup_matches(*state, cameras[i], 1e15, 0);
        assert_soup_matches(*state, cameras[i], 1, 5432109.876);
    }
}

static void a_sphere_has_its_analytic_depth(void **state)
{
    model sphere = model_sphere(200);
    tsr_scene *scene = scene_of(*state, model_desc(&sphere));
    for (int i = 0; i < CAMERAS; i++) {
        const tsr_frame_desc frame = frame_of(scene, &cameras[i], 151, 131);
        const tsr_picture picture = draw(*state, frame);
        for (uint32_t y = 0; y < frame.height; y++)
            for (uint32_t x = 0; x < frame.width; x++) {
                const ray along = ray_through(&frame, x + 0.5, y + 0.5);
                const double squared = dot(along.direction, along.direction);
                const double middle = -dot(along.origin, along.direction) / squared;
                const double half_chord_squared = middle * middle - (dot(along.origin, along.origin) - 1) / squared;
                const double depth = picture.depth[y * frame.width + x];
                if (half_chord_squared > 0.04)
                    assert_true(fabs(depth - (middle - sqrt(half_chord_squared))) < 2e-3);
                else if (half_chord_squared < -1e-3)
                    assert_true(depth == INFINITY);
            }
    }
    tsr_scene_destroy(scene);
    model_free(&sphere);
}

static void transforms_place_instances_and_ids_run_on(void **state)
{
    enum { EACH = 30, INSTANCES = 4 };
    static const double transforms[INSTANCES][12] = {{0, -0.5, 0, 0.5, 0.5, 0, 0, 0.5, 0, 0, 0.5, 0},
                                                     {-0.5, 0, 0, -0.5, 0, 0.5, 0, 0.5, 0, 0, 0.5, 0},
                                                     {1, 0.3, 0, 0, 0, 0.2, 0, -0.5, 0, 0, 0.7, 0},
                                                     {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -0.8}};
    model soup = model_soup(5, EACH, 0.6), sheet = model_grid(2, 1), all = model_soup(0, 3 * EACH + 8, 0);
    for (uint32_t i = 0; i < sheet.vertex_count; i++)
        sheet.positions[i][2] = i % 2;
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    for (uint32_t instance = 0; instance < INSTANCES; instance++) {
        const model *shape = instance < 3 ? &soup : &sheet;
        add_mesh(*state, scene, model_desc(shape), transforms[instance], (tsr_color){(uint8_t)instance, 9, 9, 255});
        for (uint32_t corner = 0; corner < 3 * shape->triangle_count; corner++)
            for (size_t axis = 0; axis < 3; axis++) {
                const double *row = transforms[instance] + 4 * axis;
                all.positions[3 * EACH * instance + corner][axis] =
                    dot(row, shape->positions[shape->triangles[corner / 3][corner % 3]]) + row[3];
            }
    }
    tsr_frame_desc frame = frame_of(scene, cameras, 63, 49);
    frame.light = TSR_LIGHT_NONE, frame.background = (tsr_color){77, 1, 2, 3};
    const tsr_picture picture = draw(*state, frame);
    assert_matches_rays(&picture, &frame, &all);
    for (uint32_t i = 0; i < frame.width * frame.height; i++)
        assert_int_equal(picture.color[i].red, picture.ids[i] == TSR_NO_ID ? 77 : picture.ids[i] / EACH);
    tsr_scene_destroy(scene);
    model_free(&soup), model_free(&sheet), model_free(&all);
}

static void the_longest_pictures_are_right_from_end_to_end(void **state)
{
    model plane = model_grid(2, 1);
    tsr_scene *scene = scene_of(*state, model_desc(&plane));
    assert_drawn_as(*state, scene, &plane, CAMERA(.eye = {1, 0.3, 4}, .window = {-0.3, 0.2, 0.01, 0.011}),
                    TSR_MAX_PICTURE_SIDE, 1);
    assert_drawn_as(*state, scene, &plane, CAMERA(.eye = {0.3, 1, 4}, .window = {0.01, 0.011, -0.3, 0.2}), 1,
                    TSR_MAX_PICTURE_SIDE);
    tsr_scene_destroy(scene);
    model_free(&plane);
}

static void the_default_camera_shows_the_whole_scene(void **state)
{
    model sphere = model_sphere(20);
    tsr_scene *scene = scene_of(*state, model_desc(&sphere));
    const tsr_picture picture = draw(*state, frame_of(scene, NULL, 64, 64));
    uint32_t covered = 0;
    for (uint32_t i = 0; i < 64 * 64; i++)
        if (picture.ids[i] != TSR_NO_ID) {
            assert_true(i % 64 % 63 && i / 64 % 63);
            covered++;
        }
    assert_true(covered > 64 * 64 / 4);
    tsr_scene_destroy(scene);
    model_free(&sphere);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_camera_sees_what_rays_see),
        cmocka_unit_test(near_and_far_planes_cut_through_triangles),
        cmocka_unit_test(a_camera_inside_the_scene_sees_only_what_is_ahead),
        cmocka_unit_test(tiny_huge_and_distant_scenes_keep_their_precision),
        cmocka_unit_test(a_sphere_has_its_analytic_depth),
        cmocka_unit_test(transforms_place_instances_and_ids_run_on),
        cmocka_unit_test(the_longest_pictures_are_right_from_end_to_end),
        cmocka_unit_test(the_default_camera_shows_the_whole_scene),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
