/* A parallel loop, as a job of the team. */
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

static void work(tsr_job *job, uint32_t worker)
{
    loop *self = (loop *)job;
    size_t mine = 0;
    for (size_t index; (index = atomic_fetch_add_explicit(&self->next, 1, memory_order_relaxed)) < self->count; mine++)
        self->body(self->context, index, worker);
    if (mine && atomic_fetch_add(&self->finished, mine) + mine == self->count)
        tsr_signal_raise(&self->done);
}

void tsr_parallel_for(tsr_team *team, size_t count, tsr_loop_body *body, void *context)
{
    if (!count)
        return;
    loop self = {.job.work = work, .body = body, .context = context, .count = count};
    tsr_team_begin(team, &self.job);
    tsr_signal_wait(&self.done, 0, 0, TSR_NO_DEADLINE);
    tsr_team_end(team, &self.job);
    tsr_team_drain(team, &self.job);
}
