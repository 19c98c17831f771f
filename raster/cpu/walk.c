/* Walks a task's trees from front to back, and draws the clusters that may show in the tile. */
#include "raster/cpu/kernels.h"

typedef struct walker {
    tsr_tile *tile;
    const tsr_raster_kernels *kernels;
    tsr_task task; /* with its rectangle and claim in the tile's pixels */
    const tsr_projection *projection;
    const tsr_tree *tree;
    tsr_rect touched;
    uint64_t triangles;
} walker;

static tsr_rect moved(tsr_rect rect, int32_t x, int32_t y)
{
    return (tsr_rect){rect.left + x, rect.top + y, rect.right + x, rect.bottom + y};
}

static void prefetch(const void *start, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += TSR_CACHE_LINE)
        __builtin_prefetch((const char *)start + at);
}

static void prefetch_cluster(const tsr_tree *tree, const tsr_cluster *cluster)
{
    prefetch(tree->vertices + cluster->first_vertex, 96 * sizeof(tsr_vertex));
    prefetch(tree->corners + cluster->first_triangle, TSR_CLUSTER_TRIANGLES * sizeof(tsr_corners));
}

static void draw_cluster(walker *self, const tsr_cluster *cluster, tsr_rect rect, bool needs_clipping)
{
    const uint32_t first_reference = tsr_tile_visit(self->tile, self->projection, cluster);
    if (needs_clipping)
        tsr_draw_cluster_clipped(self->tile, first_reference, self->kernels->draw_triangle);
    else
        self->kernels->draw_cluster(self->tile, first_reference);
    self->touched = tsr_rect_join(self->touched, rect);
    self->triangles += cluster->triangle_count;
}

/* The recursion is as deep as the tree, a dozen nodes at most. */
static void walk(walker *self, const tsr_node *node) // NOLINT(misc-no-recursion)
{
    tsr_children children;
    const tsr_cluster *clusters = node->has_clusters ? self->tree->clusters + node->first_child : NULL;
    if (clusters)
        prefetch(clusters, TSR_NODE_WIDTH * sizeof *clusters);
    const uint32_t count = self->kernels->project(self->tile, self->projection, node, &children);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t child = children.order[i];
        const tsr_rect seen = {children.sides[0][child], children.sides[1][child], children.sides[2][child],
                               children.sides[3][child]};
        const tsr_rect rect = tsr_rect_intersect(seen, self->task.rect);
        if (!(clusters ? tsr_task_takes(&self->task, seen) : tsr_rects_overlap(seen, self->task.claim)) ||
            self->kernels->hidden(self->tile, rect, children.nearest_key[child]))
            continue;
        const uint32_t next = children.order[TSR_MIN(i + 1, count - 1)];
        if (clusters) {
            prefetch_cluster(self->tree, &clusters[next]);
            draw_cluster(self, &clusters[child], rect, children.need_clipping >> child & 1);
        } else {
            prefetch(&self->tree->nodes[node->first_child + next], sizeof *node);
            walk(self, &self->tree->nodes[node->first_child + child]);
        }
    }
}

tsr_rect tsr_walk(tsr_tile *tile, const tsr_raster_kernels *kernels, const tsr_task *task, uint64_t *triangles)
{
    walker self = {.tile = tile, .kernels = kernels, .task = *task};
    self.task.rect = (tsr_rect){0, 0, tile->width, tile->height};
    self.task.claim = moved(task->claim, -tile->rect.left, -tile->rect.top);
    for (const tsr_item *item = task->items; item < task->items + task->item_count; item++) {
        if (!tsr_rects_overlap(item->projection->rect, tile->rect))
            continue;
        self.projection = item->projection;
        self.tree = tsr_tile_tree(tile, item->projection);
        walk(&self, &self.tree->nodes[item->node]);
    }
    *triangles += self.triangles;
    return moved(self.touched, tile->rect.left, tile->rect.top);
}
