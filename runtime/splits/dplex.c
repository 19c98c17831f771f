/* Time-multiplex (Eilemann, "Parallel rendering and large data visualization", section 4.4): parts of the members take
 * turns at whole frames. So a frame's plan has only one of the parts, and the others are left to the frames before and
 * after it, which are drawn at the same time. A part without a member of its own would only queue, so there is none. */
#include "runtime/split.h"

/* Where parts can be whole groups they are. Otherwise they are as equal as can be, since the slowest sets the rate. */
static uint32_t members_before(const tsr_member *first, uint32_t members, uint32_t turn, uint32_t count)
{
    if (first[members - 1].group - first->group + 1 != count)
        return members * turn / count;
    uint32_t before = 0;
    while (before < members && first[before].group < first->group + turn)
        before++;
    return before;
}

void tsr_plan_take_turn(const tsr_plan *plan, tsr_share *part, uint32_t turn, uint32_t count)
{
    const tsr_member *first = &plan->roster->members[part->first_member];
    const uint32_t before = members_before(first, part->member_count, turn, count);
    part->member_count = members_before(first, part->member_count, turn + 1, count) - before;
    part->first_member += before, part->path += turn;
}

static void divide(tsr_plan *plan, const tsr_share *whole, uint32_t count)
{
    const uint32_t members = whole->member_count, outer_period = TSR_MAX(whole->period, 1);
    count = count && count < members ? count : TSR_MAX(members, 1);
    tsr_share part = *whole;
    part.period = outer_period * count;
    tsr_plan_take_turn(plan, &part, (uint32_t)(plan->frame_number / outer_period % count), count);
    tsr_plan_part(plan, &part, NULL, 0);
}

const tsr_split tsr_split_dplex = {.name = "dplex", .divide = divide};

/* Follows the largest share down the tree, and takes the groups to be of one size. */
uint32_t tsr_mode_period(const tsr_mode *mode, const tsr_roster *roster)
{
    size_t members = roster->count, groups = roster->members[members - 1].group + 1, period = 1;
    for (uint32_t level = 0; level < mode->depth; level++) {
        const size_t given = mode->levels[level].count;
        const size_t count = TSR_MIN(given ? given : level + 1 < mode->depth ? groups : members, members);
        period *= mode->levels[level].split == &tsr_split_dplex ? count : 1;
        members = tsr_divide_up(members, count), groups = tsr_divide_up(groups, count);
    }
    return (uint32_t)TSR_MIN(period, TSR_MAX_LATENCY + 1);
}
