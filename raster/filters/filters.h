/* Filters, after Chromium's stream processing units (Humphreys et al., 2002, section 3): each overrides a few steps of
 * whatever draws, and they chain. */
#ifndef TSR_RASTER_FILTERS_FILTERS_H
#define TSR_RASTER_FILTERS_FILTERS_H

#include "base/log.h"
#include "raster/application.h"

#include <tessera/filter.h>

enum { TSR_MOST_FILTERS = 16 };

/* Their context is the runtime's tsr_logger. */
extern const tsr_filter_desc tsr_outline_filter, tsr_hidden_line_filter, tsr_log_filter;

/* The filters that one runtime knows, which stay where they are until it ends. */
typedef struct tsr_filter_registry {
    struct tsr_known_filter *first;
    tsr_logger *logger;
} tsr_filter_registry;

typedef struct tsr_filter_chain {
    const tsr_filter_desc *filters[TSR_MOST_FILTERS];
    uint32_t count;
    uint32_t pass_count;
    bool needs_depth, needs_ids, needs_samples;
} tsr_filter_chain;

/* `desc` is the caller's, unchecked. */
tsr_status tsr_filter_registry_add(tsr_filter_registry *registry, const tsr_filter_desc *desc, tsr_error *error);
void tsr_filter_registry_free(tsr_filter_registry *registry);

/* NULL and "" give an empty chain. */
tsr_status tsr_filter_chain_parse(tsr_filter_registry *registry, const char *names, tsr_filter_chain *chain,
                                  tsr_error *error);

/* If the filters may change the task's shot, the task is pointed to a copy in `shot`. */
tsr_status tsr_filters_before(const tsr_filter_chain *chain, tsr_task *task, tsr_shot *shot, uint32_t thread,
                              tsr_error *error);
tsr_status tsr_filters_after(const tsr_filter_chain *chain, const tsr_task *task, const tsr_layer *layer,
                             uint32_t thread, tsr_error *error);
tsr_status tsr_filter_pass(const tsr_filter_desc *filter, const tsr_task *task, const tsr_picture *picture,
                           const tsr_layer *result, uint32_t thread, tsr_error *error);

/* A pass that makes each pixel's colour on its own. Inline, so that `color_at` is too. */
static inline void
tsr_pass_by_pixel(const tsr_task_info *task, const tsr_picture *picture, const tsr_layer_info *result,
                  tsr_color (*color_at)(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y))
{
    for (int32_t y = task->rect[1]; y < task->rect[3]; y++) {
        tsr_color *to = result->color + (size_t)(y - task->rect[1]) * result->stride_pixels;
        for (int32_t x = task->rect[0]; x < task->rect[2]; x++)
            *to++ = color_at(task, picture, x, y);
    }
}

/* Whether a silhouette or a crease runs through a pixel, judged from the depths around it. */
bool tsr_is_outline(const tsr_task_info *task, const tsr_picture *picture, int32_t x, int32_t y);

#endif
