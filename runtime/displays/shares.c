/* Cross-segment load balancing (Eilemann, "Parallel rendering and large data visualization", section 6.3).
 *
 * Each pane gets a run of the roster in proportion to its cost, and its own splits divide it among those. The paper
 * lets a GPU give fractions of itself to two segments. Here a share is whole members, of which one may serve several
 * cheap panes, and workers make up for the rounding by taking each other's tiles. */
#include "runtime/displays/family.h"

const tsr_frame *tsr_family_forerunner(const tsr_frame *parent, uint32_t index, tsr_pane_name name)
{
    for (const tsr_frame *frame = parent->runtime->frames; frame; frame = frame->next) {
        if (!frame->is_parent || index >= frame->child_count || !tsr_frame_is_whole(frame))
            continue;
        const tsr_pane_name its = frame->children[index]->shot.pane;
        if (its.segment == name.segment && its.view == name.view && its.eye == name.eye)
            return frame->children[index];
    }
    return NULL;
}

/* The balancers that learn nothing go by estimates, and so must devices; see roster.c. A forecast goes half of the way
 * to the last time, so that one slow frame does not throw the shares. */
double tsr_child_forecast(const tsr_frame *child, const tsr_frame *forerunner)
{
    double ns = 1;
    if (forerunner && child->plan.balance.balancer->learn && !child->runtime->device_count) {
        for (size_t task = 0; task < forerunner->plan.leaf_count; task++)
            ns += (double)forerunner->records[task].busy_ns;
        return sqrt(ns * forerunner->forecast_ns);
    }
    for (int32_t cell = 0; cell < child->costs.columns * child->costs.rows; cell++)
        ns += child->costs.cells[cell];
    return ns;
}

/* Those whose middles lie in a part of the members' speed; or if there is none, the one that holds the part's middle.
 */
static void enlist(tsr_plan *plan, const tsr_roster *roster, double from, double to)
{
    const tsr_member *members = roster->members;
    const double all = members[roster->count].speed_before;
    uint32_t first = 0, end = 0, holder = 0;
    for (uint32_t i = 0; i < roster->count; i++) {
        const double middle = (members[i].speed_before + members[i + 1].speed_before) / 2;
        first += middle < from * all, end += middle < to * all;
        holder = members[i].speed_before <= (from + to) / 2 * all ? i : holder;
    }
    plan->first_member = end > first ? first : holder, plan->member_count = TSR_MAX(end - first, 1);
}

/* The end of the run of children that have the same members as `first`: a pane's, or with equal shares a segment's. */
static uint32_t run_from(const tsr_frame *parent, uint32_t first, bool equal_shares, double *weight)
{
    const tsr_pane_name name = parent->children[first]->shot.pane;
    uint32_t end = first;
    for (*weight = 0; end < parent->child_count; end++) {
        const tsr_frame *child = parent->children[end];
        if (child->shot.pane.segment != name.segment || (!equal_shares && child->shot.pane.view != name.view))
            break;
        *weight = equal_shares ? 1 : *weight + child->forecast_ns;
    }
    return end;
}

void tsr_family_share_out(tsr_frame *parent, bool equal_shares)
{
    double all = 0, before = 0, weight = 0;
    for (uint32_t first = 0; first < parent->child_count;)
        first = run_from(parent, first, equal_shares, &weight), all += weight;
    for (uint32_t first = 0; first < parent->child_count;) {
        for (const uint32_t end = run_from(parent, first, equal_shares, &weight); first < end; first++)
            enlist(&parent->children[first]->plan, &parent->runtime->roster, before / all, (before + weight) / all);
        before += weight;
    }
}
