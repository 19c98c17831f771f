/* Rank r's children are r + 1, r + 2, r + 4 and so on, below its lowest set bit. */
#include "ranks/ballot.h"

#include "base/error.h"

#include <string.h>

static size_t size_of(const tsr_vote *vote)
{
    return offsetof(tsr_vote, data) + vote->bytes;
}

static uint32_t child_of(const tsr_ballot *self, uint32_t index)
{
    return self->transport->rank + (1U << index);
}

static void send_own(tsr_ballot *self, uint32_t to)
{
    self->tickets[self->ticket_count++] =
        self->transport->send(self->transport->context, to, self->tag, &self->own, size_of(&self->own));
}

static void receive_other(tsr_ballot *self, uint32_t from)
{
    self->tickets[self->ticket_count++] =
        self->transport->receive(self->transport->context, from, self->tag, &self->other, sizeof self->other);
}

void tsr_ballot_begin(tsr_ballot *ballot, const tsr_transport_desc *transport, uint32_t tag, tsr_combiner *combine)
{
    ballot->transport = transport, ballot->tag = tag, ballot->combine = combine;
    ballot->stage = TSR_COLLECTING, ballot->heard = ballot->child_count = ballot->ticket_count = 0;
    while (!(transport->rank >> ballot->child_count & 1) &&
           child_of(ballot, ballot->child_count) < transport->rank_count)
        ballot->child_count++;
    memset(&ballot->own, 0, offsetof(tsr_vote, data));
    if (ballot->child_count)
        receive_other(ballot, child_of(ballot, 0));
}

void tsr_ballot_cast(tsr_ballot *ballot, const void *value, size_t bytes, uint64_t total)
{
    ballot->own.bytes = (uint32_t)bytes, ballot->own.total = total;
    if (bytes)
        memcpy(ballot->own.data, value, bytes);
}

static void set_failure(tsr_vote *vote, uint32_t rank, tsr_status status, const char *message)
{
    vote->status = status, vote->failed_rank = rank, vote->failure_count = 1;
    vote->bytes = (uint32_t)strlen(message);
    memcpy(vote->data, message, vote->bytes);
}

void tsr_ballot_cast_failure(tsr_ballot *ballot, tsr_status status, const tsr_error *error)
{
    set_failure(&ballot->own, ballot->transport->rank, status, error ? error->message : "a call has failed");
}

static void check_other(tsr_ballot *self, uint32_t from)
{
    tsr_vote *vote = &self->other;
    if (self->received_bytes < offsetof(tsr_vote, data) || vote->bytes > TSR_BALLOT_BYTES ||
        self->received_bytes != size_of(vote) || vote->status > TSR_ERROR_CALLBACK)
        set_failure(vote, from, TSR_ERROR_FORMAT, "its message was damaged");
    else if (!vote->status && !self->own.status && (vote->total != self->own.total || vote->bytes != self->own.bytes))
        set_failure(vote, from, TSR_ERROR_ARGUMENT, "it has not made the same call as the others");
}

/* A rank that merely cancelled is no cause. */
static void count_other(tsr_ballot *self)
{
    tsr_vote *own = &self->own, *other = &self->other;
    const uint32_t failures = (own->status ? own->failure_count : 0) + (other->status ? other->failure_count : 0);
    if (other->status && (!own->status || (own->status == TSR_ERROR_CANCELLED && other->status != own->status)))
        memcpy(own, other, size_of(other));
    else if (!own->status && own->bytes)
        self->combine(own->data, other->data, own->bytes);
    own->failure_count = failures;
}

static void announce(tsr_ballot *self)
{
    self->stage = TSR_ANNOUNCING;
    for (uint32_t index = self->child_count; index-- > 0;)
        send_own(self, child_of(self, index));
}

/* The latest ticket is tested first, and it is the only one that can be a receive. */
static bool requests_are_done(tsr_ballot *self)
{
    for (size_t bytes = 0; self->ticket_count; self->ticket_count--) {
        if (!self->transport->test(self->transport->context, self->tickets[self->ticket_count - 1], &bytes))
            return false;
        if (self->ticket_count == (self->stage == TSR_AWAITING_RESULT ? 2 : 1))
            self->received_bytes = bytes;
    }
    return true;
}

static void collect(tsr_ballot *self, uint32_t parent)
{
    if (self->heard < self->child_count) {
        check_other(self, child_of(self, self->heard++));
        count_other(self);
    }
    if (self->heard < self->child_count) {
        receive_other(self, child_of(self, self->heard));
    } else if (self->transport->rank) {
        self->stage = TSR_AWAITING_RESULT;
        send_own(self, parent);
        receive_other(self, parent);
    } else {
        announce(self);
    }
}

bool tsr_ballot_advance(tsr_ballot *ballot)
{
    const uint32_t parent = ballot->transport->rank & (ballot->transport->rank - 1);
    while (requests_are_done(ballot)) {
        if (ballot->stage == TSR_ANNOUNCING)
            return true;
        if (ballot->stage == TSR_COLLECTING) {
            collect(ballot, parent);
        } else {
            check_other(ballot, parent);
            memcpy(&ballot->own, &ballot->other, size_of(&ballot->other));
            announce(ballot);
        }
    }
    return false;
}

tsr_status tsr_ballot_result(const tsr_ballot *ballot, tsr_error *error)
{
    const tsr_vote *vote = &ballot->own;
    if (!vote->status)
        return TSR_OK;
    if (vote->failure_count == ballot->transport->rank_count)
        return tsr_fail(error, (tsr_status)vote->status, "%.*s", (int)vote->bytes, vote->data);
    return tsr_fail(error, (tsr_status)vote->status, "rank %u: %.*s", vote->failed_rank, (int)vote->bytes, vote->data);
}
