/* Counts what ranks would send of full layers of colours and depths, from the itineraries that frames follow. */
#ifndef TSR_TOOLS_BENCH_TALLY_H
#define TSR_TOOLS_BENCH_TALLY_H

#include "composite/exchange/itinerary.h"

enum { TALLY_WIDTH = 1920, TALLY_HEIGHT = 1080 };

typedef struct load {
    double bytes, messages;
} load;

typedef struct tally {
    uint32_t rounds;                          /* before the gather */
    load most_sent, mean_sent, most_received; /* by a rank, with the gather */
    double longest_plan_ms;                   /* of one rank's itinerary, in CPU time */
} tally;

tsr_status tally_schedule(tsr_schedule_choice schedule, uint32_t rank_count, tally *found, tsr_error *error);

#endif
