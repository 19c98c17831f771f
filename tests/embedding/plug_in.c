/* A plug-in that sets each pixel's red to 77, and the ways in which one can be wrong. */
#include <tessera/filter.h>

#ifdef IS_NO_ENTRY
TSR_API const tsr_filter_desc *misspelt_filter(void);
#define tessera_filter misspelt_filter
#endif

static tsr_status after(void *context, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)context, (void)error;
    for (size_t y = 0; y < task->height; y++)
        for (size_t x = 0; x < task->width; x++)
            layer->color[y * layer->stride_pixels + x].red = 77;
    return TSR_OK;
}

const tsr_filter_desc *tessera_filter(void)
{
    static tsr_filter_desc desc = {TSR_DESC(tsr_filter_desc), .name = "redden", .after = after};
    const tsr_filter_desc *result = &desc;
#if defined IS_NO_DESC
    result = NULL;
#elif defined IS_NO_SIZE
    desc.struct_size = 0;
#elif defined IS_NO_NAME
    desc.name = NULL;
#endif
    return result;
}
