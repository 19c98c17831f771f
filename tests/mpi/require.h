/* Checks for a rank under mpirun. Each ends the job. */
#ifndef TSR_TESTS_MPI_REQUIRE_H
#define TSR_TESTS_MPI_REQUIRE_H

#include <stdio.h>
#include <stdlib.h>
#include <tessera/mpi.h>

#define require(condition, ...)                                                                                        \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            fprintf(stderr, "%s:%d: %s: ", __FILE__, __LINE__, #condition), fprintf(stderr, __VA_ARGS__);              \
            fputc('\n', stderr), _Exit(EXIT_FAILURE);                                                                  \
        }                                                                                                              \
    } while (0)

/* `call` may pass &error, which this declares. */
#define require_ok(call)                                                                                               \
    do {                                                                                                               \
        tsr_error error = {0};                                                                                         \
        require((call) == TSR_OK, "%s", error.message);                                                                \
    } while (0)

/* Starts MPI, and gives the ranks of all of the job. */
static inline tsr_ranks *join_world(tsr_ranks_info *info)
{
    tsr_ranks *ranks = NULL;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &(int){0});
    require_ok(tsr_mpi_ranks_create(MPI_COMM_WORLD, &ranks, &error));
    *info = (tsr_ranks_info){TSR_DESC(tsr_ranks_info)};
    require_ok(tsr_ranks_get_info(ranks, info, &error));
    return ranks;
}

#endif
