/* Costs over the picture, and lines that divide them. */
#include "runtime/cost_map.h"

#include "base/error.h"

enum {
    CELL_STEP = 16,
    USUAL_CELLS = 88 * 88, /* at most, but for rounding */
    /* Rough costs, for an estimate. */
    PIXELS_PER_NS = 4,
    NS_PER_TRIANGLE = 2,
    TRIANGLES_IN_CHUNKS = 1 << 22, /* in all */
    MOST_ESTIMATED_ITEMS = 16,     /* beyond these, an instance is a single box */
};

static int32_t cells_in(int32_t pixels, int32_t cell_side)
{
    return (pixels + cell_side - 1) / cell_side;
}

/* The cells that a rectangle touches, in a grid that starts at the row `top`. */
static tsr_rect cells_of(tsr_rect rect, int32_t top, int32_t side)
{
    return (tsr_rect){rect.left / side, (rect.top - top) / side, cells_in(rect.right, side),
                      cells_in(rect.bottom - top, side)};
}

tsr_status tsr_cost_grid_resize(tsr_cost_grid *grid, tsr_rect rect, tsr_error *error)
{
    const int32_t width = tsr_rect_width(rect), height = tsr_rect_height(rect);
    int32_t side = CELL_STEP;
    while ((int64_t)width * height > (int64_t)USUAL_CELLS * side * side)
        side += CELL_STEP;
    const int32_t columns = cells_in(width, side), rows = cells_in(height, side);
    TSR_TRY(TSR_GROW(grid->cells, grid->capacity, (size_t)columns * (size_t)rows, error));
    *grid = (tsr_cost_grid){rect, side, columns, rows, grid->cells, grid->capacity};
    return TSR_OK;
}

static uint32_t saturated(double ns)
{
    return (uint32_t)TSR_MIN(ns, 4e9);
}

void tsr_cost_grid_record(tsr_cost_grid *grid, tsr_rect rect, int64_t ns)
{
    const int32_t side = grid->cell_side;
    const uint32_t each = saturated((double)ns * side * side / (double)tsr_rect_area(rect));
    const tsr_rect cells = {cells_in(rect.left, side), cells_in(rect.top - grid->rect.top, side),
                            cells_in(rect.right, side), cells_in(rect.bottom - grid->rect.top, side)};
    for (int32_t row = cells.top; row < cells.bottom; row++)
        for (int32_t column = cells.left; column < cells.right; column++)
            grid->cells[row * grid->columns + column] = each;
}

static void spread(tsr_cost_grid *grid, tsr_rect rect, double triangles)
{
    const tsr_rect within = tsr_rect_intersect(rect, grid->rect);
    if (tsr_rect_empty(within))
        return;
    const tsr_rect cells = cells_of(within, grid->rect.top, grid->cell_side);
    const double each = 1 + NS_PER_TRIANGLE * triangles / (double)tsr_rect_area(cells_of(rect, 0, grid->cell_side));
    for (int32_t row = cells.top; row < cells.bottom; row++)
        for (int32_t column = cells.left; column < cells.right; column++) {
            uint32_t *cell = &grid->cells[row * grid->columns + column];
            *cell = saturated(*cell + each);
        }
}

tsr_rect tsr_project_child(const tsr_projection *projection, const tsr_view *view, const tsr_node *node, uint32_t child)
{
    float bounds[6];
    for (int side = 0; side < 6; side++)
        bounds[side] = node->bounds[side][child];
    return tsr_projection_rect(projection, view, bounds);
}

static void spread_children(tsr_cost_grid *grid, const tsr_task *task, const tsr_projection *projection,
                            const tsr_node *node)
{
    const tsr_tree *tree = &projection->instance->mesh->tree;
    for (uint32_t child = 0, index = node->first_child; child < node->child_count; child++, index++)
        if (node->has_clusters ? tsr_task_has_cluster(task, projection, &tree->clusters[index])
                               : tsr_task_has_node(task, projection, &tree->nodes[index]))
            spread(grid, tsr_project_child(projection, &task->shot->view, node, child),
                   node->has_clusters ? tree->clusters[index].triangle_count : tree->nodes[index].triangle_count);
}

/* In blocks, each of which costs by its pixels and its steps, unless its middle is far from anything that shows. */
static void spread_medium(tsr_cost_grid *grid, const tsr_view *view, const tsr_medium *medium)
{
    enum { BLOCKS = 6 };
    const uint32_t *bricks = medium->volume->bricks, *dims = medium->volume->dims;
    const uint32_t longest = TSR_MAX(TSR_MAX(bricks[0], bricks[1]), bricks[2]);
    for (uint32_t block = 0; block < BLOCKS * BLOCKS * BLOCKS; block++) {
        const uint32_t at[3] = {block % BLOCKS, block / BLOCKS % BLOCKS, block / BLOCKS / BLOCKS};
        double box[6];
        size_t middle = 0;
        for (int axis = 2; axis >= 0; axis--) {
            box[axis] = medium->volume->first[axis] + (double)at[axis] * dims[axis] / BLOCKS;
            box[axis + 3] = box[axis] + (double)dims[axis] / BLOCKS;
            middle = middle * bricks[axis] + (2 * at[axis] + 1) * bricks[axis] / (2 * BLOCKS);
        }
        if (((const uint8_t *)medium->clearances.data)[middle] > longest / (2 * BLOCKS) + 1)
            continue;
        tsr_vec3 corners[8];
        for (int corner = 0; corner < 8; corner++)
            corners[corner] = tsr_affine_point(&medium->to_scene, tsr_bounds_corner(box, corner));
        const tsr_rect rect = tsr_view_rect_around(view, corners, view->near_distance);
        spread(grid, rect, (double)tsr_rect_area(rect) * longest * TSR_BRICK_SIDE / BLOCKS / 2);
    }
}

void tsr_cost_grid_estimate(tsr_cost_grid *grid, const tsr_task *task)
{
    for (int32_t cell = 0; cell < grid->columns * grid->rows; cell++)
        grid->cells[cell] = (uint32_t)(grid->cell_side * grid->cell_side / PIXELS_PER_NS);
    for (uint32_t i = 0; i < task->item_count; i++) {
        const tsr_item *item = &task->items[i];
        const tsr_node *nodes = item->projection->instance->mesh->tree.nodes, *top = &nodes[item->node];
        if (!tsr_task_has_node(task, item->projection, top))
            continue;
        if (task->item_count > MOST_ESTIMATED_ITEMS)
            spread(grid, item->projection->rect, top->triangle_count);
        else if (top->has_clusters)
            spread_children(grid, task, item->projection, top);
        else
            for (uint32_t child = 0; child < top->child_count; child++)
                spread_children(grid, task, item->projection, &nodes[top->first_child + child]);
    }
    const tsr_shot *shot = task->shot;
    if (shot->beam.medium)
        spread_medium(grid, &shot->view, shot->beam.medium);
    for (size_t index = 0; index < shot->chunk_count; index++) {
        const tsr_seen_chunk *chunk = &shot->chunks[index];
        if (chunk->place >= task->skipped[0] && chunk->place < 1 - task->skipped[1])
            spread(grid, chunk->rect, chunk->share * TRIANGLES_IN_CHUNKS);
    }
}

tsr_status tsr_cost_map_sum(tsr_cost_map *map, const tsr_cost_grid *grid, tsr_error *error)
{
    const size_t columns = (size_t)grid->columns, rows = (size_t)grid->rows;
    TSR_TRY(TSR_GROW(map->sums, map->capacity, (columns + 1) * (rows + 1), error));
    map->top = grid->rect.top, map->cell_side = grid->cell_side, map->columns = grid->columns;
    for (size_t column = 0; column <= columns; column++)
        map->sums[column] = 0;
    for (size_t row = 0; row < rows; row++) {
        const uint32_t *cells = grid->cells + row * columns;
        uint64_t *above = map->sums + row * (columns + 1), *sums = above + columns + 1, in_row = sums[0] = 0;
        for (size_t column = 0; column < columns; column++)
            sums[column + 1] = above[column + 1] + (in_row += cells[column] + 1ULL);
    }
    return TSR_OK;
}

uint64_t tsr_cost_of(const tsr_cost_map *map, tsr_rect rect)
{
    const tsr_rect cells = cells_of(rect, map->top, map->cell_side);
    const uint64_t *top = map->sums + (ptrdiff_t)cells.top * (map->columns + 1);
    const uint64_t *bottom = map->sums + (ptrdiff_t)cells.bottom * (map->columns + 1);
    return bottom[cells.right] - bottom[cells.left] - (top[cells.right] - top[cells.left]);
}

bool tsr_cost_map_cut(const tsr_cost_map *map, tsr_rect rect, double low_share, tsr_cut *cut)
{
    const tsr_rect cells = cells_of(rect, map->top, map->cell_side);
    /* Across the longer side, so that the axes alternate and parts stay about square. */
    const bool across = tsr_rect_height(cells) >= tsr_rect_width(cells);
    const ptrdiff_t stride = map->columns + 1, step = across ? stride : 1;
    const uint64_t *one_side = map->sums + cells.top * stride + cells.left;
    const uint64_t *other_side = one_side + (across ? tsr_rect_width(cells) : tsr_rect_height(cells) * stride);
    const ptrdiff_t lines = across ? tsr_rect_height(cells) : tsr_rect_width(cells);
    if (lines < 2)
        return false;
    /* Sweeping inward from both sides, with each next line of cells going to the side that has less than its share,
     * ends at the line whose middle is the first beyond the share. Count the lines before that one. */
    const uint64_t before = other_side[0] - one_side[0];
    const uint64_t whole = other_side[lines * step] - one_side[lines * step] - before;
    const uint64_t twice_goal = 2 * before + (uint64_t)(int64_t)(2 * low_share * (double)(int64_t)whole);
    int32_t low_lines = 1;
    uint64_t start = other_side[step] - one_side[step];
    for (ptrdiff_t line = 2; line < lines; line++) {
        const uint64_t end = other_side[line * step] - one_side[line * step];
        low_lines += start + end < twice_goal;
        start = end;
    }
    *cut =
        (tsr_cut){across, (across ? map->top : 0) + ((across ? cells.top : cells.left) + low_lines) * map->cell_side};
    return true;
}
