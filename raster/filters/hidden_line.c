/* The filter `hidden-line`: the visible edges of the triangles, as lines on the background.
 *
 * Chromium's draws all geometry twice. Here an edge is wherever the id changes. Edges fade where they crowd, or a fine
 * mesh would be a blot; outlines never do, and are all that a renderer without ids shows. */
#include "raster/filters/filters.h"

enum {
    REACH = 2,      /* of the square in which edges are counted */
    UNCROWDED = 12, /* of its 25 pixels */
};

/* Its colours are not used, so nothing need be lit. */
static tsr_status before(void *context, tsr_task_info *task, tsr_error *error)
{
    (void)context, (void)error;
    task->light = TSR_LIGHT_NONE;
    return TSR_OK;
}

static bool id_changes(const tsr_picture *picture, int32_t x, int32_t y, bool down)
{
    if (x < 0 || y < 0 || x + !down >= (int32_t)picture->width || y + down >= (int32_t)picture->height)
        return false;
    const uint32_t *id = picture->ids + (size_t)y * picture->width + (size_t)x;
    return id[down ? picture->width : 1] != *id;
}

/* From 0 to 255. An edge is left to an outline on its other side, so that no line is doubled. */
static int ink_at(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y)
{
    if (tsr_is_outline(task, picture, x, y))
        return 255;
    if (!(id_changes(picture, x, y, false) && !tsr_is_outline(task, picture, x + 1, y)) &&
        !(id_changes(picture, x, y, true) && !tsr_is_outline(task, picture, x, y + 1)))
        return 0;
    int edges = 0;
    for (int32_t row = y - REACH; row <= y + REACH; row++)
        for (int32_t column = x - REACH; column <= x + REACH; column++)
            edges += id_changes(picture, column, row, false) || id_changes(picture, column, row, true);
    return edges > UNCROWDED ? 255 * UNCROWDED * UNCROWDED / (edges * edges) : 255;
}

/* Lines are black, or white on a dark background. */
static tsr_color color_at(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y)
{
    const tsr_color paper = task->background;
    const int ink = ink_at(task, picture, x, y);
    const int level = paper.alpha > 127 && paper.red + paper.green + paper.blue < 300 ? 255 : 0;
    const int shown = (255 - ink) * paper.alpha / 255, alpha = ink + shown;
    return ink ? (tsr_color){(uint8_t)((ink * level + shown * paper.red) / alpha),
                             (uint8_t)((ink * level + shown * paper.green) / alpha),
                             (uint8_t)((ink * level + shown * paper.blue) / alpha), (uint8_t)alpha}
               : paper;
}

static tsr_status pass(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error)
{
    (void)context, (void)error;
    tsr_pass_by_pixel(task, picture, result, color_at);
    return TSR_OK;
}

const tsr_filter_desc tsr_hidden_line_filter = {TSR_DESC(tsr_filter_desc), .name = "hidden-line",
                                                .before = before,          .pass = pass,
                                                .needs_depth = true,       .needs_ids = true};
