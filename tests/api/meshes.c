/* Meshes from every kind of array, and from awkward geometry. */
#include "tests/support/drawing.h"
#include "tests/support/ray_caster.h"

#include <math.h>
#include <string.h>

enum { CELLS = 8, VERTICES = (CELLS + 1) * (CELLS + 1), TRIANGLES = 2 * CELLS * CELLS, MOST_STRIDE = 32 };

static const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {1, 2, 4}};

static uint64_t hash_of(tsr_runtime *runtime, tsr_mesh_desc desc)
{
    tsr_scene *scene = scene_of(runtime, desc);
    const uint64_t hash = finish(submit(runtime, frame_of(scene, &camera, 61, 47)));
    tsr_scene_destroy(scene);
    return hash;
}

static void assert_drawn_as(tsr_runtime *runtime, tsr_mesh_desc desc, const model *shape)
{
    tsr_scene *scene = scene_of(runtime, desc);
    const tsr_frame_desc frame = frame_of(scene, &camera, 41, 31);
    const tsr_picture picture = draw(runtime, frame);
    assert_matches_rays(&picture, &frame, shape);
    tsr_scene_destroy(scene);
}

static tsr_mesh_info info_of(tsr_mesh *mesh)
{
    tsr_mesh_info info = {TSR_DESC(tsr_mesh_info)};
    assert_ok(tsr_mesh_get_info(mesh, &info, &error));
    tsr_mesh_release(mesh);
    return info;
}

#define STORE(type) (memcpy(at, &(type){(type)value}, sizeof(type)), sizeof(type))

static size_t store(uint8_t *at, tsr_type type, double value)
{
    return type == TSR_FLOAT32                       ? STORE(float)
           : type == TSR_FLOAT64                     ? STORE(double)
           : type == TSR_UINT8                       ? STORE(uint8_t)
           : type == TSR_UINT16                      ? STORE(uint16_t)
           : type == TSR_UINT32 || type == TSR_INT32 ? STORE(uint32_t)
                                                     : STORE(uint64_t);
}

/* At an odd address. */
static tsr_array packed(uint8_t *bytes, const double *values, size_t count, tsr_type type, size_t gap)
{
    uint8_t *at = bytes + 1;
    for (size_t i = 0; i < 3 * count; i++)
        at += store(at, type, values[i]) + (i % 3 == 2 ? gap : 0);
    return (tsr_array){bytes + 1, type, gap ? (size_t)(at - bytes - 1) / count : 0};
}

static void every_type_and_stride_gives_the_same_picture(void **state)
{
    static uint8_t bytes[4][TRIANGLES * MOST_STRIDE];
    model plane = model_grid(CELLS, 1);
    double indices[3 * TRIANGLES], normals[3 * VERTICES], colors[2][3 * VERTICES];
    uint64_t seed = 1, expected = 0;
    for (int i = 0; i < TRIANGLES; i++)
        for (int corner = 0; corner < 3; corner++)
            indices[3 * i + corner] = plane.triangles[i][corner];
    for (int i = 0; i < 3 * VERTICES; i++)
        normals[i] = 1 + random_below(&seed, 9), colors[0][i] = random_below(&seed, 256),
        colors[1][i] = colors[0][i] / 255;
    for (uint32_t i = 0; i < 36; i++) {
        const tsr_type real = i / 6 % 2 ? TSR_FLOAT32 : TSR_FLOAT64;
        const size_t gap = i / 12 * 3;
        tsr_mesh_desc desc = model_desc(&plane);
        desc.positions = packed(bytes[0], (const double *)plane.positions, VERTICES, real, gap);
        desc.indices = packed(bytes[1], indices, TRIANGLES, (tsr_type)(TSR_UINT8 + i % 6), gap);
        desc.normals = packed(bytes[2], normals, VERTICES, real, gap);
        desc.colors = packed(bytes[3], colors[i % 2], VERTICES, i % 2 ? real : TSR_UINT8, gap);
        expected = i ? expected : hash_of(*state, desc);
        assert_int_equal(hash_of(*state, desc), expected);
    }
    model_free(&plane);
}

static void without_indices_vertices_come_in_threes(void **state)
{
    model soup = model_soup(1, 400, 0.2);
    tsr_mesh_desc desc = model_desc(&soup);
    desc.indices.data = NULL, desc.triangle_count = 0;
    assert_drawn_as(*state, desc, &soup);
    model_free(&soup);
}

static void triangles_that_are_not_finite_are_skipped_but_keep_their_ids(void **state)
{
    model soup = model_soup(1, 200, 0.4);
    for (size_t i = 0; i < 200; i += 4)
        soup.positions[3 * i + i % 3][i / 4 % 3] = i % 8 ? NAN : -INFINITY;
    const tsr_mesh_desc desc = model_desc(&soup);
    tsr_mesh *mesh = NULL;
    assert_ok(tsr_mesh_create(*state, &desc, &mesh, &error));
    const tsr_mesh_info info = info_of(mesh);
    assert_true(info.triangle_count == 200 && info.skipped_triangles == 50 && isfinite(info.area + info.bounds[0]));
    assert_drawn_as(*state, desc, &soup);
    model_free(&soup);
}

static void a_mesh_with_nothing_to_draw_gives_the_background(void **state)
{
    const float corners[2][9] = {{NAN}, {0}};
    for (uint64_t i = 0; i < 3; i++) {
        tsr_scene *scene = scene_of(*state, (tsr_mesh_desc){TSR_DESC(tsr_mesh_desc), .vertex_count = i ? 3 : 0,
                                                            .positions.data = i ? corners[i - 1] : NULL});
        tsr_frame_desc frame = frame_of(scene, NULL, 50, 40);
        frame.background = (tsr_color){1, 2, 3, 4};
        const tsr_picture picture = draw(*state, frame);
        for (int pixel = 0; pixel < 50 * 40; pixel++) {
            assert_memory_equal(&picture.color[pixel], &frame.background, sizeof(tsr_color));
            assert_true(picture.ids[pixel] == TSR_NO_ID && picture.depth[pixel] == INFINITY);
        }
        tsr_scene_destroy(scene);
    }
}

static void the_order_of_triangles_changes_no_normal(void **state)
{
    model sphere = model_sphere(60);
    tsr_picture pictures[2];
    uint64_t seed = 1;
    for (int round = 0; round < 2; round++) {
        tsr_scene *scene = scene_of(*state, model_desc(&sphere));
        pictures[round] = draw(*state, frame_of(scene, &camera, 99, 99));
        tsr_scene_destroy(scene);
        for (uint32_t i = 1; i < sphere.triangle_count; i++) {
            uint32_t kept[3], *other = sphere.triangles[random_below(&seed, i)];
            memcpy(kept, other, sizeof kept);
            memcpy(other, sphere.triangles[i], sizeof kept);
            memcpy(sphere.triangles[i], kept, sizeof kept);
        }
    }
    assert_memory_equal(pictures[0].color, pictures[1].color, 99 * 99 * sizeof(tsr_color));
    model_free(&sphere);
}

static void a_connected_mesh_takes_at_most_24_bytes_a_triangle(void **state)
{
    tsr_mesh *mesh = NULL;
    assert_ok(tsr_mesh_load(*state, &(tsr_load_desc){TSR_DESC(tsr_load_desc), .path = "demo:iso:200k"}, &mesh, &error));
    const tsr_mesh_info info = info_of(mesh);
    assert_in_range(info.memory_bytes, info.triangle_count, 24 * info.triangle_count);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_type_and_stride_gives_the_same_picture),
        cmocka_unit_test(without_indices_vertices_come_in_threes),
        cmocka_unit_test(triangles_that_are_not_finite_are_skipped_but_keep_their_ids),
        cmocka_unit_test(a_mesh_with_nothing_to_draw_gives_the_background),
        cmocka_unit_test(the_order_of_triangles_changes_no_normal),
        cmocka_unit_test(a_connected_mesh_takes_at_most_24_bytes_a_triangle),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
