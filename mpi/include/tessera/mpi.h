/* libtessera_mpi: ranks over MPI. Everything else is in <tessera/ranks.h>. */
#ifndef TESSERA_MPI_H
#define TESSERA_MPI_H

#include <mpi.h>
#include <tessera/tessera.h>

/* Makes ranks of a duplicate of the communicator, so their messages never meet the application's. It neither
 * initialises nor finalises MPI, so destroy the ranks before MPI_Finalize. Tessera calls MPI on this thread alone, and
 * MPI_THREAD_FUNNELED is enough. The caller owns the ranks. Collective. */
TSR_API tsr_status tsr_mpi_ranks_create(MPI_Comm communicator, tsr_ranks **ranks, tsr_error *error);

#endif
