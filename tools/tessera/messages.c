/* Writes whole lines to stderr, above the line of progress, and counts the errors among them. */
#include "tools/tessera/messages.h"

#include "base/error.h"
#include "tools/tessera/progress.h"
#include "tools/tessera/words.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

static atomic_uint errors_logged;  /* publishes nothing else */
static atomic_bool library_warned; /* likewise */

static bool is_rank;
static uint32_t own_rank;

const char *program_name(bool in_job)
{
    return in_job ? "tessera-mpi" : "tessera";
}

void speak_as_rank(uint32_t rank)
{
    is_rank = true, own_rank = rank;
}

static void print_line(tsr_log_level level, const char *message)
{
    const char *label = level == TSR_LOG_INFO ? "" : level == TSR_LOG_WARNING ? "warning: " : "error: ";
    flockfile(stderr);
    progress_erase();
    fprintf(stderr, "%s: %s%s%s\n", program_name(is_rank), label, own_rank ? phrase_of("rank %u: ", own_rank).text : "",
            message);
    funlockfile(stderr);
}

void print_log_line(void *context, tsr_log_level level, const char *message)
{
    (void)context;
    if (level == TSR_LOG_ERROR)
        atomic_fetch_add(&errors_logged, 1);
    if (level == TSR_LOG_WARNING)
        atomic_store(&library_warned, true);
    print_line(level, message);
}

bool driver_may_be_stuck(void)
{
    return atomic_load(&library_warned);
}

void print_warning(const char *format, ...)
{
    char text[sizeof(tsr_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!own_rank)
        print_line(TSR_LOG_WARNING, text);
}

void print_failure(const tsr_error *error)
{
    if (!own_rank)
        print_line(TSR_LOG_INFO, error->message);
}

tsr_status check_log(tsr_error *error)
{
    const unsigned count = atomic_load(&errors_logged);
    return count ? tsr_fail(error, TSR_ERROR_SYSTEM, "validation found %s", counted(count, "error").text) : TSR_OK;
}
