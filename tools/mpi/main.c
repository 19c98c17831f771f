/* tessera-mpi: the command, as one rank of an MPI job. */
#include "base/error.h"
#include "tools/mpi/node.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/program.h"
#include "tools/tessera/signals.h"

#include <stdlib.h>

/* Returns whether MPI lets the process have other threads. */
static bool start_mpi(job *ours)
{
    /* Open MPI's mpirun gives each rank a terminal for stdout. Without mpirun, it would start a daemon for nothing. */
    ours->relays_stdout = getenv("OMPI_COMM_WORLD_SIZE") != NULL; // NOLINT(concurrency-mt-unsafe)
    setenv("OMPI_MCA_ess_singleton_isolated", "1", false);        // NOLINT(concurrency-mt-unsafe)
    int level = MPI_THREAD_SINGLE, rank = 0, count = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    ours->rank = (uint32_t)rank, ours->rank_count = (uint32_t)count;
    return level >= MPI_THREAD_FUNNELED;
}

/* Takes the status so far. */
static tsr_status run_as_rank(request *wanted, tsr_status status, tsr_error *error)
{
    char *cpus = NULL;
    TSR_TRY(tsr_mpi_ranks_create(MPI_COMM_WORLD, &wanted->asked.job.ranks, error));
    status = accept_request(wanted, status, error);
    if (!status && wanted->kind == WANTS_RUN)
        status = share_node(&wanted->asked, &cpus, error);
    status = carry_out(wanted, status, error);
    tsr_ranks_destroy(wanted->asked.job.ranks);
    free(cpus);
    return status;
}

int main(int argc, char **argv)
{
    request wanted;
    tsr_error error = {0};
    tsr_status status = read_request(argc, argv, true, &wanted, &error);
    const job *ours = &wanted.asked.job;
    if (!start_mpi(&wanted.asked.job))
        status = tsr_fail(&error, TSR_ERROR_UNSUPPORTED, "this MPI lacks MPI_THREAD_FUNNELED");
    speak_as_rank(ours->rank);
    if (ours->rank_count > 1)
        linger_when_interrupted(ours->rank == 0);
    install_signal_handlers();

    status = run_as_rank(&wanted, status, &error);
    if (status)
        print_failure(&error);
    /* A launcher ends all ranks once one has failed, which must not be before the root has said why. */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return end_program(status);
}
