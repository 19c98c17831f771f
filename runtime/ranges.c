/* Cuts the data into ranges. Each after the first has a layer, which is only as large as its data's bounds appear. */
#include "runtime/ranges.h"

static int32_t step_at(double place)
{
    return TSR_CLAMP((int32_t)(place * TSR_DATA_STEPS), 0, TSR_DATA_STEPS - 1);
}

static void outline(tsr_balancing *self, tsr_rect rect, double begin, double end)
{
    for (int32_t step = step_at(begin); step <= step_at(end) && !tsr_rect_empty(rect); step++) {
        self->step_rects[step] = tsr_rect_join(self->step_rects[step], rect);
        self->step_amounts[step] +=
            (float)(TSR_MIN(end * TSR_DATA_STEPS, step + 1) - TSR_MAX(begin * TSR_DATA_STEPS, step));
    }
}

/* The recursion ends where a node is within a few steps. */
static void outline_node(tsr_balancing *self, const tsr_shot *shot, // NOLINT(misc-no-recursion)
                         const tsr_projection *projection, const tsr_node *node, tsr_rect rect)
{
    enum { FEW_STEPS = 16 };
    const tsr_tree *tree = &projection->instance->mesh->tree;
    const double all = (double)shot->triangle_count, first = (double)tsr_instance_place(projection->instance);
    rect = tsr_rect_intersect(rect, shot->rect);
    if (node->triangle_count <= all * FEW_STEPS / TSR_DATA_STEPS || tsr_rect_empty(rect)) {
        const double begin = first + node->first_triangle;
        outline(self, rect, begin / all, (begin + node->triangle_count) / all);
        return;
    }
    for (uint32_t child = 0; child < node->child_count; child++) {
        const tsr_rect seen = tsr_project_child(projection, &shot->view, node, child);
        if (node->has_clusters) {
            const tsr_cluster *cluster = &tree->clusters[node->first_child + child];
            const double begin = first + cluster->first_triangle;
            outline(self, tsr_rect_intersect(seen, shot->rect), begin / all, (begin + cluster->triangle_count) / all);
        } else {
            outline_node(self, shot, projection, &tree->nodes[node->first_child + child], seen);
        }
    }
}

void tsr_plan_outline_data(tsr_plan *plan, const tsr_task *task)
{
    tsr_balancing *self = plan->balancing;
    if (self->outlined == self->plan_count)
        return;
    self->outlined = self->plan_count;
    const tsr_shot *shot = task->shot;
    const bool is_known = task->item_count || shot->has_chunks;
    for (int32_t step = 0; step < TSR_DATA_STEPS; step++)
        self->step_rects[step] = is_known ? (tsr_rect){0} : plan->rect, self->step_amounts[step] = is_known ? 0 : 1;
    for (size_t index = 0; index < task->item_count; index++) {
        const tsr_item *item = &task->items[index];
        outline_node(self, shot, item->projection, &item->projection->instance->mesh->tree.nodes[item->node],
                     item->projection->rect);
    }
    for (size_t index = 0; index < shot->chunk_count; index++) {
        const tsr_seen_chunk *chunk = &shot->chunks[index];
        outline(self, chunk->rect, chunk->place - chunk->share / 2, chunk->place + chunk->share / 2);
    }
}

/* An application's chunk goes whole to one range, so while chunks are few they give closer bounds than the steps. */
static tsr_rect bounds_of(tsr_plan *plan, const tsr_share *part)
{
    const tsr_shot *shot = part->task.shot;
    const double begin = part->task.skipped[0], end = 1 - part->task.skipped[1];
    tsr_rect bounds = {0};
    if (shot->has_chunks && shot->chunk_count <= TSR_DATA_STEPS) {
        for (const tsr_seen_chunk *chunk = shot->chunks; chunk < shot->chunks + shot->chunk_count; chunk++)
            if (chunk->place >= begin && chunk->place < end)
                bounds = tsr_rect_join(bounds, tsr_rect_intersect(chunk->rect, part->task.rect));
        return bounds;
    }
    tsr_plan_outline_data(plan, &part->task);
    for (int32_t step = step_at(begin); step <= step_at(end) && begin < end; step++)
        bounds = tsr_rect_join(bounds, tsr_rect_intersect(plan->balancing->step_rects[step], part->task.rect));
    return bounds;
}

static void add_range(tsr_plan *plan, tsr_share *part)
{
    if (!part->task.in_place) {
        const tsr_rect bounds = bounds_of(plan, part);
        if (tsr_rect_empty(bounds))
            return;
        part->held *= (double)tsr_cost_of(plan->costs, part->task.rect) / (double)tsr_cost_of(plan->costs, bounds);
        part->task.rect = bounds;
    }
    tsr_plan_part(plan, part, NULL, 0);
}

/* The recursion halves the count. */
static void halve(tsr_plan *plan, tsr_share *share, uint32_t count) // NOLINT(misc-no-recursion)
{
    if (count == 1) {
        add_range(plan, share);
        return;
    }
    tsr_share sides[2];
    share->range[0] = share->task.skipped[0], share->range[1] = 1 - share->task.skipped[1];
    tsr_plan_cut_data(plan, share, count, sides);
    sides[1].task.skipped[0] = floor(sides[1].range[0] * 0x1p30) * 0x1p-30, sides[1].task.in_place = false;
    sides[0].task.skipped[1] = 1 - sides[1].task.skipped[0];
    halve(plan, &sides[0], count / 2);
    halve(plan, &sides[1], count - count / 2);
}

void tsr_plan_ranges(tsr_plan *plan, const tsr_share *whole, uint32_t count)
{
    count = tsr_plan_take_layers(plan, whole, count);
    tsr_share share = *whole;
    share.most_parts = TSR_MAX(whole->most_parts / count, 1);
    share.alone = count > 1 ? (tsr_rect){0} : share.alone;
    halve(plan, &share, count);
}
