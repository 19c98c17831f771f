/* Picks one participant's transfers out of a schedule, and cuts them into packets. */
#include "composite/exchange/itinerary.h"

#include "base/alloc.h"

#include <string.h>

static void add_legs(tsr_itinerary *self, tsr_legs *legs, tsr_leg whole, uint32_t samples)
{
    const uint32_t end = whole.runs.first + whole.runs.count, most = TSR_PACKET_MASKS / samples;
    for (uint32_t first = whole.runs.first; first < end && !self->status; first += most) {
        if (legs->count == legs->capacity)
            self->status = TSR_GROW(legs->each, legs->capacity, 2 * legs->count + 64, self->error);
        if (!self->status)
            legs->each[legs->count++] = (tsr_leg){whole.round, whole.peer, {first, TSR_MIN(end - first, most)}};
    }
}

static tsr_runs runs_of(const tsr_journey *journey, tsr_span span)
{
    const uint32_t first = (uint32_t)((uint64_t)span.begin * journey->run_count / TSR_WHOLE_SPAN);
    return (tsr_runs){first, (uint32_t)((uint64_t)span.end * journey->run_count / TSR_WHOLE_SPAN) - first};
}

/* The finisher resolves all samples of a packet's runs, so they count although one travels. */
static void gather(tsr_itinerary *self, uint32_t from, tsr_span span)
{
    const tsr_journey *journey = &self->journey;
    if (from == journey->participant)
        add_legs(self, &self->out, (tsr_leg){TSR_GATHERING, journey->root, runs_of(journey, span)}, journey->samples);
    else if (journey->root == journey->participant)
        add_legs(self, &self->in, (tsr_leg){TSR_GATHERING, from, runs_of(journey, span)}, journey->samples);
}

typedef struct listing {
    tsr_itinerary *itinerary;
    tsr_span kept; /* by participant 0, who needs to gather it from nobody */
} listing;

static void visit(void *context, const tsr_transfer *transfer)
{
    listing *self = context;
    tsr_itinerary *itinerary = self->itinerary;
    const tsr_journey *journey = &itinerary->journey;
    if (transfer->gathers) {
        self->kept.end = TSR_MIN(self->kept.end, transfer->span.begin);
        gather(itinerary, transfer->from, transfer->span);
    } else if (transfer->from == journey->participant || transfer->to == journey->participant) {
        const bool sends = transfer->from == journey->participant;
        if (!sends || transfer->round != itinerary->last_round)
            itinerary->last_round = transfer->round, itinerary->last_peer = sends ? UINT32_MAX : transfer->from;
        add_legs(itinerary, sends ? &itinerary->out : &itinerary->in,
                 (tsr_leg){transfer->round, sends ? transfer->to : transfer->from, runs_of(journey, transfer->span)},
                 journey->samples);
    }
}

static void begin(tsr_itinerary *self, tsr_journey journey, tsr_error *error)
{
    self->journey = journey, self->out.count = self->in.count = 0;
    self->last_round = 0, self->last_peer = UINT32_MAX;
    self->status = TSR_OK, self->error = error;
}

tsr_status tsr_itinerary_of_schedule(tsr_itinerary *itinerary, tsr_journey journey, tsr_error *error)
{
    if (!itinerary->status && memcmp(&itinerary->journey, &journey, sizeof journey) == 0)
        return TSR_OK;
    begin(itinerary, journey, error);
    listing self = {itinerary, {0, TSR_WHOLE_SPAN}};
    const tsr_focus focus = {true, journey.participant, !journey.participant || journey.participant == journey.root};
    tsr_visit_transfers_in(focus, (tsr_schedule_choice){.kind = journey.kind, .radix = journey.radix},
                           journey.participant_count, visit, &self);
    gather(itinerary, 0, self.kept);
    return itinerary->status;
}

tsr_status tsr_itinerary_of_rows(tsr_itinerary *itinerary, uint32_t rank, uint32_t rank_count, const uint32_t *rows,
                                 uint32_t row_runs, tsr_error *error)
{
    begin(itinerary, (tsr_journey){.participant_count = rank_count, .participant = rank, .samples = 1}, error);
    for (uint32_t from = 1; from < rank_count; from++) {
        const tsr_runs runs = {rows[from] * row_runs, (rows[from + 1] - rows[from]) * row_runs};
        if (from == rank || !rank)
            add_legs(itinerary, rank ? &itinerary->out : &itinerary->in,
                     (tsr_leg){TSR_GATHERING, rank ? 0 : from, runs}, 1);
    }
    return itinerary->status;
}

void tsr_itinerary_free(tsr_itinerary *itinerary)
{
    tsr_free(itinerary->out.each);
    tsr_free(itinerary->in.each);
}
