/* The depth plane as a relief, for the filters that darken a pixel by what rises around it. All pixels look at the same
 * offsets, in exact float arithmetic, so neither a band nor a poster's window leaves a trace. */
#ifndef TSR_RASTER_FILTERS_RELIEF_H
#define TSR_RASTER_FILTERS_RELIEF_H

#include "raster/filters/filters.h"

enum { TSR_RELIEF_REACH = 64 /* in pixels: what a poster's windows overlap by */, TSR_SPAN_PIXELS = 128 };

#define TSR_FARTHEST_HEIGHT 1e9F

extern const tsr_filter_desc tsr_ambient_occlusion_filter, tsr_eye_dome_filter;

/* Part of a row. */
typedef struct tsr_relief_span {
    const tsr_picture *picture;
    bool orthographic;
    float per_unit; /* pixels in a unit of the scene; in perspective, at distance 1 */
    int32_t x, y, count;
} tsr_relief_span;

/* Says how much of its light each pixel keeps, from 0 to 1. What it says of the background is not used. */
typedef void tsr_relief_shader(const void *pattern, const tsr_relief_span *span, float *light);

/* For each pixel, how far the one at an offset rises above it toward the eye, in pixels. That is linear along a plane.
 * The background is at -TSR_FARTHEST_HEIGHT, and what the picture does not hold is at `outside`. */
void tsr_relief_heights(const tsr_relief_span *span, int32_t right, int32_t down, float outside, float *heights);

/* A filter's whole pass. It leaves alpha and the background as they are. */
void tsr_relief_shade(const tsr_task_info *task, const tsr_picture *picture, const tsr_layer_info *result,
                      tsr_relief_shader *shader, const void *pattern);

/* The greater of this and 0, in a form that compilers make vectors of. */
static inline float tsr_positive_part(float value)
{
    return (value + fabsf(value)) * 0.5F;
}

#endif
