/* Writes beside the target, and renames. A device or a pipe is written directly, and a link is followed. */
#include "tools/tessera/text_file.h"

#include "base/clock.h"
#include "base/error.h"
#include "tools/tessera/signals.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* These two give an errno value, or 0. */
static int fill_and_close(FILE *stream, text_writer *write_text, const void *subject)
{
    if (!stream)
        return errno;
    write_text(stream, subject);
    const bool failed = ferror(stream);
    if (fclose(stream) != 0)
        return errno;
    return failed ? EIO : 0;
}

static int replace(const char *target, const struct stat *existing, text_writer *write_text, const void *subject)
{
    const char *slash = strrchr(target, '/');
    char draft[PATH_MAX];
    if (snprintf(draft, sizeof draft, "%.*s.tessera-%d-%" PRIx64, slash ? (int)(slash + 1 - target) : 0, target,
                 getpid(), (uint64_t)tsr_now_ns()) >= PATH_MAX)
        return ENAMETOOLONG;
    FILE *stream = existing && access(target, W_OK) != 0 ? NULL : fopen(draft, "wx");
    if (!stream)
        return errno;
    if (existing)
        fchmod(fileno(stream), existing->st_mode & 0777);
    int failure = fill_and_close(stream, write_text, subject);
    if (!failure && rename(draft, target) != 0)
        failure = errno;
    if (failure)
        unlink(draft);
    return failure;
}

tsr_status write_text_file(const char *path, text_writer *write_text, const void *subject, tsr_error *error)
{
    struct stat existing;
    char resolved[PATH_MAX];
    const bool exists = stat(path, &existing) == 0;
    int failure = 0;
    if (exists && !S_ISREG(existing.st_mode)) {
        failure = fill_and_close(fopen(path, "a"), write_text, subject);
    } else {
        postpone_interrupts();
        failure = replace(realpath(path, resolved) ? resolved : path, exists ? &existing : NULL, write_text, subject);
        allow_interrupts();
    }
    return failure ? tsr_fail(error, TSR_ERROR_IO, "%s: cannot write: %s", path, tsr_errno_text(failure)) : TSR_OK;
}
