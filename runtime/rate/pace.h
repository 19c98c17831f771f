/* What a runtime and its frames keep for the sake of the frame rate: dynamic resolution, and the smoothing of dplex. */
#ifndef TSR_RUNTIME_RATE_PACE_H
#define TSR_RUNTIME_RATE_PACE_H

#include "composite/layer.h"
#include "numa/memory.h"
#include "runtime/rate/quality.h"
#include "runtime/rate/stagger.h"
#include "scene/scene.h"

/* A runtime's, which only submits touch. */
typedef struct tsr_pace {
    tsr_quality quality;
    tsr_stagger stagger;
    tsr_camera camera;    /* the last frame's; zeros if it had none */
    uint64_t pose;        /* the last frame's */
    uint64_t next_lesson; /* the number of the first frame that has not taught the two */
} tsr_pace;

/* A frame's. */
typedef struct tsr_scaling {
    uint32_t rung; /* TSR_RUNG_COUNT without a target rate */
    double scale;  /* the rest counts only if this is below 1 */
    tsr_camera camera;
    tsr_instance *instances; /* the version's, with strokes that are thinner by the scale */
    size_t instance_capacity;
    tsr_layer large; /* the picture as it was asked for; its keys are depths */
    tsr_block memory;
} tsr_scaling;

/* Learns from the latest frame that has ended. Before a submit takes a frame's memory. */
void tsr_pace_learn(tsr_runtime *runtime);

/* Sleeps until it is time for the next of frames that are drawn `period` at a time. */
void tsr_pace_stagger(tsr_runtime *runtime, uint32_t period);

/* Sets the rung and scale of a frame that has its period, and the desc's samples. `pose` is a hash of what else than
 * the camera may move; 0: nothing. */
tsr_status tsr_pace_choose(tsr_frame *frame, tsr_frame_desc *desc, uint64_t pose, tsr_error *error);

/* For a frame that has its version and a scale below 1: turns the desc into that of what is drawn. */
tsr_status tsr_pace_shrink(tsr_frame *frame, tsr_frame_desc *desc, tsr_error *error);

#endif
