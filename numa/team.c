/* Worker threads: their sleep, and how they find jobs without a lock. */
#include "numa/team.h"

#include "base/alloc.h"
#include "base/callback.h"
#include "base/error.h"
#include "base/signal.h"
#include "numa/thread.h"

#include <sched.h>
#include <string.h>
#include <unistd.h>

enum {
    SLOTS = 24,
    SPIN_NS = 250000, /* bridges the gap between two frames of an animation */
};

typedef struct worker {
    /* The job that this worker is inside: a hazard pointer, read by tsr_team_drain. */
    _Alignas(TSR_CACHE_LINE) _Atomic(tsr_job *) inside;
    tsr_team *team;
    pthread_t thread;
} worker;

typedef struct slot {
    _Atomic(tsr_job *) job; /* NULL once the job has ended */
    _Atomic uint64_t ticket;
} slot;

struct tsr_team {
    char *topology;
    tsr_machine machine;
    tsr_layout layout;
    worker *workers;
    uint32_t started;
    int binding_refusal;
    pid_t process;
    pthread_mutex_t beginning; /* orders the threads that offer jobs; nobody waits while holding it */

    tsr_signal job_ended;
    _Alignas(TSR_CACHE_LINE) tsr_signal job_begun;
    atomic_bool stopping;
    _Atomic uint64_t last_ticket; /* jobs are numbered from 1 */
    slot slots[SLOTS];
};

bool tsr_team_is_bound(const tsr_team *team, uint32_t number)
{
    return !team->binding_refusal && tsr_thread_is_bound(team->workers[number].thread, &team->machine,
                                                         team->layout.binding, &team->layout.seats[number]);
}

/* Works on the oldest job after `done` and no later than `newest`, and returns its ticket. */
static uint64_t visit_next_job(worker *self, uint64_t done, uint64_t newest)
{
    tsr_team *team = self->team;
    slot *oldest = NULL;
    uint64_t ticket = newest;
    for (slot *each = team->slots; each < team->slots + SLOTS; each++) {
        const uint64_t its = atomic_load(&each->ticket);
        if (its > done && its <= ticket)
            oldest = each, ticket = its;
    }
    tsr_job *job = oldest ? atomic_load(&oldest->job) : NULL;
    if (job) {
        /* Either tsr_team_drain sees this store, or the load after it sees that the job has ended. */
        atomic_store(&self->inside, job);
        if (atomic_load(&oldest->job) == job && atomic_load(&oldest->ticket) == ticket)
            job->work(job, (uint32_t)(self - team->workers));
        atomic_store_explicit(&self->inside, NULL, memory_order_release);
    }
    return ticket;
}

static void *run_worker(void *argument)
{
    worker *self = argument;
    tsr_team *team = self->team;
    tsr_thread_enter("work", (uint32_t)(self - team->workers));
    for (uint64_t done = 0;;) {
        const uint32_t seen = tsr_signal_read(&team->job_begun);
        if (atomic_load(&team->stopping))
            return NULL;
        for (const uint64_t newest = atomic_load(&team->last_ticket); done < newest;)
            done = visit_next_job(self, done, newest);
        tsr_signal_wait(&team->job_begun, seen, team->layout.may_spin ? SPIN_NS : 0, TSR_NO_DEADLINE);
    }
}

static tsr_status start_workers(tsr_team *team, size_t stack_bytes, tsr_error *error)
{
    for (; team->started < team->layout.worker_count; team->started++) {
        worker *next = &team->workers[team->started];
        next->team = team;
        int refusal = tsr_thread_start(&next->thread, stack_bytes, run_worker, next);
        if (refusal)
            return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot start thread %u of %u: %s", team->started + 1,
                            team->layout.worker_count, tsr_errno_text(refusal));
        refusal =
            tsr_thread_bind(next->thread, &team->machine, team->layout.binding, &team->layout.seats[team->started]);
        team->binding_refusal = refusal ? refusal : team->binding_refusal;
    }
    return TSR_OK;
}

static tsr_status set_up(tsr_team *team, const tsr_runtime_desc *desc, tsr_error *error)
{
    team->process = getpid();
    pthread_mutex_init(&team->beginning, NULL);
    if (desc->topology) {
        if (!(team->topology = tsr_alloc(strlen(desc->topology) + 1, 1, error)))
            return TSR_ERROR_MEMORY;
        memcpy(team->topology, desc->topology, strlen(desc->topology) + 1);
    }
    TSR_TRY(tsr_machine_discover(&team->machine, &(tsr_machine_query){desc->topology, desc->cpus, false}, error));
    const bool here = team->machine.is_this_machine;
    TSR_TRY(tsr_layout_plan(&team->machine, desc, here ? (uint32_t)sched_getcpu() : 0, &team->layout, error));
    if (!here)
        tsr_layout_place_memory(&team->machine, &(tsr_runtime_desc){.placement = TSR_PLACEMENT_NONE}, &team->layout);
    team->workers = tsr_alloc(team->layout.worker_count, sizeof(worker), error);
    return team->workers ? start_workers(team, desc->renderer ? TSR_USUAL_STACK_BYTES : TSR_OWN_STACK_BYTES, error)
                         : TSR_ERROR_MEMORY;
}

tsr_status tsr_team_create(const tsr_runtime_desc *desc, tsr_team **team, tsr_error *error)
{
    *team = tsr_alloc(1, sizeof **team, error);
    const tsr_status status = *team ? set_up(*team, desc, error) : TSR_ERROR_MEMORY;
    if (status) {
        tsr_team_destroy(*team);
        *team = NULL;
    }
    return status;
}

void tsr_team_destroy(tsr_team *team)
{
    if (!team)
        return;
    if (!tsr_team_check(team, NULL)) {
        atomic_store(&team->stopping, true);
        tsr_signal_raise(&team->job_begun);
        for (uint32_t i = 0; i < team->started; i++)
            pthread_join(team->workers[i].thread, NULL);
        pthread_mutex_destroy(&team->beginning);
    }
    tsr_free(team->workers);
    tsr_layout_free(&team->layout);
    tsr_machine_free(&team->machine);
    tsr_free(team->topology);
    tsr_free(team);
}

tsr_status tsr_team_check(const tsr_team *team, tsr_error *error)
{
    if (team->process != getpid())
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "this runtime was inherited through fork(); create a new one");
    return TSR_OK;
}

tsr_status tsr_team_of(const tsr_runtime *runtime, tsr_team **team, tsr_error *error)
{
    if (!runtime)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the runtime is NULL");
    *team = *(tsr_team *const *)runtime;
    TSR_TRY(tsr_refuse_in_callback("use a runtime", error));
    return tsr_team_check(*team, error);
}

const tsr_layout *tsr_team_layout(const tsr_team *team)
{
    return &team->layout;
}

const tsr_machine *tsr_team_machine(const tsr_team *team)
{
    return &team->machine;
}

const char *tsr_team_topology(const tsr_team *team)
{
    return team->topology;
}

int tsr_team_binding_refusal(const tsr_team *team)
{
    return team->binding_refusal;
}

/* Gives the job the newest ticket, in its own slot or else in a free one. False if there is none. */
static bool offer(tsr_team *team, tsr_job *job, bool has_slot)
{
    pthread_mutex_lock(&team->beginning);
    uint32_t place = has_slot ? job->slot : 0;
    while (!has_slot && place < SLOTS && atomic_load(&team->slots[place].job))
        place++;
    if (place < SLOTS) {
        job->slot = place;
        /* In this order: a worker that sees the job sees its ticket, and one that sees last_ticket sees both. */
        const uint64_t ticket = atomic_load(&team->last_ticket) + 1;
        atomic_store(&team->slots[place].ticket, ticket);
        atomic_store(&team->slots[place].job, job);
        atomic_store(&team->last_ticket, ticket);
    }
    pthread_mutex_unlock(&team->beginning);
    if (place < SLOTS)
        tsr_signal_raise(&team->job_begun);
    return place < SLOTS;
}

void tsr_team_begin(tsr_team *team, tsr_job *job)
{
    for (uint32_t seen = tsr_signal_read(&team->job_ended); !offer(team, job, false);
         seen = tsr_signal_read(&team->job_ended))
        tsr_signal_wait(&team->job_ended, seen, 0, TSR_NO_DEADLINE);
}

void tsr_team_renew(tsr_team *team, tsr_job *job)
{
    offer(team, job, true);
}

void tsr_team_end(tsr_team *team, tsr_job *job)
{
    atomic_store(&team->slots[job->slot].job, NULL);
    tsr_signal_raise(&team->job_ended);
}

void tsr_team_drain(tsr_team *team, const tsr_job *job)
{
    /* A worker that is still inside has nothing left to do there, but may have lost its CPU to the caller. Sleep if
     * yielding does not help, as for a caller of real-time priority. */
    for (uint32_t i = 0; i < team->started; i++)
        for (int tries = 0; atomic_load(&team->workers[i].inside) == job; tries++)
            tries < 16 ? sched_yield() : usleep(20);
}
