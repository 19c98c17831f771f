/* Radix-k: the count is factored, and each factor is a round of direct send within groups of that size (Peterka et al.,
 * "A configurable algorithm for parallel image-compositing applications", 2009). */
#include "composite/schedules/rounds.h"

enum { USUAL_RADIX = 8 };

/* The largest up to the radix, or else the least. */
static uint32_t factor_of(uint32_t count, uint32_t radix)
{
    uint32_t found = 0;
    for (uint32_t factor = 2; factor <= count && (factor <= radix || !found); factor++)
        found = count % factor ? found : factor;
    return found;
}

uint32_t tsr_radix_k_partners(uint32_t count)
{
    uint32_t partners = 0;
    for (uint32_t factor; (factor = factor_of(count, USUAL_RADIX)); count /= factor)
        partners += factor - 1;
    return partners;
}

static void list(tsr_rounds *rounds)
{
    for (uint32_t left = rounds->count, factor; (factor = factor_of(left, rounds->radix ? rounds->radix : USUAL_RADIX));
         left /= factor)
        tsr_rounds_swap(rounds, factor);
    tsr_rounds_gather_swapped(rounds);
}

const tsr_schedule_kind tsr_radix_k = {.name = "radix-k", .list = list, .takes_radix = true};
