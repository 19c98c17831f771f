/* Image layer decomposition (Nguyen et al., "DDDDRRaW", sections 3 and 4.1): parts are convex cells of space, so one
 * can hide another only from the front, and their layers merge in order with no depth test.
 *
 * The paper groups the octants of a fixed tree. Here each frame bisects space anew, at the place that divides what is
 * in view; the far side of each plane comes first. Where a frame needs depth all the same, the layers carry it. */
#include "raster/sites.h"
#include "runtime/split.h"

enum { BINS = 64, SITES_PER_CELL = 10 };

/* Cells that lie side by side on screen overlap less, and keep their occluders. */
#define ALONG_VIEW_PENALTY 0.75

/* What a cell holds. */
typedef struct contents {
    double cell[6], bounds[6], weight;
    tsr_rect rect;
    int axis;
    double bins[BINS]; /* the weight along the axis, between the bounds */
} contents;

/* Returns the share of the site that lies within the cell. */
static double cut_to_cell(const contents *self, const tsr_site *site, double bounds[6])
{
    double share = 1;
    for (int axis = 0; axis < 3; axis++) {
        const double low = site->bounds[axis], high = site->bounds[axis + 3];
        bounds[axis] = TSR_CLAMP(low, self->cell[axis], self->cell[axis + 3]);
        bounds[axis + 3] = TSR_CLAMP(high, self->cell[axis], self->cell[axis + 3]);
        share *= high > low ? (bounds[axis + 3] - bounds[axis]) / (high - low) : bounds[axis] == low;
    }
    return share;
}

static void add_to_bounds(void *context, const tsr_site *site)
{
    contents *self = context;
    double bounds[6];
    const double weight = site->weight * cut_to_cell(self, site, bounds);
    self->rect = tsr_rect_join(self->rect, site->rect), self->weight += weight;
    for (int axis = 0; axis < 3 && weight > 0; axis++) {
        self->bounds[axis] = TSR_MIN(self->bounds[axis], bounds[axis]);
        self->bounds[axis + 3] = TSR_MAX(self->bounds[axis + 3], bounds[axis + 3]);
    }
}

static void add_to_bins(void *context, const tsr_site *site)
{
    contents *self = context;
    double bounds[6];
    const double weight = site->weight * cut_to_cell(self, site, bounds);
    if (!(weight > 0))
        return;
    const double start = self->bounds[self->axis], scale = BINS / (self->bounds[self->axis + 3] - start);
    const double low = TSR_CLAMP((bounds[self->axis] - start) * scale, 0, BINS - 0.5);
    const double high = TSR_CLAMP((bounds[self->axis + 3] - start) * scale, low + 0.5, BINS);
    for (int bin = (int)low; bin < high; bin++)
        self->bins[bin] += weight * (TSR_MIN(bin + 1, high) - TSR_MAX(bin, low)) / (high - low);
}

/* `weight` is roughly the share of all data that it holds. */
static void survey(const tsr_task *task, double weight, contents *self)
{
    *self = (contents){0};
    for (int side = 0; side < 6; side++) {
        self->bounds[side] = side < 3 ? INFINITY : -INFINITY;
        self->cell[side] = tsr_cell_is_all(&task->cell) ? -self->bounds[side] : task->cell.sides[side];
    }
    tsr_task_visit_sites(task, weight / SITES_PER_CELL, add_to_bounds, self);
}

/* False if the contents have no extent. */
static bool choose_axis(const tsr_view *view, contents *self)
{
    double best = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double score = (self->bounds[axis + 3] - self->bounds[axis]) *
                             (1 - ALONG_VIEW_PENALTY * fabs(tsr_component(view->forward, axis)));
        if (score > best)
            best = score, self->axis = axis;
    }
    return best > 0 && best < 1e30;
}

/* The place that has this share of the weight below it. */
static double place_of(const contents *self, double share)
{
    double left = share * self->weight;
    int bin = 0;
    for (; bin + 1 < BINS && left > self->bins[bin]; bin++)
        left -= self->bins[bin];
    const double start = self->bounds[self->axis], within = self->bins[bin] > left ? left / self->bins[bin] : 1;
    return start + (bin + within) * (self->bounds[self->axis + 3] - start) / BINS;
}

/* Gives the far side its share. With the eye among the data, the plane goes no nearer than just beside it. */
static void cut(const tsr_view *view, const contents *self, double far_share, tsr_share sides[2])
{
    const int axis = self->axis;
    const bool far_is_upper = tsr_lower_is_nearer(view, axis, place_of(self, 0.5));
    const double least = TSR_MAX(1e-6 * (self->bounds[axis + 3] - self->bounds[axis]), 1e-30);
    double place = place_of(self, far_is_upper ? 1 - far_share : far_share);
    if (fabs(place) < least || tsr_lower_is_nearer(view, axis, place) != far_is_upper)
        place = far_is_upper ? least : -least;
    place = TSR_CLAMP(place, self->cell[axis], self->cell[axis + 3]);
    for (int near = 0; near < 2; near++) {
        float *cell = sides[near].task.cell.sides;
        for (int side = 0; side < 6; side++)
            cell[side] = (float)self->cell[side];
        cell[axis + (near == tsr_lower_is_nearer(view, axis, place) ? 3 : 0)] = (float)place;
    }
    sides[1].task.in_place = false;
}

/* The recursion halves the count. */
static void halve(tsr_plan *plan, tsr_share *share, double weight, uint32_t count) // NOLINT(misc-no-recursion)
{
    const tsr_view *view = &share->task.shot->view;
    contents held;
    survey(&share->task, weight, &held);
    if (!share->task.in_place && tsr_rect_empty(share->task.rect = held.rect))
        return;
    if (count == 1 || !choose_axis(view, &held)) {
        tsr_plan_part(plan, share, NULL, 0);
        return;
    }
    tsr_task_visit_sites(&share->task, weight / SITES_PER_CELL, add_to_bins, &held);
    tsr_share sides[2];
    const double far_share = tsr_plan_cut_data(plan, share, count, sides);
    cut(view, &held, far_share, sides);
    halve(plan, &sides[0], held.weight * far_share, count / 2);
    halve(plan, &sides[1], held.weight * (1 - far_share), count - count / 2);
}

/* Data that is blended has its order already, and data without bounds has no place. Both are cut into ranges. */
static void divide(tsr_plan *plan, const tsr_share *whole, uint32_t count)
{
    const tsr_shot *shot = whole->task.shot;
    if (shot->blend || (!shot->triangle_count && !shot->has_chunks && !shot->beam.medium)) {
        tsr_split_sort_last.divide(plan, whole, count);
        return;
    }
    count = tsr_plan_take_layers(plan, whole, count ? count : whole->member_count);
    tsr_share share = *whole;
    share.most_parts = TSR_MAX(whole->most_parts / count, 1);
    share.alone = count > 1 ? (tsr_rect){0} : share.alone;
    halve(plan, &share, whole->range[1] - whole->range[0], count);
}

const tsr_split tsr_split_layers = {.name = "layers",
                                    .divide = divide,
                                    .cuts = TSR_CUTS_CELLS,
                                    .by_cells = &tsr_split_layers,
                                    .by_regions = &tsr_split_sort_first};

bool tsr_plan_is_in_depth_order(const tsr_plan *plan)
{
    bool has_cells = false;
    for (size_t i = 0; i < plan->leaf_count; i++) {
        const tsr_task *task = &plan->leaves[i].task;
        if (task->skipped[0] + task->skipped[1] > 0 || !tsr_rect_contains(task->claim, TSR_CLAIM_ALL))
            return false;
        has_cells |= !tsr_cell_is_all(&task->cell);
    }
    return has_cells;
}
