/* A schedule as pure data: for a count of participants, who sends which span of the picture to whom, round by round.
 * It knows nothing of pixels, threads or transports.
 *
 * Each participant starts with a whole picture of its own, and the later lies over the earlier. Who sends a span holds
 * it no longer. The receiver merges it beneath its own if the sender is the earlier, and else over it. Transfers come
 * in an order in which the two are always neighbours. Participant 0 ends with the result. */
#ifndef TSR_COMPOSITE_SCHEDULES_ROUNDS_H
#define TSR_COMPOSITE_SCHEDULES_ROUNDS_H

#include <tessera/common.h>

enum { TSR_WHOLE_SPAN = 1 << 30, TSR_MOST_SWAPS = 32 };

/* A half-open part of the picture, which is TSR_WHOLE_SPAN long. */
typedef struct tsr_span {
    uint32_t begin, end;
} tsr_span;

typedef struct tsr_transfer {
    uint32_t round, from, to;
    tsr_span span;
    bool gathers; /* the span is finished */
} tsr_transfer;

typedef void tsr_transfer_visitor(void *context, const tsr_transfer *transfer);

/* Whose transfers are wanted. A schedule may list others too. */
typedef struct tsr_focus {
    bool is_narrow; /* else everybody's */
    uint32_t participant;
    bool wants_all_gathered;
} tsr_focus;

/* What a schedule lists its transfers with. */
typedef struct tsr_rounds {
    uint32_t count; /* of participants */
    uint32_t radix; /* the K of NAME:K, or 0 */
    uint32_t round;
    uint32_t folded; /* participants 1, 3, 5 ... that have left, and take no part in swaps */
    uint32_t factors[TSR_MOST_SWAPS], swap_count;
    tsr_focus focus;
    tsr_transfer_visitor *visit;
    void *context;
} tsr_rounds;

typedef struct tsr_schedule_kind {
    const char *name;
    void (*list)(tsr_rounds *rounds); /* for two participants or more */
    bool takes_radix;
} tsr_schedule_kind;

extern const tsr_schedule_kind tsr_direct_send, tsr_binary_swap, tsr_two_three_swap, tsr_radix_k, tsr_stream,
    tsr_serial;

/* A schedule, as a frame's `composite` names it. */
typedef struct tsr_schedule_choice {
    const tsr_schedule_kind *kind;
    uint32_t radix;
    bool is_named; /* and not merely the default */
} tsr_schedule_choice;

/* NULL gives the default. */
tsr_status tsr_schedule_parse(const char *text, tsr_schedule_choice *choice, tsr_error *error);

/* What was asked for, if it was named, or else the best for so many ranks. */
tsr_schedule_choice tsr_schedule_among_ranks(tsr_schedule_choice asked, uint32_t rank_count);

/* Calls `visit` with every transfer, in order. Direct send has 16 million among 4096, so none is stored. */
void tsr_visit_transfers(tsr_schedule_choice choice, uint32_t count, tsr_transfer_visitor *visit, void *context);

/* The same, in the same order, but it saves time by leaving out transfers that are outside the focus. */
void tsr_visit_transfers_in(tsr_focus focus, tsr_schedule_choice choice, uint32_t count, tsr_transfer_visitor *visit,
                            void *context);

/* The rest is for schedules. */

/* How many others each participant sends to, with the usual radix. */
uint32_t tsr_radix_k_partners(uint32_t count);

/* One of `count` equal pieces. Equal fractions give equal ends, whatever the count. */
static inline tsr_span tsr_span_piece(uint32_t index, uint32_t count)
{
    return (tsr_span){(uint32_t)((uint64_t)TSR_WHOLE_SPAN * index / count),
                      (uint32_t)((uint64_t)TSR_WHOLE_SPAN * (index + 1) / count)};
}

void tsr_rounds_send(const tsr_rounds *self, uint32_t from, uint32_t to, tsr_span span);
void tsr_rounds_gather(const tsr_rounds *self, uint32_t from, tsr_span span);

/* A round in which groups of `factor`, who all hold the same piece, divide it among them. */
void tsr_rounds_swap(tsr_rounds *self, uint32_t factor);

/* The last round, after swaps whose factors multiply to the count that took part. */
void tsr_rounds_gather_swapped(const tsr_rounds *self);

#endif
