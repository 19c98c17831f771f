/* What the tests of scene/ share. Each call fails the test on any error. */
#ifndef TSR_TESTS_SCENE_SCENES_H
#define TSR_TESTS_SCENE_SCENES_H

#include "tests/support/drawing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define INSTANCE(...) ((tsr_instance_desc){TSR_DESC(tsr_instance_desc), __VA_ARGS__})
#define REFIT(...) ((tsr_refit_desc){TSR_DESC(tsr_refit_desc), __VA_ARGS__})
#define PICK(...) ((tsr_pick_desc){TSR_DESC(tsr_pick_desc), __VA_ARGS__})
#define SHIFT(x, y, z) ((const double[12]){1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z})

#define assert_near(value, expected, tolerance)                                                                        \
    do {                                                                                                               \
        if (!(fabs((double)(value) - (double)(expected)) <= (tolerance)))                                              \
            fail_msg("%s is %.12g, not %.12g", #value, (double)(value), (double)(expected));                           \
    } while (0)

tsr_mesh *make_mesh(tsr_runtime *runtime, tsr_mesh_desc desc);

/* Frees the model. */
tsr_mesh *mesh_of(tsr_runtime *runtime, model shape);

tsr_mesh_info mesh_info(const tsr_mesh *mesh);
tsr_scene *empty_scene(void);
uint64_t place(tsr_scene *scene, tsr_instance_desc desc);
tsr_scene_info scene_info(tsr_scene *scene);

/* Of all planes, with a fitted camera. */
uint64_t hash_of_mesh(tsr_runtime *runtime, tsr_mesh *mesh);

/* The same surface with three vertices of its own for each triangle, and a desc without indices for it. */
model unconnected(const model *shape);
tsr_mesh_desc unconnected_desc(const model *shape);

#endif
