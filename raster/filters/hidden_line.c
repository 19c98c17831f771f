/* The filter `hidden-line`: the visible edges of the triangles, as lines on the background.
 *
 * Chromium's draws all geometry twice. Here an edge is wherever the id changes, or for a renderer that gives no ids,
 * wherever there is an outline. */
#include "raster/filters/filters.h"

/* Its colours are not used, so nothing need be lit. */
static tsr_status before(void *context, tsr_task_info *task, tsr_error *error)
{
    (void)context, (void)error;
    task->light = TSR_LIGHT_NONE;
    return TSR_OK;
}

static bool is_edge(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y)
{
    const uint32_t *id = picture->ids + (size_t)y * picture->width + (size_t)x;
    if (((uint32_t)x + 1 < picture->width && id[1] != *id) ||
        ((uint32_t)y + 1 < picture->height && id[picture->width] != *id))
        return true;
    return *id == TSR_NO_ID && tsr_is_outline(task, picture, x, y);
}

static tsr_status pass(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error)
{
    (void)context, (void)error;
    const tsr_color ink = tsr_ink_on(task->background);
    for (int32_t y = task->rect[1]; y < task->rect[3]; y++) {
        tsr_color *to = result->color + (size_t)(y - task->rect[1]) * result->stride_pixels;
        for (int32_t x = task->rect[0]; x < task->rect[2]; x++)
            *to++ = is_edge(task, picture, x, y) ? ink : task->background;
    }
    return TSR_OK;
}

const tsr_filter_desc tsr_hidden_line_filter = {TSR_DESC(tsr_filter_desc), .name = "hidden-line",
                                                .before = before,          .pass = pass,
                                                .needs_depth = true,       .needs_ids = true};
