/* The ranks' thread alone touches the transport. Packets are packed and merged in batches, by that thread and by
 * whichever workers are not drawing a later frame. */
#include "composite/exchange/exchange.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/error.h"

static tsr_cargo cargo_of(const tsr_exchange *self, const tsr_leg *leg)
{
    return leg->round == TSR_GATHERING ? self->finished : self->merged;
}

static uint32_t label_of(const tsr_exchange *self, tsr_cargo cargo)
{
    return self->frame_number << 12 | cargo.samples << 4 | (uint32_t)cargo.rule << 2 | (uint32_t)cargo.has_key << 1 |
           cargo.has_id;
}

static size_t room_for(const tsr_exchange *self, const tsr_legs *legs)
{
    size_t most = 0;
    for (const tsr_leg *leg = legs->each; leg && leg < legs->each + legs->count; leg++) {
        const size_t masks = (size_t)leg->runs.count * cargo_of(self, leg).samples;
        most = TSR_MAX(most, tsr_packet_bytes(cargo_of(self, leg), masks, masks * TSR_RUN_PIXELS));
    }
    return tsr_round_up(most + TSR_PACKET_SLACK, TSR_CACHE_LINE);
}

static size_t batch_size(const tsr_exchange *self)
{
    return TSR_MIN(tsr_team_layout(self->team)->worker_count, TSR_RECEIVE_WINDOW);
}

/* No wider than keeps the workers busy, so that its buffers stay in their caches. */
static size_t window_size(const tsr_exchange *self)
{
    return TSR_MIN(2 * batch_size(self) + 2, TSR_RECEIVE_WINDOW);
}

/* The window's buffers come first, then one to work in for each packet of a batch, and then those to send from. None
 * changes its role, since those that other ranks have read are slow to write. */
static tsr_packet *buffer_at(const tsr_exchange *self, size_t index)
{
    return (tsr_packet *)((char *)self->packets.data + index * self->packet_room);
}

static tsr_packet *workroom(const tsr_exchange *self, size_t index)
{
    return buffer_at(self, window_size(self) + index);
}

static tsr_packet *take_buffer(tsr_exchange *self)
{
    return self->spare_count ? self->spares[--self->spare_count]
                             : workroom(self, batch_size(self) + self->fresh_count++);
}

/* There is room for every packet to be on its way at once. Pages that are never needed cost nothing. */
tsr_status tsr_exchange_prepare(tsr_exchange *exchange, tsr_error *error)
{
    const tsr_itinerary *itinerary = &exchange->itinerary;
    const tsr_layer *layer = &exchange->target.layer;
    const size_t buffers = window_size(exchange) + batch_size(exchange) + itinerary->out.count;
    exchange->sparse = (tsr_sparse){*layer, NULL, tsr_row_runs(tsr_rect_width(layer->rect)), exchange->background,
                                    !exchange->target.output.top_row};
    exchange->packet_room = TSR_MAX(room_for(exchange, &itinerary->out), room_for(exchange, &itinerary->in));
    const size_t run_count = tsr_run_count(&exchange->sparse);
    TSR_TRY(tsr_block_reserve(&exchange->masks, run_count * layer->samples, sizeof(uint64_t), NULL, error));
    TSR_TRY(tsr_block_reserve(&exchange->unread, run_count, 1, NULL, error));
    TSR_TRY(tsr_block_reserve(&exchange->packets, buffers, exchange->packet_room, NULL, error));
    TSR_TRY(TSR_GROW(exchange->sent, exchange->sent_capacity, itinerary->out.count + 1, error));
    TSR_TRY(TSR_GROW(exchange->spares, exchange->spare_capacity, buffers, error));
    exchange->sparse.masks = exchange->masks.data;
    exchange->spare_count = exchange->fresh_count = 0;
    exchange->packed_count = exchange->delivered_count = exchange->posted_count = exchange->merged_count = 0;
    exchange->damaged_by = TSR_MAX_RANKS, exchange->traffic = (tsr_traffic){0};
    return TSR_OK;
}

static bool stays(const tsr_exchange *self, const tsr_leg *leg)
{
    return leg->peer == self->itinerary.journey.participant;
}

/* False if it does not shrink. */
static bool encode(tsr_voyage *voyage, tsr_cargo cargo, tsr_codec codec, const tsr_packet *raw)
{
    const int64_t begin_ns = tsr_now_ns();
    const size_t bytes = tsr_packet_encode(cargo, raw, codec, voyage->packet);
    voyage->bytes = bytes ? bytes : voyage->bytes;
    voyage->coding_ns = tsr_now_ns() - begin_ns;
    return bytes;
}

static void drop_keys(const tsr_sparse *sparse, tsr_runs runs)
{
    for (uint32_t run = runs.first; run < runs.first + runs.count; run++) {
        const tsr_layer window = tsr_layer_window(&sparse->layer, tsr_run_rect(sparse, run));
        for (size_t sample = 0; sample < window.samples; sample++)
            for (size_t x = 0; x < (size_t)tsr_rect_width(window.rect); x++)
                window.key[sample * window.sample_stride + x] = TSR_NO_KEY;
    }
}

static void pack_leg(void *context, size_t index)
{
    tsr_exchange *self = context;
    const tsr_leg *leg = &self->itinerary.out.each[self->packed_count + index];
    tsr_voyage *voyage = &self->sent[self->packed_count + index];
    if (leg->round == TSR_GATHERING)
        tsr_exchange_import_loan(self, leg->runs);
    if (leg->round == TSR_GATHERING && self->drops_keys && self->finished.has_key)
        drop_keys(&self->sparse, leg->runs);
    if (leg->round == TSR_GATHERING && self->merged.rule != TSR_RULE_FINISHED)
        tsr_sparse_finish(&self->sparse, self->kernels, &self->target, self->merged, self->finished, leg->runs,
                          stays(self, leg));
    if (stays(self, leg)) {
        tsr_sparse_export(&self->sparse, &self->target.output, leg->runs);
        return;
    }
    const tsr_cargo cargo = cargo_of(self, leg);
    tsr_packet *raw = workroom(self, index);
    *raw = (tsr_packet){.label = label_of(self, cargo), .runs = leg->runs, .codec = TSR_CODEC_NONE};
    voyage->bytes = voyage->raw_bytes = tsr_exchange_pack(self, cargo, raw);
    voyage->has_pixels = raw->pixel_count;
    if (self->batch_codec == TSR_CODEC_NONE || !encode(voyage, cargo, self->batch_codec, raw))
        self->kernels->dispatch(voyage->packet, raw, voyage->bytes);
}

static void merge_leg(void *context, size_t index)
{
    tsr_exchange *self = context;
    const tsr_leg *leg = &self->itinerary.in.each[self->merged_count + index];
    tsr_voyage *voyage = &self->received[(self->merged_count + index) % TSR_RECEIVE_WINDOW];
    const tsr_cargo cargo = cargo_of(self, leg);
    const tsr_packet *raw = tsr_packet_open(&self->sparse, (tsr_expected){cargo, label_of(self, cargo), leg->runs},
                                            voyage->packet, voyage->bytes, workroom(self, index));
    voyage->is_sound = raw;
    if (!raw)
        return;
    tsr_exchange_unpack(self, cargo, raw, leg);
    if (leg->round == TSR_GATHERING)
        tsr_sparse_export(&self->sparse, &self->target.output, leg->runs);
}

static void run_batch(tsr_exchange *self, size_t count, tsr_along_body *body)
{
    const int64_t begin_ns = tsr_now_ns();
    tsr_parallel_along(self->team, count, body, self);
    self->traffic.busy_ns += tsr_now_ns() - begin_ns;
}

/* Whether a leg must wait for one that goes the other way, of which `done` have been dealt with. */
static bool is_held_up(const tsr_leg *leg, const tsr_legs *others, size_t done)
{
    return done < others->count && others->each[done].round < leg->round;
}

static bool send_batch(tsr_exchange *self)
{
    const tsr_legs *legs = &self->itinerary.out;
    const size_t first = self->packed_count;
    size_t end = first;
    for (; end < TSR_MIN(legs->count, first + batch_size(self)) && legs->each[end].round == legs->each[first].round &&
           !is_held_up(&legs->each[end], &self->itinerary.in, self->merged_count);
         end++)
        self->sent[end] = (tsr_voyage){.packet = stays(self, &legs->each[end]) ? NULL : take_buffer(self)};
    if (end == first)
        return false;
    tsr_codec_history *history = &self->histories[legs->each[first].round == TSR_GATHERING];
    self->batch_codec = self->codec ? self->codec : tsr_codec_choose(history, self->link_bytes_per_second, end - first);
    run_batch(self, end - first, pack_leg);
    for (; self->packed_count < end; self->packed_count++) {
        tsr_voyage *voyage = &self->sent[self->packed_count];
        if (!voyage->packet)
            continue;
        if (voyage->has_pixels)
            tsr_codec_note(
                history, self->batch_codec,
                (tsr_coding){(double)voyage->raw_bytes, (double)voyage->bytes, (double)voyage->coding_ns / 1e9});
        voyage->ticket =
            self->transport->send(self->transport->context, self->order[legs->each[self->packed_count].peer], self->tag,
                                  voyage->packet, voyage->bytes);
        self->traffic.bytes_sent += voyage->bytes, self->traffic.raw_bytes += voyage->raw_bytes;
        self->traffic.messages_sent++;
    }
    return true;
}

static bool note_deliveries(tsr_exchange *self)
{
    const size_t before = self->delivered_count;
    for (size_t unused; self->delivered_count < self->packed_count; self->delivered_count++) {
        const tsr_voyage *voyage = &self->sent[self->delivered_count];
        if (voyage->packet && !self->transport->test(self->transport->context, voyage->ticket, &unused))
            break;
        if (voyage->packet)
            self->spares[self->spare_count++] = voyage->packet;
    }
    return self->delivered_count > before;
}

static void post_receives(tsr_exchange *self)
{
    const tsr_legs *legs = &self->itinerary.in;
    for (; self->posted_count < TSR_MIN(legs->count, self->merged_count + window_size(self)); self->posted_count++) {
        tsr_voyage *voyage = &self->received[self->posted_count % TSR_RECEIVE_WINDOW];
        *voyage = (tsr_voyage){.packet = buffer_at(self, self->posted_count % window_size(self))};
        voyage->ticket =
            self->transport->receive(self->transport->context, self->order[legs->each[self->posted_count].peer],
                                     self->tag, voyage->packet, self->packet_room - TSR_PACKET_SLACK);
    }
}

/* Packets of the same pixels are merged one after the other. */
static bool can_join_batch(tsr_exchange *self, size_t number)
{
    const tsr_leg *legs = self->itinerary.in.each;
    const tsr_runs own = legs[number].runs;
    for (const tsr_leg *leg = legs + self->merged_count; leg < legs + number; leg++)
        if (leg->runs.first < own.first + own.count && own.first < leg->runs.first + leg->runs.count)
            return false;
    tsr_voyage *voyage = &self->received[number % TSR_RECEIVE_WINDOW];
    if (!voyage->is_over)
        voyage->is_over = self->transport->test(self->transport->context, voyage->ticket, &voyage->bytes);
    return voyage->is_over && !is_held_up(&legs[number], &self->itinerary.out, self->packed_count);
}

static bool merge_batch(tsr_exchange *self)
{
    const size_t first = self->merged_count;
    size_t end = first;
    while (end < TSR_MIN(self->posted_count, first + batch_size(self)) && can_join_batch(self, end))
        end++;
    if (end == first)
        return false;
    run_batch(self, end - first, merge_leg);
    for (; self->merged_count < end; self->merged_count++) {
        const tsr_voyage *voyage = &self->received[self->merged_count % TSR_RECEIVE_WINDOW];
        if (voyage->is_sound)
            self->traffic.pixels_merged += voyage->packet->pixel_count;
        else
            self->damaged_by = self->order[self->itinerary.in.each[self->merged_count].peer];
    }
    return true;
}

bool tsr_exchange_advance(tsr_exchange *exchange)
{
    bool got_on = false;
    for (bool goes_on = true; goes_on; got_on |= goes_on) {
        post_receives(exchange);
        goes_on = send_batch(exchange);
        goes_on |= merge_batch(exchange);
        goes_on |= note_deliveries(exchange);
    }
    return got_on;
}

tsr_status tsr_exchange_result(const tsr_exchange *exchange, tsr_error *error)
{
    if (exchange->damaged_by == TSR_MAX_RANKS)
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_FORMAT, "the pixels that came from rank %u were damaged", exchange->damaged_by);
}

void tsr_exchange_free(tsr_exchange *exchange)
{
    tsr_itinerary_free(&exchange->itinerary);
    tsr_block_free(&exchange->masks);
    tsr_block_free(&exchange->unread);
    tsr_block_free(&exchange->packets);
    tsr_free(exchange->sent);
    tsr_free(exchange->spares);
}
