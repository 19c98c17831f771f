/* The filter `eye-dome`: eye-dome lighting (Boucheny, 2009), which gives shape to points that have no normals. A pixel
 * is darkened by how steeply its neighbours rise toward the eye, at two scales. */
#include "raster/filters/relief.h"

#define STEEPEST 12.0F /* what the slope of a jump levels off at */
#define STRENGTH 0.9F
#define LEAST_LIGHT 0.15F

enum { ROWS_FOR_A_PIXEL = 720, SCALES = 2 };

static void shade(const void *pattern, const tsr_relief_span *span, float *light)
{
    static const int32_t ways[][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
    float slopes[TSR_SPAN_PIXELS] = {0}, heights[TSR_SPAN_PIXELS], weight = 0;
    for (int32_t scale = 1; scale <= SCALES; scale++)
        for (size_t way = 0; way < TSR_COUNT(ways); way++) {
            const int32_t step = scale * *(const int32_t *)pattern, right = step * ways[way][0],
                          down = step * ways[way][1];
            const float per_pixel = 1 / sqrtf((float)(right * right + down * down)), share = 1 / (float)scale;
            tsr_relief_heights(span, right, down, 0, heights);
            for (int32_t i = 0; i < span->count; i++) {
                const float slope = tsr_positive_part(heights[i] * per_pixel);
                slopes[i] += share * slope / (1 + slope * (1 / STEEPEST));
            }
            weight += share;
        }
    /* The paper's exponential, to its second order. */
    for (int32_t i = 0; i < span->count; i++) {
        const float dark = STRENGTH * slopes[i] / weight;
        light[i] = LEAST_LIGHT + (1 - LEAST_LIGHT) / (1 + dark + dark * dark / 2);
    }
}

static tsr_status pass(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error)
{
    (void)context, (void)error;
    const int32_t step = ((int32_t)task->picture_height + ROWS_FOR_A_PIXEL / 2) / ROWS_FOR_A_PIXEL;
    tsr_relief_shade(task, picture, result, shade, &(int32_t){TSR_CLAMP(step, 1, TSR_RELIEF_REACH / SCALES)});
    return TSR_OK;
}

const tsr_filter_desc tsr_eye_dome_filter = {TSR_DESC(tsr_filter_desc), .name = "eye-dome", .pass = pass,
                                             .needs_depth = true};
