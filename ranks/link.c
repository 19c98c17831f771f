/* Measures the link between ranks. Each in the first half bounces a message off one in the second, which is on another
 * node if any is. All pairs do so at once, and so share the network as they will in a frame. */
#include "base/alloc.h"
#include "base/clock.h"
#include "base/error.h"
#include "base/maths.h"
#include "ranks/ranks.h"

enum {
    MESSAGE_BYTES = 262144, /* a packet of colours and keys */
    BOUNCES = 5,            /* the quickest counts; the first may have to connect */
};

static void move(tsr_ranks *ranks, bool sends, uint32_t peer, void *message)
{
    const tsr_transport_desc *link = &ranks->transport;
    tsr_ranks_await(ranks, sends ? link->send(link->context, peer, TSR_TAG_TRADE, message, MESSAGE_BYTES)
                                 : link->receive(link->context, peer, TSR_TAG_TRADE, message, MESSAGE_BYTES));
}

/* Infinite for a rank that times nothing. */
static double bounce(tsr_ranks *ranks, void *message)
{
    const uint32_t apart = (ranks->count + 1) / 2;
    const bool serves = ranks->rank < apart;
    const uint32_t peer = serves ? ranks->rank + apart : ranks->rank - apart;
    int64_t least_ns = INT64_MAX;
    if (peer == ranks->count)
        return INFINITY;
    for (int turn = 0; turn < BOUNCES; turn++) {
        const int64_t begin_ns = tsr_now_ns();
        move(ranks, serves, peer, message);
        move(ranks, !serves, peer, message);
        const int64_t taken_ns = tsr_now_ns() - begin_ns + 1;
        least_ns = TSR_MIN(least_ns, taken_ns);
    }
    return serves ? 2e9 * MESSAGE_BYTES / (double)least_ns : INFINITY;
}

tsr_status tsr_ranks_find_link(tsr_ranks *ranks, tsr_error *error)
{
    double *speed = &ranks->link_bytes_per_second;
    tsr_status status = TSR_OK;
    void *message = NULL;
    *speed = ranks->transport.bytes_per_second;
    if (!(*speed >= 0 && isfinite(*speed)))
        status = tsr_fail(error, TSR_ERROR_ARGUMENT, "a transport's bytes_per_second must be finite, and not negative");
    else if (*speed == 0 && !(message = tsr_alloc(MESSAGE_BYTES, 1, error)))
        status = TSR_ERROR_MEMORY;
    status = tsr_ranks_combine(ranks, status, speed, sizeof *speed, tsr_combine_greatest, error);
    if (!status && *speed == 0 && ranks->count > 1) {
        *speed = bounce(ranks, message);
        status = tsr_ranks_combine(ranks, status, speed, sizeof *speed, tsr_combine_least, error);
    }
    tsr_free(message);
    return status;
}
