/* A ballot: every rank casts a value or a failure, and all learn the same result. It runs up a binomial tree and down
 * again, in 2 log N messages' time, and neither waits nor allocates. */
#ifndef TSR_RANKS_BALLOT_H
#define TSR_RANKS_BALLOT_H

#include <tessera/ranks.h>

enum { TSR_BALLOT_BYTES = 32768, TSR_MOST_CHILDREN = 12 };

/* `from` is of later ranks than `into`. */
typedef void tsr_combiner(void *into, const void *from, size_t bytes);

/* As it travels. */
typedef struct tsr_vote {
    uint32_t status, failed_rank, failure_count;
    uint32_t bytes; /* of `data`: a value, or a failure's message */
    uint64_t total; /* what the voters must have in common, such as the size of a value that takes several ballots */
    _Alignas(16) char data[TSR_BALLOT_BYTES];
} tsr_vote;

typedef enum tsr_ballot_stage { TSR_COLLECTING, TSR_AWAITING_RESULT, TSR_ANNOUNCING } tsr_ballot_stage;

typedef struct tsr_ballot {
    const tsr_transport_desc *transport;
    uint32_t tag;
    tsr_combiner *combine;
    tsr_ballot_stage stage;
    uint32_t child_count, heard;
    uint64_t tickets[TSR_MOST_CHILDREN];
    uint32_t ticket_count;
    size_t received_bytes;
    tsr_vote own, other;
} tsr_ballot;

/* One of the two casts follows. `combine` may be NULL if the value has no bytes, and `error` may be NULL. */
void tsr_ballot_begin(tsr_ballot *ballot, const tsr_transport_desc *transport, uint32_t tag, tsr_combiner *combine);
void tsr_ballot_cast(tsr_ballot *ballot, const void *value, size_t bytes, uint64_t total);
void tsr_ballot_cast_failure(tsr_ballot *ballot, tsr_status status, const tsr_error *error);

/* True once it is over. */
bool tsr_ballot_advance(tsr_ballot *ballot);

/* Without a failure, the value is in `own.data`. */
tsr_status tsr_ballot_result(const tsr_ballot *ballot, tsr_error *error);

#endif
