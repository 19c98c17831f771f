/* How a rank's own pixels enter an exchange. */
#include "base/clock.h"
#include "composite/exchange/exchange.h"

#include <string.h>

typedef struct intake {
    tsr_exchange *exchange;
    tsr_runs runs;
    const tsr_foreign_layer *layer;
    bool is_straight;
} intake;

static void take_runs(void *context, size_t index)
{
    const intake *self = context;
    const tsr_exchange *exchange = self->exchange;
    const uint32_t before = (uint32_t)index * TSR_PACKET_MASKS;
    const tsr_runs runs = {self->runs.first + before, TSR_MIN(self->runs.count - before, TSR_PACKET_MASKS)};
    if (self->is_straight)
        tsr_sparse_widen(&exchange->sparse, exchange->target.kernels, runs);
    if (self->layer)
        exchange->kernels->import(&exchange->sparse, self->layer, exchange->usual_id, runs);
    else
        exchange->kernels->survey(&exchange->sparse, exchange->merged, runs);
}

static tsr_runs runs_of_rows(const tsr_sparse *sparse, tsr_rect rect)
{
    if (tsr_rect_empty(rect))
        return (tsr_runs){0};
    return (tsr_runs){(uint32_t)(rect.top - sparse->layer.rect.top) * sparse->row_runs,
                      (uint32_t)tsr_rect_height(rect) * sparse->row_runs};
}

static void take(intake self, tsr_rect rect)
{
    tsr_exchange *exchange = self.exchange;
    const int64_t begin_ns = tsr_now_ns();
    self.runs = runs_of_rows(&exchange->sparse, rect);
    tsr_parallel_along(exchange->team, tsr_divide_up(self.runs.count, TSR_PACKET_MASKS), take_runs, &self);
    exchange->traffic.busy_ns += tsr_now_ns() - begin_ns;
}

void tsr_exchange_take_nothing(tsr_exchange *exchange)
{
    const tsr_sparse *sparse = &exchange->sparse;
    memset(sparse->masks, 0, (size_t)tsr_run_count(sparse) * sparse->layer.samples * sizeof *sparse->masks);
    exchange->has_loan = false;
}

void tsr_exchange_take_target(tsr_exchange *exchange, tsr_rect drawn, bool is_straight)
{
    tsr_exchange_take_nothing(exchange);
    take((intake){.exchange = exchange, .is_straight = is_straight}, drawn);
}

void tsr_exchange_take_layer(tsr_exchange *exchange, const tsr_foreign_layer *layer, uint32_t usual_id, bool borrows)
{
    tsr_exchange_take_nothing(exchange);
    exchange->usual_id = usual_id;
    if (!borrows) {
        take((intake){.exchange = exchange, .layer = layer}, layer->rect);
        return;
    }
    exchange->loan = *layer, exchange->has_loan = true;
    memset(exchange->unread.data, true, tsr_run_count(&exchange->sparse));
}

void tsr_exchange_import_loan(const tsr_exchange *exchange, tsr_runs runs)
{
    if (!exchange->has_loan)
        return;
    uint8_t *unread = exchange->unread.data, *const end = unread + runs.first + runs.count;
    for (uint8_t *first = unread + runs.first; (first = memchr(first, true, (size_t)(end - first)));) {
        const uint8_t *after = memchr(first, false, (size_t)(end - first));
        const tsr_runs part = {(uint32_t)(first - unread), (uint32_t)((after ? after : end) - first)};
        exchange->kernels->import(&exchange->sparse, &exchange->loan, exchange->usual_id, part);
        memset(first, false, part.count);
    }
}

/* True, once, if all of these runs' pixels are still the loan's. */
static bool claim_loan(const tsr_exchange *exchange, tsr_runs runs)
{
    uint8_t *unread = (uint8_t *)exchange->unread.data + runs.first;
    if (!exchange->has_loan || memchr(unread, false, runs.count))
        return false;
    memset(unread, false, runs.count);
    return true;
}

size_t tsr_exchange_pack(const tsr_exchange *exchange, tsr_cargo cargo, tsr_packet *packet)
{
    if (claim_loan(exchange, packet->runs))
        return exchange->kernels->pack_foreign(&exchange->sparse, &exchange->loan, exchange->usual_id, cargo, packet);
    tsr_exchange_import_loan(exchange, packet->runs);
    return exchange->kernels->pack(&exchange->sparse, cargo, packet);
}

static bool can_settle(const tsr_exchange *exchange, tsr_cargo cargo, const tsr_leg *leg)
{
    const tsr_runs lent = runs_of_rows(&exchange->sparse, exchange->loan.rect);
    return cargo.rule == TSR_RULE_DEPTH && !cargo.has_id && !exchange->finished.has_key &&
           tsr_itinerary_merges_last(&exchange->itinerary, leg) &&
           tsr_rect_width(exchange->loan.rect) == tsr_rect_width(exchange->sparse.layer.rect) &&
           lent.first <= leg->runs.first && leg->runs.first + leg->runs.count <= lent.first + lent.count;
}

void tsr_exchange_unpack(const tsr_exchange *exchange, tsr_cargo cargo, const tsr_packet *packet, const tsr_leg *leg)
{
    const tsr_journey *journey = &exchange->itinerary.journey;
    const bool under = leg->peer < journey->participant;
    if (exchange->has_loan && can_settle(exchange, cargo, leg) && claim_loan(exchange, leg->runs)) {
        exchange->kernels->settle(&exchange->sparse, &exchange->loan, packet, under,
                                  journey->participant == journey->root);
        return;
    }
    tsr_exchange_import_loan(exchange, leg->runs);
    exchange->kernels->unpack(&exchange->sparse, cargo, packet, under);
}
