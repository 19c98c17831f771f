/* What ranks tell of themselves, and of the frames across them. */
#include "base/desc.h"
#include "base/error.h"
#include "composite/schedules/rounds.h"
#include "ranks/ranks.h"

tsr_status tsr_ranks_get_info(const tsr_ranks *ranks, tsr_ranks_info *info, tsr_error *error)
{
    TSR_REQUIRE(ranks, error);
    const tsr_ranks_info ours = {.rank = ranks->rank,
                                 .rank_count = ranks->count,
                                 .link_bytes_per_second = ranks->link_bytes_per_second,
                                 .composite =
                                     tsr_schedule_among_ranks((tsr_schedule_choice){0}, ranks->count).kind->name};
    return TSR_DESC_WRITE(tsr_ranks_info, &ours, info, error);
}
