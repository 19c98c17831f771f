/* The schedule that ranks take unless a frame names one: of those that spread the bytes evenly, the one with the fewest
 * rounds in which no rank sends to more than MOST_PARTNERS others. A picture of 1920x1080 takes 64 packets whoever gets
 * them, so up to there, partners add few messages. tools/bench/traffic.c counts them. */
#include "composite/schedules/rounds.h"

enum { MOST_PARTNERS = 63 };

tsr_schedule_choice tsr_schedule_among_ranks(tsr_schedule_choice asked, uint32_t rank_count)
{
    if (asked.is_named)
        return asked;
    return (tsr_schedule_choice){.kind = rank_count - 1 <= MOST_PARTNERS                     ? &tsr_direct_send
                                         : tsr_radix_k_partners(rank_count) <= MOST_PARTNERS ? &tsr_radix_k
                                                                                             : &tsr_two_three_swap};
}
