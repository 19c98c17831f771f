/* A task: what to draw, and where. */
#ifndef TSR_RASTER_TASK_H
#define TSR_RASTER_TASK_H

#include "composite/subset.h"
#include "raster/beam.h"
#include "raster/cell.h"
#include "scene/projection.h"

#include <tessera/frame.h>

/* Of a mesh that has no colours. */
#define TSR_USUAL_COLOR ((tsr_color){222, 226, 234, 255})

/* One of the application's chunks that is in view. */
typedef struct tsr_seen_chunk {
    uint32_t index;
    tsr_rect rect;
    float centre[3];     /* measured as a cell is */
    double share, place; /* of the cost of all such chunks: its own, and that before its middle */
} tsr_seen_chunk;

/* Which of a display's pictures a shot is. Zeros for a plain frame. */
typedef struct tsr_pane_name {
    uint32_t segment, view;
    tsr_eye eye;
} tsr_pane_name;

/* What all of a frame's tasks share. */
typedef struct tsr_shot {
    tsr_view view;
    tsr_rect rect;           /* all that is drawn: the picture, or a band of it */
    uint64_t triangle_count; /* the scene's, on this rank */
    tsr_light light;
    bool flat;
    uint32_t background; /* tsr_color's bytes */
    /* Each sample's offset, in subpixels right and down from the pixel's centre. A device or the application draws one
     * sample at a time: the first of these. */
    uint32_t samples;
    const int32_t (*sample_offsets)[2];
    double clip_planes[TSR_MAX_CLIP_PLANES][4];
    uint32_t clip_plane_count;
    tsr_beam beam;
    bool has_glass; /* whether a transparent instance is in view */
    /* Where tasks overlap, the later is the nearer, and all that they draw is opaque. So layers have only colours,
     * which are 0 where nothing is, and each covers those before it. */
    bool covers;
    bool keeps_to_cells; /* since other ranks' pictures are laid over or under it */
    /* For the application's renderer and filters. */
    uint64_t frame_number;
    void *data;
    tsr_pane_name pane;
    double clip[2]; /* finite near and far distances, close to the data */
    const tsr_seen_chunk *chunks;
    uint32_t chunk_count;
    bool has_chunks, blend, wants_ids;
} tsr_shot;

/* Whether something in view lets light through, so that all that lies along a ray must be drawn together, or in cells.
 */
static inline bool tsr_shot_is_translucent(const tsr_shot *shot)
{
    return shot->beam.medium || shot->has_glass;
}

/* The shot for a renderer that draws one sample at a time. */
static inline tsr_shot tsr_shot_of_sample(const tsr_shot *shot, uint32_t sample)
{
    tsr_shot one = *shot;
    one.sample_offsets += sample;
    return one;
}

/* A subtree of an instance. */
typedef struct tsr_item {
    const tsr_projection *projection;
    uint32_t node;
} tsr_item;

#define TSR_CLAIM_ALL ((tsr_rect){-(1 << 30), -(1 << 30), 1 << 30, 1 << 30})

typedef struct tsr_task {
    const tsr_shot *shot;
    tsr_rect rect;         /* the pixels to draw; wholly inside the claim, or wholly outside */
    const tsr_item *items; /* roughly the nearest first */
    uint32_t item_count;
    /* Narrows the items to one part of a hybrid split; see tsr_task_takes. */
    tsr_rect claim;
    int32_t reach;
    /* Narrows them to one part of a sort-last split: it leaves out these shares of the data, at its start and its end.
     * Triangles count in the order of the instances, and of each one's leaves. Both are multiples of 2^-30, so that
     * one part's end is exactly the next one's start. */
    double skipped[2];
    tsr_subset subset; /* narrows the rectangle to one part of a pixel or subpixel split */
    /* Narrows the items to one part of a layers split. Unless the shot `covers`, `keeps_to_cells` or is translucent,
     * what lies outside may be drawn too. */
    tsr_cell cell;
    /* Its layer is a window of the picture. In a frame that blends, it is then drawn over the background, and any other
     * over nothing. */
    bool in_place;
    uint32_t number; /* among the frame's tasks; the id that breaks ties where the application wants no ids */
} tsr_task;

/* Whether some of a run of an instance's triangles are in the task's share of the data. */
static inline bool tsr_task_has_triangles(const tsr_task *task, const tsr_projection *projection, uint32_t first,
                                          uint32_t count)
{
    const double all = (double)task->shot->triangle_count;
    const double start = (double)tsr_instance_place(projection->instance) + first;
    return start + count - 1 >= task->skipped[0] * all && start < (1 - task->skipped[1]) * all;
}

static inline bool tsr_task_has_node(const tsr_task *task, const tsr_projection *projection, const tsr_node *node)
{
    return task->skipped[0] + task->skipped[1] == 0 ||
           tsr_task_has_triangles(task, projection, node->first_triangle, node->triangle_count);
}

static inline bool tsr_task_has_cluster(const tsr_task *task, const tsr_projection *projection,
                                        const tsr_cluster *cluster)
{
    return task->skipped[0] + task->skipped[1] == 0 ||
           tsr_task_has_triangles(task, projection, cluster->first_triangle, 1);
}

/* Whether the task draws a cluster that may cover the pixels `seen`.
 *
 * A cluster belongs to the one part whose claim holds its centre, and that part draws all of it. Only a cluster that
 * would hang more than `reach` pixels over the claim's edge is shared: each part draws what lies in its own claim. */
static inline bool tsr_task_takes(const tsr_task *task, tsr_rect seen)
{
    if (TSR_MAX(tsr_rect_width(seen), tsr_rect_height(seen)) > 2 * task->reach)
        return tsr_rects_overlap(task->rect, task->claim);
    const int32_t x = seen.left + tsr_rect_width(seen) / 2, y = seen.top + tsr_rect_height(seen) / 2;
    return x >= task->claim.left && x < task->claim.right && y >= task->claim.top && y < task->claim.bottom;
}

#endif
