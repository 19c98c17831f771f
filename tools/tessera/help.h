/* Help, on stdout. */
#ifndef TSR_TOOLS_HELP_H
#define TSR_TOOLS_HELP_H

#include "tools/tessera/commands.h"

void print_overview(void);
void print_command_help(const command *chosen);

#endif
