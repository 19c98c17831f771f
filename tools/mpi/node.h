/* How the ranks on one node share its CPUs. */
#ifndef TSR_TOOLS_MPI_NODE_H
#define TSR_TOOLS_MPI_NODE_H

#include "tools/tessera/settings.h"

#include <tessera/mpi.h>

/* Ranks that were given the same CPUs divide them: this sets `asked->cpus` to a text that the caller frees, or where
 * CPUs are too few, `asked->threads`. It warns if the launcher has left cores idle. Every rank calls it, and it may
 * fail on one alone. */
tsr_status share_node(settings *asked, char **cpus, tsr_error *error);

#endif
