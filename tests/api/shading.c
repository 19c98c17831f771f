/* Colours and lights, against their formulas. */
#include "tests/support/drawing.h"
#include "tests/support/ray_caster.h"

#include <math.h>
#include <stdlib.h>

enum { SIDE = 48, RINGS = 6, VERTICES = (RINGS + 1) * (RINGS + 1), TRIANGLES = 2 * RINGS * RINGS };

typedef struct look {
    tsr_light light;
    bool flat, by_triangle, inside, mirrored;
} look;

/* The sphere's positions serve as its normals. */
static double brightness(const model *sphere, look how, ray along, hit found)
{
    double normal[3] = {0};
    for (int i = 0; i < 9; i++)
        normal[i % 3] += found.weights[i / 3] * sphere->positions[sphere->triangles[found.id][i / 3]][i % 3];
    if (how.flat)
        normal_of(sphere, found.id, normal);
    return how.light == TSR_LIGHT_NONE ? 1 : 0.2 + 0.8 * fabs(dot(normal, along.view_axis)) / sqrt(dot(normal, normal));
}

static void assert_shaded_by_formula(tsr_runtime *runtime, look how)
{
    model sphere = model_sphere(RINGS);
    uint8_t colors[TRIANGLES][3];
    uint64_t seed = 1;
    for (int i = 0; i < 3 * TRIANGLES; i++)
        colors[i / 3][i % 3] = (uint8_t)random_bits(&seed);
    tsr_mesh_desc desc = model_desc(&sphere);
    desc.normals = desc.positions, desc.triangle_colors.data = colors,
    desc.colors.data = how.by_triangle ? NULL : colors;
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add_mesh(runtime, scene, desc, (const double[]){how.mirrored ? -1 : 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0},
             (tsr_color){0});
    for (int i = 0; how.mirrored && i < VERTICES; i++)
        sphere.positions[i][0] *= -1;
    const tsr_camera camera = CAMERA(.eye = {0.3, 0.2, how.inside ? 0.4 : 1.5}, .fov_degrees = 80);
    tsr_frame_desc frame = frame_of(scene, &camera, SIDE, SIDE);
    frame.light = how.light, frame.flat = how.flat;
    const tsr_picture picture = draw(runtime, frame);
    uint32_t compared = 0;
    for (uint32_t pixel = 0; pixel < SIDE * SIDE; pixel++) {
        const uint32_t x = pixel % SIDE, y = pixel / SIDE;
        const ray along = ray_through(&frame, x + 0.5, y + 0.5);
        const hit found = cast(&sphere, along);
        if (found.id == TSR_NO_ID || found.id != picture.ids[pixel])
            continue;
        for (int channel = 0; channel < 3; channel++) {
            double color = 0;
            for (int corner = 0; corner < 3; corner++)
                color += found.weights[corner] *
                         colors[how.by_triangle ? found.id : sphere.triangles[found.id][corner]][channel];
            assert_true(fabs(((const uint8_t *)&picture.color[pixel])[channel] -
                             color * brightness(&sphere, how, along, found)) <= 1);
        }
        assert_int_equal(picture.color[pixel].alpha, 255);
        compared++;
    }
    assert_true(compared > SIDE * SIDE / 4);
    tsr_scene_destroy(scene);
    model_free(&sphere);
}

static void vertex_colors_are_perspective_correct(void **state)
{
    assert_shaded_by_formula(*state, (look){.light = TSR_LIGHT_NONE});
}

static void triangle_colors_fill_their_triangles(void **state)
{
    assert_shaded_by_formula(*state, (look){.light = TSR_LIGHT_NONE, .by_triangle = true});
}

static void the_headlight_follows_its_formula_on_both_sides(void **state)
{
    for (int i = 0; i < 4; i++)
        assert_shaded_by_formula(*state, (look){.light = TSR_LIGHT_HEADLIGHT, .inside = i & 1, .mirrored = i & 2});
}

static void flat_shading_takes_the_triangles_own_normals(void **state)
{
    assert_shaded_by_formula(*state, (look){.light = TSR_LIGHT_HEADLIGHT, .flat = true});
}

static int largest_difference(tsr_picture a, tsr_picture b)
{
    int largest = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        if (a.ids[i] == b.ids[i] && abs(a.color[i].green - b.color[i].green) > largest)
            largest = abs(a.color[i].green - b.color[i].green);
    return largest;
}

static tsr_picture draw_lit(tsr_runtime *runtime, const model *shape, const double *transform, tsr_light light,
                            bool flat)
{
    tsr_scene *scene = NULL;
    assert_ok(tsr_scene_create(&scene, &error));
    add_mesh(runtime, scene, model_desc(shape), transform, (tsr_color){0});
    const tsr_camera camera = CAMERA(.eye = {0.5, 0.7, 5});
    tsr_frame_desc frame = frame_of(scene, &camera, SIDE, SIDE);
    frame.light = light, frame.flat = flat;
    const tsr_picture picture = draw(runtime, frame);
    tsr_scene_destroy(scene);
    return picture;
}

static void the_studio_keeps_creases_crisp_and_curves_smooth(void **state)
{
    model roof = model_grid(1, 1), sphere = model_sphere(20);
    roof.positions[1][2] = roof.positions[2][2] = -1.5;
    assert_true(largest_difference(draw_lit(*state, &roof, NULL, TSR_LIGHT_STUDIO, false),
                                   draw_lit(*state, &roof, NULL, TSR_LIGHT_STUDIO, true)) <= 2);
    assert_true(largest_difference(draw_lit(*state, &sphere, NULL, TSR_LIGHT_STUDIO, false),
                                   draw_lit(*state, &sphere, NULL, TSR_LIGHT_STUDIO, true)) > 4);
    model_free(&roof), model_free(&sphere);
}

/* Mirroring the vertices also turns the triangles' other sides outward. */
static void a_transform_lights_a_mesh_as_moving_its_vertices_does(void **state)
{
    static const double scales[][3] = {{-1, 1, 1}, {1.3, 0.6, 0.8}, {1, -0.7, 0}};
    for (size_t i = 0; i < 3; i++) {
        const double *scale = scales[i], transform[12] = {scale[0], 0, 0, 0, 0, scale[1], 0, 0, 0, 0, scale[2], 0};
        model shape = model_soup(4, 60, 0.5), moved = model_soup(4, 60, 0.5);
        for (uint32_t at = 0; at < 3 * moved.vertex_count; at++)
            moved.positions[at / 3][at % 3] *= scale[at % 3];
        for (tsr_light light = TSR_LIGHT_STUDIO; light <= TSR_LIGHT_HEADLIGHT; light++)
            assert_true(largest_difference(draw_lit(*state, &shape, transform, light, true),
                                           draw_lit(*state, &moved, NULL, light, true)) <= 2);
        model_free(&shape), model_free(&moved);
    }
}

static void the_studio_lights_both_sides_alike(void **state)
{
    model sphere = model_sphere(20);
    const tsr_picture front = draw_lit(*state, &sphere, NULL, TSR_LIGHT_STUDIO, false);
    for (uint32_t i = 0; i < sphere.triangle_count; i++) {
        const uint32_t second = sphere.triangles[i][1];
        sphere.triangles[i][1] = sphere.triangles[i][2], sphere.triangles[i][2] = second;
    }
    assert_true(largest_difference(front, draw_lit(*state, &sphere, NULL, TSR_LIGHT_STUDIO, false)) <= 2);
    model_free(&sphere);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vertex_colors_are_perspective_correct),
        cmocka_unit_test(triangle_colors_fill_their_triangles),
        cmocka_unit_test(the_headlight_follows_its_formula_on_both_sides),
        cmocka_unit_test(flat_shading_takes_the_triangles_own_normals),
        cmocka_unit_test(the_studio_keeps_creases_crisp_and_curves_smooth),
        cmocka_unit_test(a_transform_lights_a_mesh_as_moving_its_vertices_does),
        cmocka_unit_test(the_studio_lights_both_sides_alike),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
