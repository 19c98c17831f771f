/* The clusters that a GPU is to draw for a task. */
#ifndef TSR_RASTER_GPU_CULL_H
#define TSR_RASTER_GPU_CULL_H

#include "raster/renderer.h"
#include "raster/task.h"

/* Those of a list's clusters that belong to one instance. They start where the span before ends. */
typedef struct tsr_span {
    const tsr_projection *projection;
    size_t end;
} tsr_span;

typedef struct tsr_cluster_list {
    uint32_t *clusters; /* each one's index in its mesh */
    tsr_span *spans;    /* none is empty */
    size_t count, capacity, span_count, span_capacity;
    tsr_drawn drawn;
} tsr_cluster_list;

/* Replaces the list's contents, and keeps its memory. */
tsr_status tsr_list_clusters(tsr_cluster_list *list, const tsr_task *task, tsr_isa isa, tsr_error *error);

void tsr_cluster_list_free(tsr_cluster_list *list);

#endif
