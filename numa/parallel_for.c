/* Parallel loops, as jobs of the team. */
#include "numa/team.h"

#include "base/signal.h"

typedef struct loop {
    tsr_job job;
    tsr_loop_body *body;
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_size_t finished; /* each addition publishes a worker's results to the one that completes the count */
    tsr_signal done;
} loop;

static void finish(loop *self, size_t count)
{
    if (count && atomic_fetch_add(&self->finished, count) + count == self->count)
        tsr_signal_raise(&self->done);
}

static void work_on_any(tsr_job *job, uint32_t worker)
{
    loop *self = (loop *)job;
    size_t mine = 0;
    for (size_t index; (index = atomic_fetch_add_explicit(&self->next, 1, memory_order_relaxed)) < self->count; mine++)
        self->body(self->context, index, worker);
    finish(self, mine);
}

static void work_on_own(tsr_job *job, uint32_t worker)
{
    loop *self = (loop *)job;
    self->body(self->context, worker, worker);
    finish(self, 1);
}

static void run(tsr_team *team, loop *self, bool takes_part)
{
    tsr_team_begin(team, &self->job);
    if (takes_part)
        work_on_any(&self->job, 0);
    tsr_signal_wait(&self->done, 0, 0, TSR_NO_DEADLINE);
    tsr_team_end(team, &self->job);
    tsr_team_drain(team, &self->job);
}

void tsr_parallel_for(tsr_team *team, size_t count, tsr_loop_body *body, void *context)
{
    if (count)
        run(team, &(loop){.job.work = work_on_any, .body = body, .context = context, .count = count}, false);
}

void tsr_parallel_each(tsr_team *team, tsr_loop_body *body, void *context)
{
    const size_t count = tsr_team_layout(team)->worker_count;
    run(team, &(loop){.job.work = work_on_own, .body = body, .context = context, .count = count}, false);
}

typedef struct along {
    tsr_along_body *body;
    void *context;
} along;

static void call_along(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const along *self = context;
    self->body(self->context, index);
}

/* The caller stands in for a lone worker, whose CPU it may well share. */
void tsr_parallel_along(tsr_team *team, size_t count, tsr_along_body *body, void *context)
{
    loop self = {.job.work = work_on_any, .body = call_along, .context = &(along){body, context}, .count = count};
    if (count > 1 && tsr_team_layout(team)->worker_count > 1)
        run(team, &self, true);
    else
        work_on_any(&self.job, 0);
}
