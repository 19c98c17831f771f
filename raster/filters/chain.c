/* Calls a chain's filters. */
#include "base/error.h"
#include "raster/filters/filters.h"

#include <stdio.h>

static tsr_status result_of(tsr_status status, const tsr_filter_desc *filter, tsr_error *error)
{
    char who[96] = "";
    if (status)
        snprintf(who, sizeof who, "the filter '%s'", filter->name);
    return tsr_callback_end(status, who, error);
}

tsr_status tsr_filters_before(const tsr_filter_chain *chain, tsr_task *task, tsr_shot *shot, uint32_t thread,
                              tsr_error *error)
{
    if (!chain->count)
        return TSR_OK;
    tsr_task_info info = tsr_task_describe(task, thread);
    for (uint32_t i = 0; i < chain->count; i++) {
        const tsr_filter_desc *filter = chain->filters[i];
        if (filter->before)
            TSR_TRY(result_of(filter->before(filter->context, &info, tsr_callback_begin(error)), filter, error));
        if ((unsigned)info.light > TSR_LIGHT_NONE)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "the filter '%s' chose %d, which is no tsr_light", filter->name,
                            (int)info.light);
    }
    *shot = *task->shot;
    shot->light = info.light, shot->flat = info.flat;
    task->shot = shot;
    return TSR_OK;
}

static tsr_layer_info colors_of(const tsr_layer *layer)
{
    return (tsr_layer_info){TSR_DESC(tsr_layer_info), .stride_pixels = layer->row_stride,
                            .color = (tsr_color *)layer->color};
}

tsr_status tsr_filters_after(const tsr_filter_chain *chain, const tsr_task *task, const tsr_layer *layer,
                             uint32_t thread, tsr_error *error)
{
    for (uint32_t i = chain->count; i-- > 0;) {
        const tsr_filter_desc *filter = chain->filters[i];
        if (!filter->after)
            continue;
        const tsr_task_info info = tsr_task_describe(task, thread);
        for (uint32_t sample = 0; sample < layer->samples; sample++) {
            const tsr_layer own = tsr_layer_sample(layer, sample);
            tsr_layer_info planes = colors_of(&own);
            planes.ids = filter->needs_ids ? own.id : NULL;
            TSR_TRY(
                result_of(filter->after(filter->context, &info, &planes, tsr_callback_begin(error)), filter, error));
        }
    }
    return TSR_OK;
}

tsr_status tsr_filter_pass(const tsr_filter_desc *filter, const tsr_task *task, const tsr_picture *picture,
                           const tsr_layer *result, uint32_t thread, tsr_error *error)
{
    tsr_shot shot = *task->shot;
    tsr_task band = *task;
    shot.blend = false, band.shot = &shot; /* the picture has the real background by now */
    tsr_task_info info = tsr_task_describe(&band, thread);
    info.rect[1] -= shot.rect.top, info.rect[3] -= shot.rect.top;
    const tsr_layer_info planes = colors_of(result);
    return result_of(filter->pass(filter->context, &info, picture, &planes, tsr_callback_begin(error)), filter, error);
}
