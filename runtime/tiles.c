/* Tiles: rectangles of the picture, which workers take from a queue, the dearest first.
 *
 * Every edge costs something, since a cluster on it is drawn twice; but only small tiles let workers finish together.
 * So each worker's share is cut into a half, a quarter, and so on, as in guided self-scheduling. */
#include "runtime/split.h"

enum {
    MOST_HALVINGS = 6,
    LEAST_TILE_NS = 12000, /* a cheaper tile costs more to set up than it saves in waiting */
};

static void add_tile(tsr_plan *plan, const tsr_share *whole, const tsr_share *tile)
{
    (void)whole;
    tsr_plan_part(plan, tile, NULL, 0);
}

static void add_graded_tiles(tsr_plan *plan, const tsr_share *whole, const tsr_share *region)
{
    tsr_share tile = *region;
    tsr_rect rest = region->task.rect;
    uint64_t cost = tsr_cost_of(plan->costs, rest);
    tsr_cut cut;
    for (int halvings = 0; halvings < MOST_HALVINGS && (cost /= 2) >= LEAST_TILE_NS; halvings++) {
        if (!tsr_cost_map_cut(plan->costs, rest, 0.5, &cut))
            break;
        tile.task.rect = tsr_cut_side(rest, cut, false);
        add_tile(plan, whole, &tile);
        rest = tsr_cut_side(rest, cut, true);
    }
    tile.task.rect = rest;
    add_tile(plan, whole, &tile);
}

static void divide(tsr_plan *plan, const tsr_share *whole, uint32_t count)
{
    if (count || plan->layout->worker_count == 1)
        tsr_plan_regions(plan, whole, TSR_MAX(count, 1), false, add_tile);
    else
        tsr_plan_regions(plan, whole, whole->worker_count, false, add_graded_tiles);
}

const tsr_split tsr_split_tiles = {"tiles", divide};
