/* Chooses what to run, and turns its status into an exit status. */
#include "tools/tessera/program.h"

#include "base/error.h"
#include "tools/tessera/across.h"
#include "tools/tessera/arguments.h"
#include "tools/tessera/devices.h"
#include "tools/tessera/help.h"
#include "tools/tessera/messages.h"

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

static tsr_status choose_command(const char *name, bool in_job, const command **chosen, tsr_error *error)
{
    TSR_TRY(find_command(name, chosen, error));
    if (in_job && !(*chosen)->examples_across[0])
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s runs in one process; use 'tessera %s'", name, name);
    return TSR_OK;
}

tsr_status read_request(int argc, char **argv, bool in_job, request *wanted, tsr_error *error)
{
    char **words = argc > 0 ? argv + 1 : argv;
    *wanted = (request){0};
    spare_capped_address_space();
    if (!words[0])
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a command; see '%s --help'", program_name(in_job));
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 || strcmp(words[0], "help") == 0) {
        wanted->kind = WANTS_HELP;
        return words[1] ? choose_command(words[1], in_job, &wanted->chosen, error) : TSR_OK;
    }
    if (strcmp(words[0], "--version") == 0) {
        wanted->kind = WANTS_VERSION;
        return words[1] ? tsr_fail(error, TSR_ERROR_ARGUMENT, "--version stands alone, without '%s'", words[1])
                        : TSR_OK;
    }

    TSR_TRY(choose_command(words[0], in_job, &wanted->chosen, error));
    TSR_TRY(parse_arguments(wanted->chosen, words + 1, &wanted->asked, error));
    wanted->kind = wanted->asked.help ? WANTS_HELP : WANTS_RUN;
    prepare_drivers(&wanted->asked);
    return TSR_OK;
}

tsr_status accept_request(request *wanted, tsr_status status, tsr_error *error)
{
    settings *asked = &wanted->asked;
    TSR_TRY(agree(asked, status, error));
    const uint32_t gist = wanted->kind == WANTS_RUN ? asked->fingerprint ^ wanted->chosen->bit : wanted->kind;
    TSR_TRY(check_alike(asked, gist, TSR_ERROR_ARGUMENT, "their arguments", error));
    return wanted->kind == WANTS_RUN ? agree(asked, settle_across(asked, error), error) : TSR_OK;
}

static void answer(const request *wanted)
{
    const bool in_job = wanted->asked.job.ranks != NULL;
    if (wanted->kind == WANTS_VERSION)
        printf("%s %s\n", program_name(in_job), tsr_version());
    else if (wanted->chosen)
        print_command_help(wanted->chosen, in_job);
    else
        print_overview(in_job);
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

tsr_status carry_out(const request *wanted, tsr_status status, tsr_error *error)
{
    const settings *asked = &wanted->asked;
    TSR_TRY(agree(asked, status, error));
    if (wanted->kind == WANTS_RUN)
        status = wanted->chosen->run(asked, error);
    else if (is_root(asked))
        answer(wanted);
    if (!status)
        status = flush_results(error);
    return agree(asked, status ? status : check_log(error), error);
}

int end_program(tsr_status status)
{
    const int code = !status ? EXIT_DONE : status == TSR_ERROR_ARGUMENT ? EXIT_USAGE : EXIT_FAILED;
    /* A driver's exit handlers would pull its state from under a thread that is still inside it. */
    if (driver_may_be_stuck())
        _exit(code);
    return code;
}
