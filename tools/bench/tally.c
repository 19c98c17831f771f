/* Plans every rank's itinerary in turn, and adds up its legs. */
#include "tools/bench/tally.h"

#include <time.h>

_Static_assert(TALLY_WIDTH % TSR_RUN_PIXELS == 0, "all runs are whole");

static load load_of(const tsr_itinerary *itinerary, const tsr_legs *legs, uint32_t *rounds)
{
    load sum = {0};
    for (size_t index = 0; index < legs->count; index++) {
        const tsr_leg *leg = &legs->each[index];
        const bool merges = leg->round != TSR_GATHERING;
        const tsr_cargo cargo = {merges ? TSR_RULE_DEPTH : TSR_RULE_FINISHED, 1, merges, false};
        if (leg->peer == itinerary->journey.participant)
            continue;
        sum.bytes += (double)tsr_packet_bytes(cargo, leg->runs.count, (size_t)leg->runs.count * TSR_RUN_PIXELS);
        sum.messages++;
        *rounds = merges ? TSR_MAX(*rounds, leg->round + 1) : *rounds;
    }
    return sum;
}

static load larger(load a, load b)
{
    return (load){fmax(a.bytes, b.bytes), fmax(a.messages, b.messages)};
}

tsr_status tally_schedule(tsr_schedule_choice schedule, uint32_t rank_count, tally *found, tsr_error *error)
{
    tsr_itinerary itinerary = {0};
    tsr_status status = TSR_OK;
    *found = (tally){0};
    for (uint32_t rank = 0; rank < rank_count && !status; rank++) {
        const tsr_journey journey = {.kind = schedule.kind,
                                     .radix = schedule.radix,
                                     .participant_count = rank_count,
                                     .participant = rank,
                                     .run_count = tsr_row_runs(TALLY_WIDTH) * TALLY_HEIGHT,
                                     .samples = 1};
        const clock_t begin = clock();
        status = tsr_itinerary_of_schedule(&itinerary, journey, error);
        found->longest_plan_ms = fmax(found->longest_plan_ms, 1e3 * (double)(clock() - begin) / CLOCKS_PER_SEC);
        const load sent = load_of(&itinerary, &itinerary.out, &found->rounds);
        found->most_sent = larger(found->most_sent, sent);
        found->most_received = larger(found->most_received, load_of(&itinerary, &itinerary.in, &found->rounds));
        found->mean_sent.bytes += sent.bytes / rank_count, found->mean_sent.messages += sent.messages / rank_count;
    }
    tsr_itinerary_free(&itinerary);
    return status;
}
