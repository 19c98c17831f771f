/* The tessera command: chooses what to run, and turns its status into one line and an exit status. */
#include "base/error.h"
#include "tools/tessera/arguments.h"
#include "tools/tessera/devices.h"
#include "tools/tessera/help.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/signals.h"

#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

/* glibc reserves 64 MiB for each thread that allocates, which soon uses up the address space that a batch job gets. */
static void spare_capped_address_space(void)
{
#ifdef M_ARENA_MAX
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        mallopt(M_ARENA_MAX, 1);
#endif
}

static tsr_status show_help(const char *topic, tsr_error *error)
{
    const command *chosen = NULL;
    if (topic) {
        TSR_TRY(find_command(topic, &chosen, error));
        print_command_help(chosen);
    } else {
        print_overview();
    }
    return TSR_OK;
}

static tsr_status dispatch(char **words, tsr_error *error)
{
    if (!words[0])
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a command; see 'tessera --help'");
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 || strcmp(words[0], "help") == 0)
        return show_help(words[1], error);
    if (strcmp(words[0], "--version") == 0) {
        if (words[1])
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "--version stands alone, without '%s'", words[1]);
        printf("tessera %s\n", tsr_version());
        return TSR_OK;
    }

    const command *chosen = NULL;
    settings asked;
    TSR_TRY(find_command(words[0], &chosen, error));
    TSR_TRY(parse_arguments(chosen, words + 1, &asked, error));
    if (asked.help)
        return show_help(chosen->name, error);
    prepare_drivers(&asked);
    return chosen->run(&asked, error);
}

/* A stream remembers a failed write, so this one check stands for every printf. */
static tsr_status flush_results(tsr_error *error)
{
    if (fflush(stdout) != 0)
        return tsr_fail(error, TSR_ERROR_IO, "standard output: %s", tsr_errno_text(errno));
    if (ferror(stdout))
        return tsr_fail(error, TSR_ERROR_IO, "standard output: a write failed");
    return TSR_OK;
}

int main(int argc, char **argv)
{
    spare_capped_address_space();
    install_signal_handlers();

    tsr_error error = {0};
    tsr_status status = dispatch(argc > 0 ? argv + 1 : argv, &error);
    if (!status)
        status = flush_results(&error);
    if (!status)
        status = check_log(&error);
    if (status)
        fprintf(stderr, "tessera: %s\n", error.message);
    const int code = !status ? EXIT_DONE : status == TSR_ERROR_ARGUMENT ? EXIT_USAGE : EXIT_FAILED;
    /* A driver's exit handlers would pull its state from under a thread that is still inside it. */
    if (driver_may_be_stuck())
        _exit(code);
    return code;
}
