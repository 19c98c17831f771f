/* A filter plug-in: the farther a surface is, the more it fades into the background.
 *
 *     cc -shared -fPIC fog.c -o fog.so
 *     tessera render demo:iso:1M --filter ./fog.so
 */
#include <tessera/filter.h>

static uint8_t mix(uint8_t from, uint8_t to, double share)
{
    return (uint8_t)(from + (to - from) * share + 0.5);
}

static tsr_status fade(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error)
{
    (void)context, (void)error;
    const double near = task->frustum[4], far = task->frustum[5];
    const tsr_color fog = task->background;
    for (size_t y = 0; y < task->height; y++)
        for (size_t x = 0; x < task->width; x++) {
            const size_t at = ((size_t)task->rect[1] + y) * picture->width + (size_t)task->rect[0] + x;
            const double depth = picture->depth[at];
            const double share = depth <= near ? 0 : depth >= far ? 1 : (depth - near) / (far - near);
            const tsr_color own = picture->color[at];
            result->color[y * result->stride_pixels + x] =
                (tsr_color){mix(own.red, fog.red, share), mix(own.green, fog.green, share),
                            mix(own.blue, fog.blue, share), mix(own.alpha, fog.alpha, share)};
        }
    return TSR_OK;
}

const tsr_filter_desc *tessera_filter(void)
{
    static const tsr_filter_desc filter = {TSR_DESC(tsr_filter_desc), .name = "fog", .pass = fade, .needs_depth = true};
    return &filter;
}
