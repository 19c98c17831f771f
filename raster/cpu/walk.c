/* Walks a task's trees from front to back, and draws the clusters that may show in the tile. */
#include "raster/cpu/kernels.h"

/* A cluster waits for this many others while its memory arrives. Neighbours seldom hide each other, so culling loses
 * little by the delay. */
enum { DELAY = 2, WIDE_PIXELS = 1024 };

typedef struct waiting {
    const tsr_cluster *cluster; /* NULL: none */
    bool needs_clipping;
} waiting;

typedef struct walker {
    tsr_tile *tile;
    const tsr_raster_kernels *kernels;
    tsr_task task; /* with its rectangle and claim in the tile's pixels */
    tsr_faces faces;
    const tsr_projection *projection;
    const tsr_tree *tree;
    tsr_rect touched;
    uint64_t triangles;
    waiting queue[DELAY];
    uint32_t turn;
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

static void draw(walker *self, waiting due)
{
    const uint32_t first_reference = tsr_tile_visit(self->tile, self->projection, due.cluster);
    const tsr_primitive primitive = self->projection->instance->mesh->primitive;
    if (primitive == TSR_POINTS)
        self->kernels->draw_points(self->tile, first_reference);
    else if (primitive == TSR_LINES)
        tsr_draw_lines_clipped(self->tile, first_reference, self->kernels->draw_line);
    else if (due.needs_clipping)
        tsr_draw_cluster_clipped(self->tile, first_reference, self->kernels->draw_triangle);
    else
        self->kernels->draw_cluster(self->tile, first_reference);
    self->triangles += due.cluster->triangle_count;
}

/* Panes may refer to any visit, so none can be dropped later; but one that adds no pane is not kept. */
static void draw_glass(walker *self, waiting due)
{
    tsr_panes *panes = self->tile->panes;
    const uint32_t count = panes->count;
    panes->overflowed |= self->tile->visit_count == TSR_TILE_VISITS;
    if (panes->overflowed)
        return;
    draw(self, due);
    self->tile->visit_count -= panes->count == count;
}

/* Draws the cluster that has waited longest, and puts `next` in its place. */
static void rotate(walker *self, waiting next)
{
    waiting *place = &self->queue[self->turn++ % DELAY];
    const waiting due = *place;
    *place = next;
    if (due.cluster && self->tile->panes)
        draw_glass(self, due);
    else if (due.cluster)
        draw(self, due);
}

static void flush(walker *self)
{
    for (int i = 0; i < DELAY; i++)
        rotate(self, (waiting){0});
}

static void add_cluster(walker *self, const tsr_cluster *cluster, tsr_rect rect, bool needs_clipping)
{
    prefetch(self->tree->vertices + cluster->first_vertex, cluster->vertex_count * sizeof(tsr_vertex));
    prefetch(self->tree->corners + cluster->first_triangle, TSR_CLUSTER_TRIANGLES * sizeof(tsr_corners));
    const tsr_instance_look *look = &self->projection->instance->look;
    if (look->palette && !look->on_cells) /* for the shading */
        prefetch(self->tree->values + look->first_value + cluster->first_vertex, cluster->vertex_count * sizeof(float));
    rotate(self, (waiting){cluster, needs_clipping});
    /* A wide cluster may hide much, and takes far longer to draw than to fetch. */
    if (tsr_rect_area(rect) > WIDE_PIXELS)
        flush(self);
    self->touched = tsr_rect_join(self->touched, rect);
}

/* The recursion is as deep as the tree, a dozen nodes at most. */
static void walk(walker *self, const tsr_node *node) // NOLINT(misc-no-recursion)
{
    if (!tsr_task_has_node(&self->task, self->projection, node) || (self->tile->panes && self->tile->panes->overflowed))
        return;
    tsr_children children;
    const tsr_cluster *clusters = node->has_clusters ? self->tree->clusters + node->first_child : NULL;
    if (clusters)
        prefetch(clusters, TSR_NODE_WIDTH * sizeof *clusters);
    const uint32_t count = self->kernels->project(&self->tile->window, self->projection, node, &children);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t child = children.order[i];
        const tsr_rect seen = tsr_child_rect(&children, child, 0, 0), rect = tsr_rect_intersect(seen, self->task.rect);
        if (!(clusters ? tsr_task_takes(&self->task, seen) &&
                             tsr_task_has_cluster(&self->task, self->projection, &clusters[child])
                       : tsr_rects_overlap(seen, self->task.claim)) ||
            !tsr_child_may_be_in(&children, child, moved(rect, self->tile->rect.left, self->tile->rect.top),
                                 &self->faces) ||
            self->kernels->hidden(self->tile, rect, children.nearest_key[child]))
            continue;
        if (clusters) {
            add_cluster(self, &clusters[child], rect, children.need_clipping >> child & 1);
        } else {
            const uint32_t next = children.order[TSR_MIN(i + 1, count - 1)];
            prefetch(&self->tree->nodes[node->first_child + next], sizeof *node);
            walk(self, &self->tree->nodes[node->first_child + child]);
        }
    }
}

tsr_rect tsr_walk(tsr_tile *tile, const tsr_raster_kernels *kernels, const tsr_task *task, uint64_t *triangles)
{
    walker self = {.tile = tile, .kernels = kernels, .task = *task};
    self.task.rect = (tsr_rect){0, 0, tile->window.width, tile->window.height};
    self.task.claim = moved(task->claim, -tile->rect.left, -tile->rect.top);
    tsr_cell_faces(&task->cell, &task->shot->view, &self.faces);
    for (const tsr_item *item = task->items; item < task->items + task->item_count; item++) {
        if (!tsr_rects_overlap(item->projection->rect, tile->rect) ||
            (task->shot->has_glass && tsr_look_is_glass(&item->projection->instance->look) != (tile->panes != NULL)))
            continue;
        self.projection = item->projection;
        tsr_window_show(&tile->window, task->shot, item->projection->instance);
        self.tree = tsr_tile_tree(tile, item->projection);
        walk(&self, &self.tree->nodes[item->node]);
        flush(&self);
    }
    const tsr_shot *shot = task->shot;
    if ((shot->covers || shot->keeps_to_cells || tsr_shot_is_translucent(shot)) && self.triangles && !tile->panes)
        kernels->trim(tile, &self.faces);
    *triangles += self.triangles;
    return moved(self.touched, tile->rect.left, tile->rect.top);
}
