/* A task for a device, made without a frame. */
#ifndef TSR_TESTS_GL_STAGE_H
#define TSR_TESTS_GL_STAGE_H

#include "raster/driver.h"
#include "tests/support/drawing.h"

enum { WIDTH = 120, HEIGHT = 100, MOST_INSTANCES = 5000 };

typedef struct stage {
    tsr_scene_version *version;
    uint32_t width, height;
    tsr_shot shot;
    tsr_device_task job;
    tsr_projection projections[MOST_INSTANCES];
    tsr_item items[MOST_INSTANCES];
} stage;

/* Takes over the scene, and sees it from a camera that fits it. */
stage *stage_of(tsr_scene *scene);
stage *stage_of_sphere(tsr_runtime *runtime, uint32_t rings);
void stage_free(stage *self);

/* The task becomes the whole picture of all instances, with keys and ids. */
void stage_aim(stage *self, const tsr_camera *camera);

#endif
