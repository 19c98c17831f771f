/* Runs the split tree, and holds what its splits have in common: bisection by cost, and dealing out workers. */
#include "base/error.h"
#include "runtime/split.h"

enum { MOST_PARTS = 1 << 15, LEAST_REACH = 3 };

static void add_leaf(tsr_plan *plan, const tsr_share *leaf, uint32_t part)
{
    if (plan->leaf_count == plan->capacity && !plan->status)
        plan->status = TSR_GROW(plan->leaves, plan->capacity, 2 * plan->leaf_count + 64, plan->error);
    if (plan->status)
        return;
    plan->leaves[plan->leaf_count] = *leaf;
    plan->leaves[plan->leaf_count++].part = part;
}

static uint32_t groups_in(const tsr_layout *layout, const tsr_share *share)
{
    return layout->seats[share->first_worker + share->worker_count - 1].group -
           layout->seats[share->first_worker].group + 1;
}

static void divide(tsr_plan *plan, const tsr_share *share)
{
    uint32_t count = plan->mode->levels[share->level].count;
    if (!count && share->level + 1 < plan->mode->depth)
        count = groups_in(plan->layout, share);
    plan->mode->levels[share->level].split->divide(plan, share, TSR_MIN(count, share->most_parts));
}

void tsr_plan_part(tsr_plan *plan, const tsr_share *part, const tsr_share *margins, uint32_t margin_count)
{
    const uint32_t number = part->level ? part->part : plan->part_count++;
    for (uint32_t i = 0; i < margin_count; i++)
        add_leaf(plan, &margins[i], number);
    if (part->level + 1 == plan->mode->depth) {
        add_leaf(plan, part, number);
    } else {
        tsr_share deeper = *part;
        deeper.level++, deeper.part = number;
        divide(plan, &deeper);
    }
}

/* Along the edge of a hybrid part, each side lacks the other's occluders, and draws what they would have hidden. So
 * where the workers decide how fine the split is, the overlap shrinks with the side of a worker's share. */
static int32_t reach_for(const tsr_plan *plan, int32_t most)
{
    const int32_t shrunk = (int32_t)(0.36 * most / sqrt(plan->layout->worker_count));
    return plan->mode->levels[plan->mode->depth - 1].count ? most : TSR_MIN(TSR_MAX(shrunk, LEAST_REACH), most);
}

tsr_status tsr_plan_make(tsr_plan *plan, const tsr_task *task)
{
    tsr_task whole = *task;
    whole.reach = reach_for(plan, task->reach);
    plan->leaf_count = 0, plan->part_count = 0, plan->status = TSR_OK;
    divide(plan, &(tsr_share){.task = whole,
                              .in_place = true,
                              .alone = TSR_CLAIM_ALL,
                              .worker_count = plan->layout->worker_count,
                              .most_parts = MOST_PARTS});
    return plan->status;
}

/* Gives `low` the workers of the first half of `count` regions and `high` the rest, and returns low's share of the
 * work. Where regions can be whole groups they are, however unequal those may be. */
static double deal_workers(const tsr_layout *layout, uint32_t count, tsr_share *low, tsr_share *high)
{
    const uint32_t first = low->first_worker, workers = low->worker_count, groups = groups_in(layout, low);
    uint32_t low_workers = (uint32_t)((uint64_t)workers * (count / 2) / count);
    if (groups == count)
        low_workers = layout->groups[layout->seats[first].group + count / 2].first_worker - first;
    low->worker_count = TSR_MAX(low_workers, 1);
    high->first_worker = first + low_workers, high->worker_count = workers - low_workers;
    const uint32_t low_count = count / 2;
    return count <= workers ? (double)low_workers / workers : (double)low_count / count;
}

typedef struct bisection {
    tsr_plan *plan;
    const tsr_share *whole;
    bool narrow_claim;
    tsr_region_visitor *visit;
} bisection;

/* The recursion halves the count. */
static void bisect(const bisection *self, tsr_share *share, uint32_t count) // NOLINT(misc-no-recursion)
{
    tsr_cut cut;
    if (count > 1) {
        tsr_share sides[2] = {*share, *share};
        const double low_share = deal_workers(self->plan->layout, count, &sides[0], &sides[1]);
        if (tsr_cost_map_cut(self->plan->costs, share->task.rect, low_share, &cut)) {
            for (uint32_t high = 0; high < 2; high++) {
                tsr_task *task = &sides[high].task;
                task->rect = tsr_cut_side(task->rect, cut, high);
                task->claim = self->narrow_claim ? tsr_cut_side(task->claim, cut, high) : task->claim;
                bisect(self, &sides[high], (count + high) / 2);
            }
            return;
        }
    }
    self->visit(self->plan, self->whole, share);
}

void tsr_plan_regions(tsr_plan *plan, const tsr_share *whole, uint32_t count, bool narrow_claim,
                      tsr_region_visitor *visit)
{
    tsr_share first = *whole;
    first.most_parts = TSR_MAX(whole->most_parts / count, 1);
    bisect(&(bisection){plan, whole, narrow_claim, visit}, &first, count);
}
