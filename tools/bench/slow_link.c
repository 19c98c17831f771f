/* A message is copied when it is sent, and can be received once it, and all before it, would have got through. */
#include "tools/bench/slow_link.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/maths.h"
#include "tools/bench/require.h"

#include <pthread.h>
#include <string.h>

/* A message, or a receive that waits for the one with the same tag and number. */
typedef struct request {
    struct request *next;
    uint32_t tag, number;
    void *data;
    size_t bytes;
    int64_t due_ns;
} request;

typedef struct port {
    struct port *peer;
    tsr_transport_desc transport;
    double bytes_per_second;
    int64_t free_ns;
    uint32_t sent[TSR_MAX_TAG + 1], posted[TSR_MAX_TAG + 1];
    pthread_mutex_t lock; /* of the inbox */
    request *inbox;
    rank_body *body;
    void *context;
} port;

static uint64_t send_copy(void *context, uint32_t to, uint32_t tag, const void *data, size_t bytes)
{
    (void)to;
    port *self = context;
    const int64_t now_ns = tsr_now_ns();
    self->free_ns = TSR_MAX(self->free_ns, now_ns) + (int64_t)(1e9 * (double)bytes / self->bytes_per_second);
    request *message = require_memory(sizeof *message + bytes, 1);
    *message = (request){NULL, tag, self->sent[tag]++, memcpy(message + 1, data, bytes), bytes, self->free_ns};
    pthread_mutex_lock(&self->peer->lock);
    message->next = self->peer->inbox, self->peer->inbox = message;
    pthread_mutex_unlock(&self->peer->lock);
    return 0;
}

static uint64_t receive(void *context, uint32_t from, uint32_t tag, void *data, size_t room_bytes)
{
    (void)from;
    port *self = context;
    request *wanted = require_memory(1, sizeof *wanted);
    *wanted = (request){.tag = tag, .number = self->posted[tag]++, .data = data, .bytes = room_bytes};
    return (uintptr_t)wanted;
}

static bool test(void *context, uint64_t ticket, size_t *bytes)
{
    port *self = context;
    request *wanted = (request *)(uintptr_t)ticket, **link = &self->inbox; // NOLINT(performance-no-int-to-ptr)
    if (!wanted)
        return true;
    pthread_mutex_lock(&self->lock);
    while (*link && ((*link)->tag != wanted->tag || (*link)->number != wanted->number))
        link = &(*link)->next;
    request *message = *link && (*link)->due_ns <= tsr_now_ns() ? *link : NULL;
    if (message)
        *link = message->next;
    pthread_mutex_unlock(&self->lock);
    if (!message)
        return false;
    REQUIRE(message->bytes <= wanted->bytes, "a message is larger than its room");
    memcpy(wanted->data, message->data, *bytes = message->bytes);
    tsr_free(message);
    tsr_free(wanted);
    return true;
}

static void *run_rank(void *context)
{
    port *self = context;
    tsr_error error;
    tsr_ranks *ranks;
    REQUIRE_OK(tsr_ranks_create(&self->transport, &ranks, &error));
    self->body(ranks, self->context);
    tsr_ranks_destroy(ranks);
    return NULL;
}

void run_over_slow_link(double bytes_per_second, rank_body *body, void *context)
{
    port *ports = require_memory(2, sizeof *ports);
    for (uint32_t rank = 0; rank < 2; rank++) {
        port *self = &ports[rank];
        self->transport = (tsr_transport_desc){TSR_DESC(tsr_transport_desc), rank,        2, self, .send = send_copy,
                                               .receive = receive,           .test = test};
        self->peer = &ports[!rank], self->bytes_per_second = bytes_per_second;
        self->body = body, self->context = context;
        pthread_mutex_init(&self->lock, NULL);
    }
    pthread_t other;
    REQUIRE(pthread_create(&other, NULL, run_rank, &ports[1]) == 0, "could not start a thread");
    run_rank(&ports[0]);
    pthread_join(other, NULL);
    tsr_free(ports);
}
