/* What the mains of `tessera` and `tessera-mpi` have in common. They call these in their order. */
#ifndef TSR_TOOLS_PROGRAM_H
#define TSR_TOOLS_PROGRAM_H

#include "tools/tessera/commands.h"

typedef enum request_kind { WANTS_RUN, WANTS_HELP, WANTS_VERSION } request_kind;

typedef struct request {
    request_kind kind;
    const command *chosen; /* NULL for the version, and for help without a topic */
    settings asked;
} request;

/* Reads main's arguments, and prepares the process for them. Call it before any thread starts. `in_job` is true for
 * tessera-mpi, which then fills in `asked.job`. */
tsr_status read_request(int argc, char **argv, bool in_job, request *wanted, tsr_error *error);

/* Takes the status so far, and refuses a request that the job, or the lack of one, does not suit. Collective. */
tsr_status accept_request(request *wanted, tsr_status status, tsr_error *error);

/* Likewise; and does what is wanted. Collective. */
tsr_status carry_out(const request *wanted, tsr_status status, tsr_error *error);

/* Gives the exit status, unless it has to end the process with it. */
int end_program(tsr_status status);

#endif
