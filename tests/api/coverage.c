/* Triangles that share edges leave no gap and do not overlap. */
#include "tests/support/drawing.h"

#include <math.h>
#include <stdlib.h>

enum { SIDE = 96, PIXELS = SIDE * SIDE, CLASSES = 8 };

/* No two triangles of a class touch. Those of other classes collapse, so that the mesh keeps its bounds. */
static tsr_scene *class_of(tsr_runtime *runtime, const model *plane, uint32_t cells, uint32_t class)
{
    model part = model_make(1, plane->triangle_count);
    for (uint32_t i = 0; i < plane->triangle_count; i++) {
        const bool member = i % 2 + i / 2 % cells % 2 * 2 + i / 2 / cells % 2 * 4 == class;
        for (int corner = 0; corner < 3; corner++)
            part.triangles[i][corner] = plane->triangles[i][member ? corner : corner / 2 * 2];
    }
    tsr_mesh_desc desc = model_desc(plane);
    desc.indices.data = part.triangles;
    tsr_scene *scene = scene_of(runtime, desc);
    model_free(&part);
    return scene;
}

/* Inner vertices move by up to a fifth of a cell, in multiples of `step`. The plane must fill the picture. */
static void assert_hit_once(uint32_t cells, double half, double step, tsr_camera camera)
{
    model plane = model_grid(cells, half);
    uint64_t seed = cells;
    const double most = 0.4 * half / cells;
    for (uint32_t i = 0; i < plane.vertex_count; i++)
        for (double *at = plane.positions[i]; at < plane.positions[i] + 2; at++)
            *at += fabs(*at) < half ? step * trunc(random_between(&seed, -most, most) / step) : 0;
    for (size_t isa = 0; usable_isa(isa); isa++) {
        tsr_runtime *runtime = RUNTIME(.threads = 2, .isa = usable_isa(isa));
        int hits[PIXELS] = {0};
        for (uint32_t class = 0; class < CLASSES; class ++) {
            tsr_scene *scene = class_of(runtime, &plane, cells, class);
            const tsr_picture picture = draw(runtime, frame_of(scene, &camera, SIDE, SIDE));
            for (int i = 0; i < PIXELS; i++)
                hits[i] += picture.ids[i] != TSR_NO_ID;
            tsr_scene_destroy(scene);
        }
        for (int i = 0; i < PIXELS; i++)
            if (hits[i] != 1)
                fail_msg("%s, %u cells: pixel %d, %d is hit %d times", usable_isa(isa), cells, i % SIDE, i / SIDE,
                         hits[i]);
        tsr_runtime_destroy(runtime);
    }
    model_free(&plane);
}

static void a_jittered_plane_hits_each_pixel_once(void **state)
{
    (void)state;
    for (uint32_t cells = 2; cells <= 128; cells *= 4)
        assert_hit_once(cells, 1, 1e-9, CAMERA(.eye = {0.3, 0.2, 2.6}));
}

static void vertices_and_edges_on_pixel_centres_hit_each_pixel_once(void **state)
{
    (void)state;
    /* Pixel centres lie on whole coordinates. */
    for (uint32_t cells = 2; cells <= 128; cells *= 4)
        assert_hit_once(cells, 64, 1,
                        CAMERA(.eye = {0, 0, 1}, .orthographic = true, .window = {-48.5, 47.5, -48.5, 47.5}));
}

static void a_plane_through_the_near_plane_hits_each_pixel_once(void **state)
{
    (void)state;
    for (uint32_t cells = 2; cells <= 32; cells *= 4)
        assert_hit_once(cells, 50, 1e-9, CAMERA(.eye = {0.1, -1, 1}, .fov_degrees = 60, .near_distance = 0.3));
}

static void a_plane_past_the_guard_band_hits_each_pixel_once(void **state)
{
    (void)state;
    assert_hit_once(2, 4096, 1e9, CAMERA(.eye = {0.3, 0.2, 2}));
    assert_hit_once(2, 4096, 1e9, CAMERA(.eye = {0.3, 0.2, 2}, .orthographic = true));
    assert_hit_once(3, 4096, 1e9, CAMERA(.eye = {0, 0, 2}));
}

static void a_centre_on_an_edge_belongs_to_the_top_and_left(void **state)
{
    model square = model_grid(1, 1);
    tsr_scene *scene = scene_of(*state, model_desc(&square));
    const tsr_camera camera = CAMERA(.eye = {0, 0, 1}, .orthographic = true, .window = {-1.5, 1.5, -1.5, 1.5});
    const tsr_picture picture = draw(*state, frame_of(scene, &camera, 3, 3));
    for (int i = 0; i < 9; i++)
        assert_int_equal(picture.ids[i] != TSR_NO_ID, i % 3 < 2 && i / 3 < 2);
    tsr_scene_destroy(scene);
    model_free(&square);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_jittered_plane_hits_each_pixel_once),
        cmocka_unit_test(vertices_and_edges_on_pixel_centres_hit_each_pixel_once),
        cmocka_unit_test(a_plane_through_the_near_plane_hits_each_pixel_once),
        cmocka_unit_test(a_plane_past_the_guard_band_hits_each_pixel_once),
        cmocka_unit_test(a_centre_on_an_edge_belongs_to_the_top_and_left),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
