/* The table of commands. */
#ifndef TSR_TOOLS_COMMANDS_H
#define TSR_TOOLS_COMMANDS_H

#include "tools/tessera/settings.h"

enum { MAX_EXAMPLES = 16 };

/* TSR_ERROR_ARGUMENT means wrong usage, here and in all that a command calls. */
typedef tsr_status command_function(const settings *asked, tsr_error *error);

typedef enum file_use { ONE_FILE, MANY_FILES, OPTIONAL_FILE, NO_FILE } file_use;

typedef struct command {
    const char *name;
    unsigned bit; /* as in an option's `commands` */
    command_function *run;
    file_use files;
    const char *summary, *description;
    void (*print_more_help)(void);             /* after the options; or NULL */
    const char *examples[MAX_EXAMPLES];        /* each without "tessera NAME" */
    const char *examples_across[MAX_EXAMPLES]; /* likewise, for tessera-mpi; none if that lacks the command */
} command;

extern const command command_table[];
extern const size_t command_count;

/* The names, as a name_list. */
const char *command_name(size_t index);

tsr_status find_command(const char *name, const command **found, tsr_error *error);

command_function run_render, run_view, run_info, run_bench, run_topology, run_numa;

#endif
