/* One rank's part of a schedule, as the packets that it sends and receives. */
#ifndef TSR_COMPOSITE_EXCHANGE_ITINERARY_H
#define TSR_COMPOSITE_EXCHANGE_ITINERARY_H

#include "composite/exchange/sparse.h"
#include "composite/schedules/rounds.h"

/* The last round, in which finished pixels go to the root. What the root finishes itself is a leg to itself. */
#define TSR_GATHERING UINT32_MAX

typedef struct tsr_leg {
    uint32_t round, peer; /* a participant; when gathering, the root's legs out lead nowhere */
    tsr_runs runs;
} tsr_leg;

typedef struct tsr_legs {
    tsr_leg *each; /* in the schedule's order, which both ends of a leg share */
    size_t count, capacity;
} tsr_legs;

/* What an itinerary follows from. It has no padding. */
typedef struct tsr_journey {
    const tsr_schedule_kind *kind;
    uint32_t radix, participant_count;
    uint32_t participant, root; /* this rank, and the one that ends with the picture */
    uint32_t run_count, samples;
} tsr_journey;

typedef struct tsr_itinerary {
    tsr_journey journey;
    tsr_legs out, in;
    uint32_t last_round,
        last_peer; /* this rank's before the gathering, and who sends to it last in that, if any does */
    tsr_status status;
    tsr_error *error;
} tsr_itinerary;

/* It takes time in proportion to the count of ranks at most, and none if the journey is unchanged. */
tsr_status tsr_itinerary_of_schedule(tsr_itinerary *itinerary, tsr_journey journey, tsr_error *error);

/* For ranks that have each finished some rows: rank r those from rows[r] to rows[r + 1]. */
tsr_status tsr_itinerary_of_rows(tsr_itinerary *itinerary, uint32_t rank, uint32_t rank_count, const uint32_t *rows,
                                 uint32_t row_runs, tsr_error *error);

/* Whether a leg that comes in leaves its runs with nothing but to be gathered. It may miss some that do. */
static inline bool tsr_itinerary_merges_last(const tsr_itinerary *itinerary, const tsr_leg *leg)
{
    return leg->round == itinerary->last_round && leg->peer == itinerary->last_peer;
}

void tsr_itinerary_free(tsr_itinerary *itinerary);

#endif
