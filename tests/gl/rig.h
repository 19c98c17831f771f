/* Drives an OpenGL device as a group's threads would. */
#ifndef TSR_TESTS_GL_RIG_H
#define TSR_TESTS_GL_RIG_H

#include "tests/gl/stage.h"

extern const tsr_driver *const gl_drivers[]; /* NULL ends it */

typedef struct rig {
    const tsr_driver *driver;
    void *device;
    uint32_t turn, messages;
    tsr_error error;
    tsr_drawn drawn;
    tsr_foreign_layer planes;
} rig;

/* With the API's checks on. Skips the test if the driver has no device. */
void rig_open(rig *self, const tsr_driver *driver, uint64_t budget_bytes);

/* Fails the test if OpenGL has had anything to say. */
void rig_close(rig *self);

/* Draws on this thread, and reads on another. */
tsr_status rig_draw(rig *self, const tsr_device_task *task);

/* A plane's pixel, in the picture. */
uint32_t word_at(const tsr_foreign_layer *planes, const void *plane, int32_t x, int32_t y);
float depth_at(const tsr_foreign_layer *planes, int32_t x, int32_t y);

/* Draws the task, and compares all of its planes with the CPU renderer's. */
void assert_drawn_as_by_the_cpu(rig *self, const stage *scene);

#endif
