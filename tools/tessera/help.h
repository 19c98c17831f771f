/* Help, on stdout. */
#ifndef TSR_TOOLS_HELP_H
#define TSR_TOOLS_HELP_H

#include "tools/tessera/commands.h"

/* `in_job` is true for tessera-mpi. */
void print_overview(bool in_job);
void print_command_help(const command *chosen, bool in_job);

#endif
