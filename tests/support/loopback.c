/* One list of requests, under one lock. A receive takes the oldest send that matches. */
#include "tests/support/loopback.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct request {
    struct request *next;
    uint32_t from, to, tag;
    void *data;
    size_t bytes;
    bool is_send, is_done;
} request;

typedef struct network {
    loopback job;
    pthread_mutex_t lock;
    request *unmatched; /* the oldest first */
    long open_count;
} network;

typedef struct port {
    network *shared;
    uint32_t rank;
    pthread_t thread;
} port;

void give_up(const char *file, int line, const char *text, const char *message)
{
    fprintf(stderr, "%s:%d: failed: %s %s\n", file, line, text, message);
    abort();
}

static void deliver(request *send, request *receive)
{
    require(send->bytes <= receive->bytes);
    memcpy(receive->data, send->data, receive->bytes = send->bytes);
    send->is_done = receive->is_done = true;
}

static uint64_t start(port *self, request wanted)
{
    require(pthread_equal(self->thread, pthread_self()));
    require(wanted.tag <= TSR_MAX_TAG && wanted.from != wanted.to);
    request *own = malloc(sizeof *own), **link = &self->shared->unmatched;
    require(own);
    *own = wanted;
    pthread_mutex_lock(&self->shared->lock);
    self->shared->open_count++;
    while (*link && ((*link)->is_send == own->is_send || (*link)->from != own->from || (*link)->to != own->to ||
                     (*link)->tag != own->tag))
        link = &(*link)->next;
    request *other = *link;
    *link = other ? other->next : own;
    if (other)
        deliver(own->is_send ? own : other, own->is_send ? other : own);
    pthread_mutex_unlock(&self->shared->lock);
    return (uintptr_t)own;
}

static uint64_t send_copy(void *context, uint32_t to, uint32_t tag, const void *data, size_t bytes)
{
    port *self = context;
    const loopback *job = &self->shared->job;
    void *copy = malloc(bytes + 1);
    require(copy);
    memcpy(copy, data, bytes);
    if (job->meddle)
        job->meddle(job->context, self->rank, tag, copy, &bytes);
    return start(self,
                 (request){.from = self->rank, .to = to, .tag = tag, .data = copy, .bytes = bytes, .is_send = true});
}

static uint64_t receive(void *context, uint32_t from, uint32_t tag, void *data, size_t room_bytes)
{
    port *self = context;
    return start(self, (request){.from = from, .to = self->rank, .tag = tag, .data = data, .bytes = room_bytes});
}

static bool test(void *context, uint64_t ticket, size_t *bytes)
{
    port *self = context;
    request *own = (request *)(uintptr_t)ticket; // NOLINT(performance-no-int-to-ptr)
    require(pthread_equal(self->thread, pthread_self()));
    pthread_mutex_lock(&self->shared->lock);
    const bool is_done = own->is_done;
    self->shared->open_count -= is_done;
    pthread_mutex_unlock(&self->shared->lock);
    if (!is_done)
        return false;
    *bytes = own->bytes;
    if (own->is_send)
        free(own->data);
    free(own);
    return true;
}

static double stated_speed(const loopback *job)
{
    return job->bytes_per_second == 0 ? 1e15 : job->bytes_per_second < 0 ? 0 : job->bytes_per_second;
}

static void *run_rank(void *context)
{
    port *self = context;
    const loopback *job = &self->shared->job;
    member own = {.rank = self->rank, .rank_count = job->rank_count, .context = job->context};
    const tsr_transport_desc transport = {TSR_DESC(tsr_transport_desc),
                                          self->rank,
                                          job->rank_count,
                                          self,
                                          .send = send_copy,
                                          .receive = receive,
                                          .test = test,
                                          .bytes_per_second = stated_speed(job)};
    self->thread = pthread_self();
    require_ok(tsr_ranks_create(&transport, &own.ranks, &error));
    job->body(&own);
    tsr_ranks_destroy(own.ranks);
    return NULL;
}

void run_ranks(loopback job)
{
    enum { MOST_RANKS = 64 };
    network shared = {.job = job, .lock = PTHREAD_MUTEX_INITIALIZER};
    port ports[MOST_RANKS];
    pthread_t threads[MOST_RANKS];
    require(job.rank_count <= MOST_RANKS);
    for (uint32_t rank = 0; rank < job.rank_count; rank++) {
        ports[rank] = (port){.shared = &shared, .rank = rank};
        require(pthread_create(&threads[rank], NULL, run_rank, &ports[rank]) == 0);
    }
    for (uint32_t rank = 0; rank < job.rank_count; rank++)
        pthread_join(threads[rank], NULL);
    assert_int_equal(shared.open_count, 0);
}
