/* Walks a task's rectangle in spans, which are short enough to skip the background, and long enough for vectors. */
#include "raster/filters/relief.h"

#include <string.h>

/* NaN, as of infinity over infinity, goes to the bottom. */
static inline float bounded(float height)
{
    return height > -TSR_FARTHEST_HEIGHT ? height : -TSR_FARTHEST_HEIGHT;
}

void tsr_relief_heights(const tsr_relief_span *span, int32_t right, int32_t down, float outside, float *heights)
{
    const int32_t width = (int32_t)span->picture->width, x = span->x + right, y = span->y + down;
    const bool has_row = y >= 0 && y < (int32_t)span->picture->height;
    const int32_t first = TSR_CLAMP(-x, 0, span->count),
                  end = has_row ? TSR_CLAMP(width - x, first, span->count) : first;
    for (int32_t i = 0; i < first; i++)
        heights[i] = outside;
    for (int32_t i = end; i < span->count; i++)
        heights[i] = outside;
    if (first == end)
        return;
    const float *own = span->picture->depth + (ptrdiff_t)span->y * width + span->x + first;
    const float *theirs = own + (ptrdiff_t)down * width + right, per_unit = span->per_unit;
    float *restrict to = heights + first;
    if (span->orthographic)
        for (int32_t i = 0; i < end - first; i++)
            to[i] = bounded((own[i] - theirs[i]) * per_unit);
    else
        for (int32_t i = 0; i < end - first; i++)
            to[i] = bounded((own[i] - theirs[i]) / theirs[i] * per_unit);
}

static uint8_t dimmed(uint8_t level, float light)
{
    return (uint8_t)(int32_t)((float)level * light + 0.5F); // NOLINT(bugprone-incorrect-roundings): never negative
}

void tsr_relief_shade(const tsr_task_info *task, const tsr_picture *picture, const tsr_layer_info *result,
                      tsr_relief_shader *shader, const void *pattern)
{
    const double pixel = fabs(task->frustum[1] - task->frustum[0]) / task->width;
    /* Rounded, so that the task's own rectangle leaves no trace in it. */
    tsr_relief_span span = {picture, task->orthographic,
                            .per_unit = (float)((task->orthographic ? 1 : task->frustum[4]) / pixel)};
    const int32_t left = task->rect[0], right = task->rect[2];
    for (span.y = task->rect[1]; span.y < task->rect[3]; span.y++) {
        const float *depth = picture->depth + (size_t)span.y * picture->width;
        tsr_color *to = result->color + (size_t)(span.y - task->rect[1]) * result->stride_pixels;
        memcpy(to, picture->color + (size_t)span.y * picture->width + left, task->width * sizeof *to);
        for (span.x = left; span.x < right; span.x += TSR_MAX(span.count, 1)) {
            span.count = isfinite(depth[span.x]) ? TSR_MIN(TSR_SPAN_PIXELS, right - span.x) : 0;
            while (span.count && !isfinite(depth[span.x + span.count - 1]))
                span.count--;
            if (!span.count)
                continue;
            float light[TSR_SPAN_PIXELS];
            shader(pattern, &span, light);
            for (int32_t i = 0; i < span.count; i++) {
                tsr_color *color = &to[span.x - left + i];
                const float kept = isfinite(depth[span.x + i]) && light[i] < 1 ? light[i] : 1;
                *color = (tsr_color){dimmed(color->red, kept), dimmed(color->green, kept), dimmed(color->blue, kept),
                                     color->alpha};
            }
        }
    }
}
