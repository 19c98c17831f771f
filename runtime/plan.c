/* Runs the split tree, and holds what its splits have in common: bisection by cost, and dealing out members. */
#include "base/error.h"
#include "runtime/split.h"

#define LONE_REACH 0.36 /* of the renderer's */

enum { MOST_PARTS = 1 << 15, USUAL_SPARE_PIXELS = 1 << 26, LEAST_REACH = 3 };

static void add_leaf(tsr_plan *plan, const tsr_share *share, uint32_t part)
{
    if (plan->leaf_count == plan->capacity && !plan->status)
        plan->status = TSR_GROW(plan->leaves, plan->capacity, 2 * plan->leaf_count + 64, plan->error);
    if (plan->status)
        return;
    tsr_share *leaf = &plan->leaves[plan->leaf_count];
    *leaf = *share;
    const tsr_subset subset = leaf->task.subset;
    double held = leaf->held / (leaf->is_margin ? 2 : 1);
    if (!tsr_subset_is_all(subset))
        held *= (double)tsr_subset_sample_count(subset, leaf->task.shot->samples) / leaf->task.shot->samples /
                tsr_subset_row_step(subset);
    leaf->cost = (uint64_t)(held * (double)tsr_cost_of(plan->costs, leaf->task.rect));
    leaf->part = part, leaf->seat = plan->roster->members[leaf->first_member].seat;
    leaf->task.number = (uint32_t)plan->leaf_count++;
}

static uint32_t groups_in(const tsr_plan *plan, const tsr_share *share)
{
    const tsr_member *first = &plan->roster->members[share->first_member];
    return first[share->member_count - 1].group - first->group + 1;
}

static void divide(tsr_plan *plan, const tsr_share *share)
{
    uint32_t count = plan->mode->levels[share->level].count;
    if (!share->level && plan->balance.weight_count)
        count = plan->balance.weight_count;
    plan->maps[share->level].key = 0;
    if (!count && share->level + 1 < plan->mode->depth)
        count = groups_in(plan, share);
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
        deeper.level++, deeper.part = number, deeper.parts_before = 0;
        divide(plan, &deeper);
    }
}

/* Along the edge of a hybrid part, each side lacks the other's occluders, and draws what they would have hidden. So
 * where the workers decide how fine the split is, the overlap shrinks with the side of a worker's share. */
static int32_t reach_for(const tsr_plan *plan, int32_t most)
{
    if (plan->mode->levels[plan->mode->depth - 1].count || !plan->roster->worker_count)
        return most;
    const int32_t shrunk = (int32_t)(LONE_REACH * most / sqrt(tsr_plan_member_count(plan)));
    return TSR_MIN(TSR_MAX(shrunk, LEAST_REACH), most);
}

/* A setting that could not act is refused. */
static tsr_status check_balance(const tsr_plan *plan)
{
    const tsr_mode *mode = plan->mode;
    const uint32_t weights = plan->balance.weight_count;
    if (weights && !mode->levels[0].split->cuts)
        return tsr_fail(plan->error, TSR_ERROR_ARGUMENT, "the parts of the split '%s' are equal, and take no weights",
                        mode->levels[0].split->name);
    if (weights && mode->levels[0].count && mode->levels[0].count != weights)
        return tsr_fail(plan->error, TSR_ERROR_ARGUMENT, "the outermost split has %u parts, but there are %u weights",
                        mode->levels[0].count, weights);
    bool has_cuts = false, alternates = false;
    for (uint32_t level = 0; level < mode->depth; level++) {
        has_cuts |= mode->levels[level].split->cuts != TSR_CUTS_NOTHING;
        if (mode->levels[level].split == &tsr_split_eye && !plan->in_stereo)
            return tsr_fail(plan->error, TSR_ERROR_ARGUMENT, "the split 'eye' is for a frame in stereo");
        alternates |= mode->levels[level].split == &tsr_split_dplex;
    }
    if (!alternates && plan->balance.asks_smoothing)
        return tsr_fail(plan->error, TSR_ERROR_ARGUMENT, "smoothing is for a mode that has dplex");
    if (!has_cuts && tsr_balance_shapes_cuts(&plan->balance))
        return tsr_fail(plan->error, TSR_ERROR_ARGUMENT, "this mode has no cuts for damping, resistance or a boundary");
    return TSR_OK;
}

tsr_status tsr_plan_make(tsr_plan *plan, const tsr_task *task, bool shared)
{
    plan->cut_count = 0;
    TSR_TRY(check_balance(plan));
    const tsr_split *last = plan->mode->levels[plan->mode->depth - 1].split;
    plan->rect = task->rect, plan->balancing->plan_count++;
    plan->cuts_by_costs = plan->balance.balancer->takes_tiles_times &&
                          (tsr_plan_has_devices(plan) || (last->is_queue && last->cuts == TSR_CUTS_SCREEN));
    tsr_share whole = {.task = *task,
                       .alone = shared ? (tsr_rect){0} : TSR_CLAIM_ALL,
                       .is_queued = last->is_queue,
                       .range = {0, 1},
                       .held = 1,
                       .side = TSR_NO_SIDE,
                       .first_member = plan->first_member,
                       .member_count = tsr_plan_member_count(plan),
                       .most_parts = MOST_PARTS};
    whole.task.in_place = true, whole.task.reach = reach_for(plan, task->reach);
    plan->leaf_count = 0, plan->part_count = 0, plan->status = TSR_OK;
    plan->spare_pixels = TSR_MAX(whole.member_count * tsr_rect_area(task->rect), USUAL_SPARE_PIXELS);
    if (!tsr_rect_empty(task->rect))
        divide(plan, &whole);
    return plan->status;
}

void tsr_plan_learn(tsr_plan *plan, const tsr_task_record *records)
{
    if (plan->cut_count && plan->balance.balancer->learn)
        plan->balance.balancer->learn(plan, records);
    plan->cut_count = 0;
}

/* Where parts can be whole groups they are, however unequal those may be. */
double tsr_plan_deal(const tsr_plan *plan, uint32_t count, tsr_share *low, tsr_share *high)
{
    const tsr_member *first = &plan->roster->members[low->first_member];
    const uint32_t members = low->member_count, low_count = count / 2;
    uint32_t low_members = (uint32_t)((uint64_t)members * low_count / count);
    if (groups_in(plan, low) == count)
        for (low_members = 0; first[low_members].group < first->group + low_count;)
            low_members++;
    /* A device steals nothing, so where there is one, surplus parts must not blur the shares. */
    const bool by_speed = count <= members || (members > 1 && first[members - 1].is_device);
    low_members = by_speed ? TSR_MAX(low_members, 1) : low_members;
    low->member_count = TSR_MAX(low_members, 1);
    high->first_member += low_members, high->member_count -= low_members;
    high->parts_before += low_count, high->path += low_count;
    low->is_queued = high->is_queued = low->is_queued || count > members;
    return by_speed ? (first[low_members].speed_before - first->speed_before) /
                          (first[members].speed_before - first->speed_before)
                    : (double)low_count / count;
}

uint32_t tsr_plan_take_layers(tsr_plan *plan, const tsr_share *whole, uint32_t count)
{
    const size_t pixels = tsr_rect_area(whole->task.rect);
    count = (uint32_t)TSR_MIN(count, 1 + plan->spare_pixels / TSR_MAX(pixels, 1));
    plan->spare_pixels -= (count - 1) * pixels;
    return count;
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
        const double low_share = tsr_plan_deal(self->plan, count, &sides[0], &sides[1]);
        if (tsr_plan_cut_screen(self->plan, share, count, low_share, sides, &cut)) {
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

void tsr_plan_plain_region(tsr_plan *plan, const tsr_share *whole, const tsr_share *region)
{
    (void)whole;
    tsr_plan_part(plan, region, NULL, 0);
}
