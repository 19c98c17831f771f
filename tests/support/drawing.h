/* Short ways through the public API, which fail the test on any error. */
#ifndef TSR_TESTS_DRAWING_H
#define TSR_TESTS_DRAWING_H

#include "tests/support/models.h"

#define RUNTIME(...) start_runtime(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), __VA_ARGS__})
#define CAMERA(...) ((tsr_camera){TSR_DESC(tsr_camera), __VA_ARGS__})

tsr_runtime *start_runtime(const tsr_runtime_desc *desc);

/* A cmocka group's setup and teardown: the state is a runtime of three threads in two groups. */
int share_runtime(void **state);
int stop_shared_runtime(void **state);

/* The index-th instruction set that this CPU runs; NULL past the last. */
const char *usable_isa(size_t index);

void add_mesh(tsr_runtime *runtime, tsr_scene *scene, tsr_mesh_desc desc, const double *transform, tsr_color color);
tsr_scene *scene_of(tsr_runtime *runtime, tsr_mesh_desc desc);

/* Surfaces that hide each other, coincident triangles, and clusters from a few pixels wide to the whole picture. */
tsr_scene *busy_scene(tsr_runtime *runtime);

/* With all planes. */
tsr_frame_desc frame_of(tsr_scene *scene, const tsr_camera *camera, uint32_t width, uint32_t height);

tsr_frame *submit(tsr_runtime *runtime, tsr_frame_desc desc);

/* The planes last as long as the runtime. */
tsr_picture draw(tsr_runtime *runtime, tsr_frame_desc desc);

/* Hashes the planes that the frame has, and releases it. */
uint64_t finish(tsr_frame *frame);

/* Every instruction set gives the frame the same bits, with several counts of threads and each split. */
void assert_one_picture(tsr_frame_desc desc);

/* Looks down on the plane z = 0 from z = 1000, so that a unit is a pixel, x is the column and -y the row. */
tsr_camera pixel_camera(uint32_t width, uint32_t height);

#endif
