/* Filters wrap whichever renderer draws, and override only what they need. A frame names a chain of them. */
#ifndef TESSERA_FILTER_H
#define TESSERA_FILTER_H

#include <tessera/renderer.h>

/* Each function may be NULL. Several threads call them at once, under the rules for a renderer's. */
typedef struct tsr_filter_desc {
    size_t struct_size;
    const char *name; /* up to 63 bytes, without a comma or a slash */
    void *context;
    /* Before a task is drawn, in the chain's order. It may change the task's `light` and `flat`. */
    tsr_status (*before)(void *context, tsr_task_info *task, tsr_error *error);
    /* For each sample of a task that has been drawn, in the opposite order. It may change the layer's colours; `depth`
     * is NULL, and so is `ids` without `needs_ids`. Other layers may yet hide this one's pixels. */
    tsr_status (*after)(void *context, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error);
    /* When the whole picture has been composited, and earlier filters' passes have run. It may read all of the picture,
     * and writes every colour of the task's rectangle to `result`, which has no other planes. If the frame is a band,
     * `picture` is that band with some rows around it, and the rectangle counts from its top. */
    tsr_status (*pass)(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error);
    bool needs_depth, needs_ids;
} tsr_filter_desc;

/* What a plug-in defines. The desc must last until the plug-in is unloaded, with its runtime. */
TSR_API const tsr_filter_desc *tessera_filter(void);

/* Lets later frames of this runtime name the filter. Any thread. */
TSR_API tsr_status tsr_runtime_add_filter(tsr_runtime *runtime, const tsr_filter_desc *desc, tsr_error *error);

/* Says whether a frame would accept this chain, and loads its plug-ins. Any thread. */
TSR_API tsr_status tsr_runtime_check_filters(tsr_runtime *runtime, const char *filters, tsr_error *error);

/* The names of the built-in filters, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_filter_name(size_t index);

#endif
