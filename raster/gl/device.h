/* The OpenGL renderer, for a context that somebody else has made. A driver's device starts with one of these. */
#ifndef TSR_RASTER_GL_DEVICE_H
#define TSR_RASTER_GL_DEVICE_H

#include "raster/gl/batches.h"
#include "raster/gl/target.h"

enum { TSR_GL_MAJOR_VERSION = 4, TSR_GL_MINOR_VERSION = 5 };

typedef struct tsr_gl_device {
    tsr_gl gl;
    tsr_logger logger;
    bool validate;
    tsr_gl_geometry geometry;
    tsr_gl_target target;
    struct {
        tsr_gl_buffer buffer;
        tsr_foreign_layer planes;
    } ring[TSR_RING_SLOTS];
} tsr_gl_device;

/* The machine's memory, for budgets. */
uint64_t tsr_gl_host_bytes(void);

/* With the draw thread's context current. `device` starts as zeros. */
tsr_status tsr_gl_start(tsr_gl_device *device, const tsr_device_setup *setup, tsr_gl_finder *find,
                        int32_t *largest_side, tsr_error *error);

/* Frees the host's memory. OpenGL's objects go with their contexts, which asks nothing of a device that is lost. */
void tsr_gl_stop(tsr_gl_device *device);

/* A driver's `draw`. */
tsr_status tsr_gl_draw(void *device, uint32_t slot, const tsr_device_task *task, tsr_drawn *drawn, tsr_error *error);

/* Waits for a slot, in any context that shares the draw thread's objects. */
tsr_status tsr_gl_wait_for_slot(const tsr_gl_device *device, uint32_t slot, tsr_error *error);

#endif
