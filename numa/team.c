/* Worker threads: their binding, their sleep, and how they find jobs without a lock. */
#include "numa/team.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "base/maths.h"
#include "base/signal.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    SLOTS = 16,
    STACK_BYTES = 1 << 20,
    SPIN_NS = 250000, /* bridges the gap between two frames of an animation */
    MOST_CPUS = 8192, /* Linux's own limit */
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
    pthread_mutex_t beginning; /* orders the threads that begin jobs; workers never take it */

    tsr_signal job_ended;
    _Alignas(TSR_CACHE_LINE) tsr_signal job_begun;
    atomic_bool stopping;
    _Atomic uint64_t last_ticket; /* jobs are numbered from 1 */
    slot slots[SLOTS];
};

typedef struct cpu_mask {
    cpu_set_t sets[MOST_CPUS / CPU_SETSIZE];
} cpu_mask;

static cpu_mask mask_of(const tsr_team *team, uint32_t number)
{
    cpu_mask mask = {0};
    for (const tsr_cpu *cpu = team->machine.cpus; cpu < team->machine.cpus + team->machine.cpu_count; cpu++)
        if (tsr_seat_allows(&team->layout, &team->layout.seats[number], cpu))
            CPU_SET_S(cpu->number, sizeof mask, mask.sets);
    return mask;
}

/* A refusal leaves the worker where its creator may run. */
static void bind_worker(tsr_team *team, uint32_t number)
{
    const cpu_mask mask = mask_of(team, number);
    const int refusal = pthread_setaffinity_np(team->workers[number].thread, sizeof mask, mask.sets);
    team->binding_refusal = refusal ? refusal : team->binding_refusal;
}

bool tsr_team_is_bound(const tsr_team *team, uint32_t number)
{
    const cpu_mask planned = mask_of(team, number);
    cpu_mask real = {0};
    return team->machine.is_this_machine && team->layout.binding != TSR_BOUND_NOWHERE && !team->binding_refusal &&
           !pthread_getaffinity_np(team->workers[number].thread, sizeof real, real.sets) &&
           CPU_EQUAL_S(sizeof real, real.sets, planned.sets);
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
    const uint32_t number = (uint32_t)(self - team->workers);
    char name[24];
    snprintf(name, sizeof name, "tsr-work-%u", number);
    pthread_setname_np(pthread_self(), name);
    tsr_fp_mode_enter();
    for (uint64_t done = 0;;) {
        const uint32_t seen = tsr_signal_read(&team->job_begun);
        if (atomic_load(&team->stopping))
            return NULL;
        for (const uint64_t newest = atomic_load(&team->last_ticket); done < newest;)
            done = visit_next_job(self, done, newest);
        tsr_signal_wait(&team->job_begun, seen, team->layout.may_spin ? SPIN_NS : 0, TSR_NO_DEADLINE);
    }
}

/* Workers start with asynchronous signals blocked, so that those reach the host's own threads. */
static tsr_status start_workers(tsr_team *team, tsr_error *error)
{
    sigset_t blocked, hosts;
    sigfillset(&blocked);
    const int synchronous[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPROF};
    for (size_t i = 0; i < TSR_COUNT(synchronous); i++)
        sigdelset(&blocked, synchronous[i]);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_sigmask(SIG_BLOCK, &blocked, &hosts);
    int refusal = 0;
    while (team->started < team->layout.worker_count && !refusal) {
        worker *next = &team->workers[team->started];
        next->team = team;
        refusal = pthread_create(&next->thread, &attributes, run_worker, next);
        if (!refusal && team->machine.is_this_machine)
            bind_worker(team, team->started);
        team->started += !refusal;
    }
    pthread_sigmask(SIG_SETMASK, &hosts, NULL);
    pthread_attr_destroy(&attributes);
    if (refusal)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot start thread %u of %u: %s", team->started + 1,
                        team->layout.worker_count, tsr_errno_text(refusal));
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
    return team->workers ? start_workers(team, error) : TSR_ERROR_MEMORY;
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

static uint32_t wait_for_free_slot(tsr_team *team)
{
    for (;;) {
        const uint32_t seen = tsr_signal_read(&team->job_ended);
        for (uint32_t i = 0; i < SLOTS; i++)
            if (!atomic_load(&team->slots[i].job))
                return i;
        tsr_signal_wait(&team->job_ended, seen, 0, TSR_NO_DEADLINE);
    }
}

void tsr_team_begin(tsr_team *team, tsr_job *job)
{
    pthread_mutex_lock(&team->beginning);
    job->slot = wait_for_free_slot(team);
    /* In this order: a worker that sees the job sees its ticket, and one that sees last_ticket sees both. */
    const uint64_t ticket = atomic_load(&team->last_ticket) + 1;
    atomic_store(&team->slots[job->slot].ticket, ticket);
    atomic_store(&team->slots[job->slot].job, job);
    atomic_store(&team->last_ticket, ticket);
    pthread_mutex_unlock(&team->beginning);
    tsr_signal_raise(&team->job_begun);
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
