/* From the words after a command's name to its settings. */
#ifndef TSR_TOOLS_ARGUMENTS_H
#define TSR_TOOLS_ARGUMENTS_H

#include "tools/tessera/commands.h"

/* `words` ends with NULL. The files are moved to its front, where `asked` points to them. Parsing stops at --help. */
tsr_status parse_arguments(const command *chosen, char **words, settings *asked, tsr_error *error);

#endif
