/* Writes beside the target, and renames. A device or a pipe is written directly, and a link is followed. */
#include "tools/tessera/text_file.h"

#include "base/clock.h"
#include "base/error.h"
#include "tools/tessera/signals.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static tsr_status fail_to_write(const draft *file, int number, tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_IO, "%s: cannot write: %s", file->path, tsr_errno_text(number));
}

static bool choose_names(draft *file)
{
    if (!realpath(file->path, file->target) && snprintf(file->target, PATH_MAX, "%s", file->path) >= PATH_MAX)
        return false;
    const char *slash = strrchr(file->target, '/');
    return snprintf(file->name, PATH_MAX, "%.*s.tessera-%d-%" PRIx64, slash ? (int)(slash + 1 - file->target) : 0,
                    file->target, getpid(), (uint64_t)tsr_now_ns()) < PATH_MAX;
}

tsr_status draft_open(draft *file, const char *path, tsr_error *error)
{
    *file = (draft){.path = path};
    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (exists && !S_ISREG(existing.st_mode)) {
        file->stream = fopen(path, "a");
        return file->stream ? TSR_OK : fail_to_write(file, errno, error);
    }
    if (!choose_names(file))
        return fail_to_write(file, ENAMETOOLONG, error);
    remove_on_interrupt(file->name);
    file->stream = exists && access(file->target, W_OK) != 0 ? NULL : fopen(file->name, "wx");
    if (!file->stream) {
        remove_on_interrupt(NULL);
        return fail_to_write(file, errno, error);
    }
    if (exists)
        fchmod(fileno(file->stream), existing.st_mode & 0777);
    return TSR_OK;
}

tsr_status draft_close(draft *file, tsr_status so_far, tsr_error *error)
{
    int failure = ferror(file->stream) ? EIO : 0;
    if (fclose(file->stream) != 0)
        failure = errno;
    if (*file->name && !so_far && !failure && rename(file->name, file->target) != 0)
        failure = errno;
    if (*file->name && (so_far || failure))
        unlink(file->name);
    remove_on_interrupt(NULL);
    return !so_far && failure ? fail_to_write(file, failure, error) : so_far;
}

tsr_status write_text_file(const char *path, text_writer *write_text, const void *subject, tsr_error *error)
{
    draft file;
    TSR_TRY(draft_open(&file, path, error));
    write_text(file.stream, subject);
    return draft_close(&file, TSR_OK, error);
}
