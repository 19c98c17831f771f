/* The ranks' life, and how their thread waits. */
#include "ranks/ranks.h"

#include "base/alloc.h"
#include "base/callback.h"
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"

#include <sched.h>

enum { SPIN_NS = 20000, YIELD_NS = 2000000, NAP_NS = 100000 };

static tsr_status check_transport(const tsr_transport_desc *desc, tsr_error *error)
{
    if (!desc->send || !desc->receive || !desc->test)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a transport needs send, receive and test");
    if (desc->rank_count > TSR_MAX_RANKS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "there are %u ranks; the limit is %d", desc->rank_count, TSR_MAX_RANKS);
    if (desc->rank >= desc->rank_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no rank %u among %u", desc->rank, desc->rank_count);
    return TSR_OK;
}

static void init(tsr_ranks *self, const tsr_transport_desc *transport)
{
    atomic_init(&self->references, 1);
    self->transport = *transport, self->rank = transport->rank, self->count = transport->rank_count;
    self->thread = pthread_self();
}

/* On the stack, and in a function of its own, since a ballot is large. */
__attribute__((noinline)) static tsr_status tell_of_failure(const tsr_transport_desc *transport, tsr_status status,
                                                            tsr_error *error)
{
    tsr_ranks stand_in = {0};
    init(&stand_in, transport);
    return tsr_ranks_combine(&stand_in, status, NULL, 0, NULL, error);
}

static tsr_status create(const tsr_transport_desc *transport, tsr_ranks **ranks, tsr_error *error)
{
    TSR_TRY(check_transport(transport, error));
    if (!(*ranks = tsr_alloc(1, sizeof **ranks, error)))
        return tell_of_failure(transport, TSR_ERROR_MEMORY, error);
    init(*ranks, transport);
    return tsr_ranks_find_link(*ranks, error);
}

tsr_status tsr_ranks_create(const tsr_transport_desc *desc, tsr_ranks **ranks, tsr_error *error)
{
    TSR_REQUIRE(ranks, error);
    *ranks = NULL;
    tsr_transport_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_transport_desc, &ours, desc, error));
    const tsr_status status = create(&ours, ranks, error);
    if (status) {
        tsr_free(*ranks);
        *ranks = NULL;
        if (ours.destroy)
            ours.destroy(ours.context);
    }
    return status;
}

void tsr_ranks_destroy(tsr_ranks *ranks)
{
    if (!ranks)
        return;
    for (int64_t idle_since_ns = 0; ranks->errands;)
        tsr_ranks_pause(ranks, &idle_since_ns);
    if (ranks->transport.destroy)
        ranks->transport.destroy(ranks->transport.context);
    ranks->is_destroyed = true;
    tsr_ranks_release(ranks);
}

tsr_ranks *tsr_ranks_retain(tsr_ranks *ranks)
{
    if (ranks)
        atomic_fetch_add_explicit(&ranks->references, 1, memory_order_relaxed);
    return ranks;
}

void tsr_ranks_release(tsr_ranks *ranks)
{
    /* Each release publishes its thread's use of the ranks to the last one. */
    if (ranks && atomic_fetch_sub_explicit(&ranks->references, 1, memory_order_acq_rel) == 1)
        tsr_free(ranks);
}

tsr_status tsr_ranks_check(const tsr_ranks *ranks, tsr_error *error)
{
    const char *fault = !ranks                       ? "the ranks are NULL"
                        : !tsr_ranks_are_ours(ranks) ? "only the thread that created the ranks may make this call"
                        : ranks->is_destroyed        ? "the ranks have been destroyed"
                                                     : NULL;
    return fault ? tsr_fail(error, TSR_ERROR_ARGUMENT, "%s", fault) : tsr_refuse_in_callback("use ranks", error);
}

void tsr_ranks_add_errand(tsr_ranks *ranks, tsr_errand *errand)
{
    tsr_errand **link = &ranks->errands;
    while (*link)
        link = &(*link)->next;
    errand->next = NULL, *link = errand;
}

void tsr_ranks_remove_errand(tsr_ranks *ranks, tsr_errand *errand)
{
    tsr_errand **link = &ranks->errands;
    while (*link != errand)
        link = &(*link)->next;
    *link = errand->next;
}

bool tsr_ranks_run_errands(tsr_ranks *ranks)
{
    bool got_on = false;
    for (tsr_errand *errand = ranks->errands, *next; errand; errand = next) {
        next = errand->next;
        got_on |= errand->advance(errand);
    }
    return got_on;
}

void tsr_ranks_pause(tsr_ranks *ranks, int64_t *idle_since_ns)
{
    if (tsr_ranks_run_errands(ranks) || !*idle_since_ns) {
        *idle_since_ns = tsr_now_ns();
        return;
    }
    const int64_t idle_ns = tsr_now_ns() - *idle_since_ns;
    if (idle_ns > YIELD_NS)
        nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
    else if (idle_ns > SPIN_NS)
        sched_yield();
}

size_t tsr_ranks_await(tsr_ranks *ranks, uint64_t ticket)
{
    size_t bytes = 0;
    for (int64_t idle_since_ns = 0; !ranks->transport.test(ranks->transport.context, ticket, &bytes);)
        tsr_ranks_pause(ranks, &idle_since_ns);
    return bytes;
}
