/* The ranks' insides, and their collective calls. Each of those takes the `status` of what this rank did before, with
 * its message in `error`, and returns one for all. So a rank that has failed goes on to the next such call, and nobody
 * hangs. */
#ifndef TSR_RANKS_RANKS_H
#define TSR_RANKS_RANKS_H

#include "numa/memory.h"
#include "ranks/ballot.h"

#include <pthread.h>
#include <stdatomic.h>

enum { TSR_TAG_BALLOT, TSR_TAG_TRADE, TSR_FIRST_FRAME_TAG };

/* Work that goes on whenever the ranks' thread waits, since another rank may be waiting for it. */
typedef struct tsr_errand {
    bool (*advance)(struct tsr_errand *errand); /* true if it got on; it may remove itself */
    struct tsr_errand *next;
} tsr_errand;

struct tsr_ranks {
    atomic_size_t references;
    tsr_transport_desc transport;
    uint32_t rank, count;
    double link_bytes_per_second;
    pthread_t thread;
    bool is_destroyed;
    tsr_errand *errands; /* the oldest first */
    uint32_t frame_count;
    tsr_ballot ballot; /* for the calls that wait */
};

/* For what outlives tsr_ranks_destroy, such as a scene. Both accept NULL. */
tsr_ranks *tsr_ranks_retain(tsr_ranks *ranks);
void tsr_ranks_release(tsr_ranks *ranks);

static inline bool tsr_ranks_are_ours(const tsr_ranks *ranks)
{
    return pthread_equal(ranks->thread, pthread_self());
}

/* The door of a collective call. Its failure is the only one that the other ranks cannot be told of. */
tsr_status tsr_ranks_check(const tsr_ranks *ranks, tsr_error *error);

void tsr_ranks_add_errand(tsr_ranks *ranks, tsr_errand *errand);
void tsr_ranks_remove_errand(tsr_ranks *ranks, tsr_errand *errand);

/* True if any got on. */
bool tsr_ranks_run_errands(tsr_ranks *ranks);

/* One turn of a loop that waits. It runs the errands, and gives way ever longer while none gets on, since ranks may
 * outnumber the cores. `idle_since_ns` starts as 0. */
void tsr_ranks_pause(tsr_ranks *ranks, int64_t *idle_since_ns);

/* Returns the size of what was received. */
size_t tsr_ranks_await(tsr_ranks *ranks, uint64_t ticket);

/* link.c: agrees on the link's speed. Its first ballot is the ranks' first. */
tsr_status tsr_ranks_find_link(tsr_ranks *ranks, tsr_error *error);

/* collectives.c. Sizes must be the same on all ranks, unless one has failed. After a failure, values mean nothing. */

/* `combine` sees whole elements, whose size divides TSR_BALLOT_BYTES unless they all fit in that. */
tsr_status tsr_ranks_combine(tsr_ranks *ranks, tsr_status status, void *value, size_t bytes, tsr_combiner *combine,
                             tsr_error *error);

tsr_combiner tsr_combine_bits;                                          /* ORs */
tsr_combiner tsr_combine_least, tsr_combine_greatest, tsr_combine_sums; /* of doubles */

tsr_status tsr_ranks_broadcast(tsr_ranks *ranks, tsr_status status, uint32_t from, void *value, size_t bytes,
                               tsr_error *error);

/* `all` receives every rank's `own`, in their order. */
tsr_status tsr_ranks_gather(tsr_ranks *ranks, tsr_status status, const void *own, size_t bytes, void *all,
                            tsr_error *error);

/* Bytes for each rank, or from each: rank r's run from starts[r] to starts[r + 1]. */
typedef struct tsr_parcels {
    tsr_block block;
    size_t *starts; /* from tsr_alloc */
} tsr_parcels;

/* Every rank sends a parcel to every rank, itself included. The caller frees `in`, after a failure too. */
tsr_status tsr_ranks_trade(tsr_ranks *ranks, tsr_status status, const tsr_parcels *out, tsr_parcels *in,
                           tsr_error *error);

/* Leaves them empty. */
void tsr_parcels_free(tsr_parcels *parcels);

#endif
