/* The same bits on every machine. The scene is made with exact arithmetic, so no maths library has a say in it. */
#include "tests/support/drawing.h"

#include <inttypes.h>

/* It changes with any deliberate change to the picture, such as to the lights. */
#define RECORDED_HASH UINT64_C(0x7854a6cbcac968e6)

enum { CELLS = 64, VERTICES = (CELLS + 1) * (CELLS + 1) };

static tsr_scene *hills(tsr_runtime *runtime)
{
    model fine = model_grid(CELLS, 32), coarse = model_grid(2, 4096);
    uint8_t colors[VERTICES][3];
    uint64_t seed = 1;
    for (int i = 0; i < VERTICES; i++) {
        double *at = fine.positions[i];
        at[2] = at[0] * at[1] / 64 + random_below(&seed, 16) / 16.0;
        for (int channel = 0; channel < 3; channel++)
            colors[i][channel] = (uint8_t)random_bits(&seed);
    }
    tsr_mesh_desc desc = model_desc(&fine);
    desc.colors.data = colors;
    tsr_scene *scene = scene_of(runtime, desc);
    add_mesh(runtime, scene, desc, (const double[]){-0.5, 0, 0, 3, 0, 0, 1, 2, 0, 0.25, 0, 5},
             (tsr_color){250, 150, 50, 255});
    add_mesh(runtime, scene, model_desc(&coarse), NULL, (tsr_color){50, 150, 250, 255});
    model_free(&fine), model_free(&coarse);
    return scene;
}

static void pictures_have_the_recorded_hash(void **state)
{
    (void)state;
    const tsr_camera cameras[] = {CAMERA(.eye = {40, -90, 100}),
                                  CAMERA(.eye = {3, -9, 4}, .up = {0, 0, 1}, .fov_degrees = 90, .near_distance = 5),
                                  CAMERA(.eye = {-20, 30, 90}, .orthographic = true, .far_distance = 105)};
    for (size_t isa = 0; usable_isa(isa); isa++) {
        tsr_runtime *runtime = RUNTIME(.threads = 3, .groups = 2, .isa = usable_isa(isa));
        tsr_scene *scene = hills(runtime);
        uint64_t hash = 0;
        for (int i = 0; i < 9; i++) {
            tsr_frame_desc frame = frame_of(scene, &cameras[i / 3], 157, 101);
            frame.light = (tsr_light)(i % 3);
            hash = 31 * hash + finish(submit(runtime, frame));
        }
        tsr_scene_destroy(scene);
        tsr_runtime_destroy(runtime);
        if (hash != RECORDED_HASH)
            fail_msg("%s gives the hash 0x%016" PRIx64, usable_isa(isa), hash);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pictures_have_the_recorded_hash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
