/* The collective calls that wait. */
#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "ranks/ranks.h"

#include <string.h>

void tsr_combine_bits(void *into, const void *from, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        ((uint8_t *)into)[i] |= ((const uint8_t *)from)[i];
}

#define COMBINER(name, result)                                                                                         \
    void name(void *into, const void *from, size_t bytes)                                                              \
    {                                                                                                                  \
        for (size_t i = 0; i < bytes / sizeof(double); i++) {                                                          \
            const double own = ((double *)into)[i], other = ((const double *)from)[i];                                 \
            ((double *)into)[i] = result;                                                                              \
        }                                                                                                              \
    }
COMBINER(tsr_combine_least, fmin(own, other))
COMBINER(tsr_combine_greatest, fmax(own, other))
COMBINER(tsr_combine_sums, own + other)

tsr_status tsr_ranks_combine(tsr_ranks *ranks, tsr_status status, void *value, size_t bytes, tsr_combiner *combine,
                             tsr_error *error)
{
    tsr_ballot *ballot = &ranks->ballot;
    size_t done = 0;
    do {
        const size_t part = TSR_MIN(bytes - done, TSR_BALLOT_BYTES);
        tsr_ballot_begin(ballot, &ranks->transport, TSR_TAG_BALLOT, combine);
        if (status)
            tsr_ballot_cast_failure(ballot, status, error);
        else
            tsr_ballot_cast(ballot, part ? (char *)value + done : NULL, part, bytes);
        for (int64_t idle_since_ns = 0; !tsr_ballot_advance(ballot);)
            tsr_ranks_pause(ranks, &idle_since_ns);
        TSR_TRY(tsr_ballot_result(ballot, error));
        if (part && !status)
            memcpy((char *)value + done, ballot->own.data, part);
        done += part;
    } while (done < bytes && !status);
    return status;
}

tsr_status tsr_ranks_agree(tsr_ranks *ranks, tsr_status status, tsr_error *error)
{
    TSR_TRY(tsr_ranks_check(ranks, error));
    return tsr_ranks_combine(ranks, status, NULL, 0, NULL, error);
}

tsr_status tsr_ranks_reduce(tsr_ranks *ranks, tsr_reduction reduction, double *values, size_t count, tsr_error *error)
{
    static tsr_combiner *const combiners[] = {tsr_combine_least, tsr_combine_greatest, tsr_combine_sums};
    TSR_TRY(tsr_ranks_check(ranks, error));
    tsr_status status = TSR_OK;
    if ((unsigned)reduction > TSR_SUM || (count && !values))
        status = tsr_fail(error, TSR_ERROR_ARGUMENT, "a reduction needs values, and one of the tsr_reductions");
    return tsr_ranks_combine(ranks, status, values, count * sizeof *values, status ? NULL : combiners[reduction],
                             error);
}

tsr_status tsr_ranks_broadcast(tsr_ranks *ranks, tsr_status status, uint32_t from, void *value, size_t bytes,
                               tsr_error *error)
{
    if (!status && bytes && ranks->rank != from)
        memset(value, 0, bytes);
    return tsr_ranks_combine(ranks, status, value, bytes, tsr_combine_bits, error);
}

tsr_status tsr_ranks_gather(tsr_ranks *ranks, tsr_status status, const void *own, size_t bytes, void *all,
                            tsr_error *error)
{
    if (!status && bytes) {
        memset(all, 0, ranks->count * bytes);
        memcpy((char *)all + ranks->rank * bytes, own, bytes);
    }
    return tsr_ranks_combine(ranks, status, all, ranks->count * bytes, tsr_combine_bits, error);
}

/* Sends to the rank so far ahead, and receives from the one so far behind. False if less came than was expected. */
static bool pass_on(tsr_ranks *ranks, uint32_t apart, const char *out, size_t out_bytes, char *in, size_t in_bytes)
{
    const tsr_transport_desc *transport = &ranks->transport;
    const uint32_t to = (ranks->rank + apart) % ranks->count,
                   from = (ranks->rank + ranks->count - apart) % ranks->count;
    bool whole = true;
    for (size_t done = 0; done < TSR_MAX(out_bytes, in_bytes); done += TSR_MAX_MESSAGE_BYTES) {
        const size_t sent = done < out_bytes ? TSR_MIN(out_bytes - done, TSR_MAX_MESSAGE_BYTES) : 0;
        const size_t due = done < in_bytes ? TSR_MIN(in_bytes - done, TSR_MAX_MESSAGE_BYTES) : 0;
        const uint64_t sending = sent ? transport->send(transport->context, to, TSR_TAG_TRADE, out + done, sent) : 0;
        if (due)
            whole &= tsr_ranks_await(
                         ranks, transport->receive(transport->context, from, TSR_TAG_TRADE, in + done, due)) == due;
        if (sent)
            tsr_ranks_await(ranks, sending);
    }
    return whole;
}

static size_t size_of(const tsr_parcels *parcels, uint32_t rank)
{
    return parcels->starts[rank + 1] - parcels->starts[rank];
}

static tsr_status make_room(tsr_ranks *ranks, const tsr_parcels *out, tsr_parcels *in, tsr_error *error)
{
    bool sound = true;
    in->starts[ranks->rank + 1] = size_of(out, ranks->rank);
    for (uint32_t apart = 1; apart < ranks->count; apart++) {
        const size_t sent = size_of(out, (ranks->rank + apart) % ranks->count);
        size_t *due = &in->starts[(ranks->rank + ranks->count - apart) % ranks->count + 1];
        sound &= pass_on(ranks, apart, (const char *)&sent, sizeof sent, (char *)due, sizeof *due);
    }
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        sound &= !__builtin_add_overflow(in->starts[rank], in->starts[rank + 1], &in->starts[rank + 1]);
    if (!sound)
        return tsr_fail(error, TSR_ERROR_FORMAT, "it was sent a damaged message");
    return tsr_block_alloc(&in->block, in->starts[ranks->count] + 1, 1, NULL, error);
}

tsr_status tsr_ranks_trade(tsr_ranks *ranks, tsr_status status, const tsr_parcels *out, tsr_parcels *in,
                           tsr_error *error)
{
    *in = (tsr_parcels){0};
    if (!status && !(in->starts = tsr_alloc(ranks->count + 1, sizeof *in->starts, error)))
        status = TSR_ERROR_MEMORY;
    if ((status = tsr_ranks_combine(ranks, status, NULL, 0, NULL, error)) || !in->starts)
        return status;
    TSR_TRY(tsr_ranks_combine(ranks, make_room(ranks, out, in, error), NULL, 0, NULL, error));
    const char *given = out->block.data ? out->block.data : "";
    char *taken = in->block.data;
    memcpy(taken + in->starts[ranks->rank], given + out->starts[ranks->rank], size_of(in, ranks->rank));
    for (uint32_t apart = 1; apart < ranks->count; apart++) {
        const uint32_t to = (ranks->rank + apart) % ranks->count;
        const uint32_t from = (ranks->rank + ranks->count - apart) % ranks->count;
        if (!pass_on(ranks, apart, given + out->starts[to], size_of(out, to), taken + in->starts[from],
                     size_of(in, from)))
            status = tsr_fail(error, TSR_ERROR_FORMAT, "rank %u sent it a damaged message", from);
    }
    return tsr_ranks_combine(ranks, status, NULL, 0, NULL, error);
}

void tsr_parcels_free(tsr_parcels *parcels)
{
    tsr_block_free(&parcels->block);
    tsr_free(parcels->starts);
    parcels->starts = NULL;
}
