/* Runs a schedule between ranks: a state machine that the ranks' thread advances, and that never waits for a message.
 *
 * A rank sends a round's packets once it has merged those of all earlier rounds, without waiting for their receivers.
 * It receives through a window of buffers, in the schedule's order. The earliest packet that has not arrived is then
 * always in its receiver's window, so there is no deadlock, and memory does not grow with the count of ranks. */
#ifndef TSR_COMPOSITE_EXCHANGE_EXCHANGE_H
#define TSR_COMPOSITE_EXCHANGE_EXCHANGE_H

#include "composite/exchange/itinerary.h"
#include "composite/exchange/packet.h"
#include "numa/team.h"

#include <tessera/ranks.h>

enum { TSR_RECEIVE_WINDOW = 32 }; /* at most */

/* A packet on its way. */
typedef struct tsr_voyage {
    tsr_packet *packet;
    uint64_t ticket;
    size_t bytes, raw_bytes;
    int64_t coding_ns;
    bool has_pixels, is_over, is_sound;
} tsr_voyage;

typedef struct tsr_traffic {
    uint64_t bytes_sent, raw_bytes, messages_sent, pixels_merged;
    int64_t busy_ns; /* packing and merging, by the clock */
} tsr_traffic;

/* Its arrays are kept from frame to frame. */
typedef struct tsr_exchange {
    /* Its owner sets these, and then calls tsr_exchange_prepare. */
    const tsr_transport_desc *transport;
    uint32_t tag, frame_number;
    const uint32_t *order; /* the rank of each participant */
    tsr_itinerary itinerary;
    tsr_team *team;
    const tsr_sparse_kernels *kernels;
    tsr_target target;          /* all of the picture, with every plane that either cargo has */
    tsr_cargo merged, finished; /* the same if ranks send nothing but finished rows */
    uint32_t background;
    bool drops_keys; /* they are no depths, and serve only to merge */
    tsr_codec codec;
    double link_bytes_per_second;

    tsr_sparse sparse;
    tsr_block masks, packets;
    size_t packet_room;
    tsr_foreign_layer loan; /* the application's layer, if that is read where it lies */
    tsr_block unread;       /* a byte for each run: whether its pixels are still the loan's */
    uint32_t usual_id;
    bool has_loan;
    tsr_voyage *sent, received[TSR_RECEIVE_WINDOW];
    tsr_packet **spares;            /* to send from */
    tsr_codec_history histories[2]; /* of merged pixels, and of finished ones; they outlast the frame */
    tsr_codec batch_codec;
    size_t sent_capacity, spare_capacity, spare_count, fresh_count;
    size_t packed_count, delivered_count, posted_count, merged_count; /* of the legs */
    uint32_t damaged_by;                                              /* a rank, or TSR_MAX_RANKS */
    tsr_traffic traffic;
} tsr_exchange;

tsr_status tsr_exchange_prepare(tsr_exchange *exchange, tsr_error *error);

/* intake.c: one of these three gives the exchange this rank's pixels: those of the target, an application's, or none.
 * Colours that are to be blended are wide, unless `is_straight`. The second may be called by any thread. If it
 * `borrows`, the layer is read packet by packet until the exchange is over, and what is sent on is never copied. */
void tsr_exchange_take_target(tsr_exchange *exchange, tsr_rect drawn, bool is_straight);
void tsr_exchange_take_layer(tsr_exchange *exchange, const tsr_foreign_layer *layer, uint32_t usual_id, bool borrows);
void tsr_exchange_take_nothing(tsr_exchange *exchange);

/* For exchange.c, on runs that nobody else is using. The first must come before the sparse layer's are touched. The
 * others stand for the kernels, wherever this rank's pixels lie. */
void tsr_exchange_import_loan(const tsr_exchange *exchange, tsr_runs runs);
size_t tsr_exchange_pack(const tsr_exchange *exchange, tsr_cargo cargo, tsr_packet *packet);
void tsr_exchange_unpack(const tsr_exchange *exchange, tsr_cargo cargo, const tsr_packet *packet, const tsr_leg *leg);

/* Does all that can be done now. True if that was anything. */
bool tsr_exchange_advance(tsr_exchange *exchange);

static inline bool tsr_exchange_is_over(const tsr_exchange *exchange)
{
    return exchange->delivered_count == exchange->itinerary.out.count &&
           exchange->merged_count == exchange->itinerary.in.count;
}

/* Fails if a packet was damaged. That one was left out, so that the exchange could end. */
tsr_status tsr_exchange_result(const tsr_exchange *exchange, tsr_error *error);

void tsr_exchange_free(tsr_exchange *exchange);

#endif
