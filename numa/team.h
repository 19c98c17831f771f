/* A team of pinned workers, and the jobs that they share. Frames and parallel loops are both jobs. */
#ifndef TSR_NUMA_TEAM_H
#define TSR_NUMA_TEAM_H

#include "numa/layout.h"

typedef struct tsr_team tsr_team;

typedef struct tsr_job {
    /* Does all that this worker can do for the job now, and never waits. Each worker calls it once, unless the job has
     * ended by then; so whoever makes more work possible must also see that it gets done. */
    void (*work)(struct tsr_job *job, uint32_t worker);
    uint32_t slot; /* the team's */
} tsr_job;

/* Reads the desc's `topology` and `cpus`, and what tsr_layout_plan reads. */
tsr_status tsr_team_create(const tsr_runtime_desc *desc, tsr_team **team, tsr_error *error);

/* All jobs must have ended. Accepts NULL, and a team that was inherited through fork. */
void tsr_team_destroy(tsr_team *team);

/* A runtime starts with a pointer to its team, so that the folders below runtime/ reach the workers. Fails for NULL,
 * in a callback, and as tsr_team_check does. */
tsr_status tsr_team_of(const tsr_runtime *runtime, tsr_team **team, tsr_error *error);

/* Fails in a forked child, which has the team but none of its threads. `error` may be NULL. */
tsr_status tsr_team_check(const tsr_team *team, tsr_error *error);

/* If the machine is not this one, the layout's policies are empty, and its threads unbound whatever it says. */
const tsr_layout *tsr_team_layout(const tsr_team *team);
const tsr_machine *tsr_team_machine(const tsr_team *team);

/* The desc's `topology`, or NULL. */
const char *tsr_team_topology(const tsr_team *team);

/* Asks the kernel whether the worker may run on exactly the CPUs of its seat. */
bool tsr_team_is_bound(const tsr_team *team, uint32_t worker);

/* The errno value with which the kernel refused to bind a worker, or 0. */
int tsr_team_binding_refusal(const tsr_team *team);

/* Offers a job to all workers, which take the oldest first. Not from a worker. */
void tsr_team_begin(tsr_team *team, tsr_job *job);

/* Has each worker call a job that has not ended once more. Any thread. */
void tsr_team_renew(tsr_team *team, tsr_job *job);

/* Withdraws the offer. Any thread, once. */
void tsr_team_end(tsr_team *team, tsr_job *job);

/* Waits until no worker is inside an ended job, whose memory may then be reused. Not from a worker. */
void tsr_team_drain(tsr_team *team, const tsr_job *job);

/* The one way to run in parallel: calls `body` for each index below `count`, in about that order, and sleeps until all
 * have returned. `worker` is below the layout's worker_count, and no two calls of one loop run with the same at once.
 * Not from a worker. Bodies should not call malloc, which reserves 64 MB of address space in each thread. */
typedef void tsr_loop_body(void *context, size_t index, uint32_t worker);
void tsr_parallel_for(tsr_team *team, size_t count, tsr_loop_body *body, void *context);

/* The same, with one call on each worker; `index` is the worker too. */
void tsr_parallel_each(tsr_team *team, tsr_loop_body *body, void *context);

/* The same, for a caller that takes part. So the loop goes on while all workers are busy with earlier jobs. */
typedef void tsr_along_body(void *context, size_t index);
void tsr_parallel_along(tsr_team *team, size_t count, tsr_along_body *body, void *context);

#endif
