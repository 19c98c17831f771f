/* What each part of the picture costs to draw: measured in one frame, and used to cut the next. */
#ifndef TSR_RUNTIME_COST_MAP_H
#define TSR_RUNTIME_COST_MAP_H

#include "raster/task.h"

/* A grid of square cells. Its cuts fall between cells, and cells are whole cache lines wide. */
typedef struct tsr_cost_grid {
    tsr_rect rect; /* whole rows of the picture */
    int32_t cell_side, columns, rows;
    uint32_t *cells; /* each one's time in ns */
    size_t capacity;
} tsr_cost_grid;

/* The same as a summed-area table. */
typedef struct tsr_cost_map {
    int32_t top, cell_side, columns;
    uint64_t *sums; /* (columns + 1) x (rows + 1) */
    size_t capacity;
} tsr_cost_map;

/* The cells are left as they were, and mean nothing. */
tsr_status tsr_cost_grid_resize(tsr_cost_grid *grid, tsr_rect rect, tsr_error *error);

/* Sets the cells whose top left pixel lies in `rect`. Threads may do so at once for rectangles that do not overlap. */
void tsr_cost_grid_record(tsr_cost_grid *grid, tsr_rect rect, int64_t ns);

/* The pixels that one of a node's children may cover. */
tsr_rect tsr_project_child(const tsr_projection *projection, const tsr_view *view, const tsr_node *node,
                           uint32_t child);

/* For want of an earlier frame: projects the top of each kd-tree, and spreads its nodes' triangles over the cells. */
void tsr_cost_grid_estimate(tsr_cost_grid *grid, const tsr_task *task);

tsr_status tsr_cost_map_sum(tsr_cost_map *map, const tsr_cost_grid *grid, tsr_error *error);

uint64_t tsr_cost_of(const tsr_cost_map *map, tsr_rect rect);

typedef struct tsr_cut {
    bool across; /* whether the line is horizontal */
    int32_t at;
} tsr_cut;

/* Finds the line that gives the left or upper side this share of the cost. False if `rect` is a single cell. */
bool tsr_cost_map_cut(const tsr_cost_map *map, tsr_rect rect, double low_share, tsr_cut *cut);

static inline tsr_rect tsr_cut_side(tsr_rect rect, tsr_cut cut, bool high)
{
    *(cut.across ? (high ? &rect.top : &rect.bottom) : (high ? &rect.left : &rect.right)) = cut.at;
    return rect;
}

#endif
