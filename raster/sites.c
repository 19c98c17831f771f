/* Finds sites with the renderers' own tests, so that none of them draws outside the sites. */
#include "raster/sites.h"

#include "raster/application.h"
#include "raster/cpu/kernels.h"

typedef struct survey {
    const tsr_task *task;
    tsr_window window;
    tsr_faces faces;
    const tsr_projection *projection;
    double rows[3][4]; /* from its tree's coordinates to a cell's */
    double most_weight;
    tsr_site_visitor *visit;
    void *context;
} survey;

static void measure(const survey *self, const tsr_node *node, uint32_t child, double bounds[6])
{
    for (int axis = 0; axis < 3; axis++) {
        const double *row = self->rows[axis];
        bounds[axis] = bounds[axis + 3] = row[3];
        for (int column = 0; column < 3; column++) {
            const double a = row[column] * node->bounds[column][child],
                         b = row[column] * node->bounds[column + 3][child];
            bounds[axis] += TSR_MIN(a, b), bounds[axis + 3] += TSR_MAX(a, b);
        }
    }
}

/* The recursion is as deep as the tree. */
static void walk(const survey *self, const tsr_node *node) // NOLINT(misc-no-recursion)
{
    const tsr_task *task = self->task;
    if (!tsr_task_has_node(task, self->projection, node))
        return;
    const tsr_tree *tree = &self->projection->instance->mesh->tree;
    tsr_children children;
    const uint32_t count = tsr_project_scalar(&self->window, self->projection, node, &children);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t child = children.order[i], index = node->first_child + child;
        const uint32_t triangles =
            node->has_clusters ? tree->clusters[index].triangle_count : tree->nodes[index].triangle_count;
        tsr_site site = {
            .rect = tsr_rect_intersect(tsr_child_rect(&children, child, task->rect.left, task->rect.top), task->rect),
            .weight = triangles / (double)task->shot->triangle_count};
        if (!tsr_child_may_be_in(&children, child, site.rect, &self->faces))
            continue;
        if (site.weight > self->most_weight && !node->has_clusters) {
            walk(self, &tree->nodes[index]);
        } else {
            measure(self, node, child, site.bounds);
            self->visit(self->context, &site);
        }
    }
}

/* What the cell has of the medium's bounds is one site, and all of them weigh as much as all triangles. */
static void visit_medium(const tsr_task *task, tsr_site_visitor *visit, void *context)
{
    const tsr_view *view = &task->shot->view;
    const double *all = task->shot->beam.medium->bounds;
    const bool is_cut = tsr_cell_is_upright(&task->cell);
    tsr_site site = {.weight = 1};
    for (int axis = 0; axis < 3; axis++) {
        const double eye = tsr_component(view->eye, axis);
        site.bounds[axis] = fmax(all[axis] - eye, is_cut ? task->cell.sides[axis] : -INFINITY);
        site.bounds[axis + 3] = fmin(all[axis + 3] - eye, is_cut ? task->cell.sides[axis + 3] : INFINITY);
        if (!((site.weight *= (site.bounds[axis + 3] - site.bounds[axis]) / (all[axis + 3] - all[axis])) > 0))
            return;
    }
    tsr_vec3 corners[8];
    for (int corner = 0; corner < 8; corner++)
        corners[corner] = tsr_add(view->eye, tsr_bounds_corner(site.bounds, corner));
    site.rect = tsr_rect_intersect(tsr_view_rect_around(view, corners, view->near_distance),
                                   tsr_rect_intersect(task->rect, task->shot->beam.rect));
    if (!tsr_rect_empty(site.rect))
        visit(context, &site);
}

void tsr_task_visit_sites(const tsr_task *task, double most_weight, tsr_site_visitor *visit, void *context)
{
    const tsr_shot *shot = task->shot;
    survey self = {.task = task,
                   .window = tsr_window_of(shot, task->rect),
                   .most_weight = most_weight,
                   .visit = visit,
                   .context = context};
    tsr_cell_faces(&task->cell, &shot->view, &self.faces);
    for (const tsr_item *item = task->items; item < task->items + task->item_count; item++) {
        const tsr_instance *instance = (self.projection = item->projection)->instance;
        if (!tsr_rects_overlap(item->projection->rect, task->rect))
            continue;
        tsr_window_show(&self.window, shot, instance);
        for (int axis = 0; axis < 3; axis++)
            tsr_instance_row(instance, shot->view.eye, (tsr_vec3){axis == 0, axis == 1, axis == 2}, self.rows[axis]);
        walk(&self, &instance->mesh->tree.nodes[item->node]);
    }
    if (shot->beam.medium)
        visit_medium(task, visit, context);
    for (const tsr_seen_chunk *chunk = shot->chunks; chunk < shot->chunks + shot->chunk_count; chunk++) {
        if (!tsr_task_has_chunk(task, chunk))
            continue;
        tsr_site site = {.rect = tsr_rect_intersect(chunk->rect, task->rect), .weight = chunk->share};
        for (int side = 0; side < 6; side++)
            site.bounds[side] = chunk->centre[side % 3];
        visit(context, &site);
    }
}
