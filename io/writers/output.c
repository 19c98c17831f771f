/* Writes to a temporary file, and renames it. */
#include "io/writers/output.h"

#include "base/clock.h"
#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_NAMES = 100, READER_PATIENCE_MS = 1000, READER_POLL_MS = 10 };

static tsr_status cannot(const char *verb, int number, tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_IO, "cannot %s: %s", verb, tsr_errno_text(number));
}

/* With its last slash; 0 for a bare name. */
static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

/* Such a link, as behind /dev/stdout, stands for an open descriptor, whatever that leads to. */
static bool is_in_proc(const struct stat *link)
{
    struct stat proc;
    return !lstat("/proc/self", &proc) && proc.st_dev == link->st_dev;
}

/* Leaves `facts` with a mode of zero if nothing is at the target yet. */
static tsr_status find_target(tsr_output *output, const char *path, struct stat *facts, tsr_error *error)
{
    if (snprintf(output->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return cannot("create", ENAMETOOLONG, error);
    for (int links = 0; links < MOST_LINKS; links++) {
        if (lstat(output->target, facts)) {
            facts->st_mode = 0;
            return errno == ENOENT ? TSR_OK : cannot("create", errno, error);
        }
        if (!S_ISLNK(facts->st_mode) || is_in_proc(facts))
            return TSR_OK;
        char link[PATH_MAX];
        const ssize_t length = readlink(output->target, link, sizeof link);
        if (length <= 0)
            return cannot("follow the link", errno, error);
        const size_t kept = link[0] == '/' ? 0 : folder_length(output->target);
        if (kept + (size_t)length >= PATH_MAX)
            return cannot("follow the link", ENAMETOOLONG, error);
        memcpy(output->target + kept, link, (size_t)length);
        output->target[kept + (size_t)length] = '\0';
    }
    return cannot("follow the link", ELOOP, error);
}

/* A named pipe's reader gets a moment to arrive. */
static tsr_status open_directly(tsr_output *output, bool named_pipe, tsr_error *error)
{
    for (int waited_ms = 0;; waited_ms += READER_POLL_MS) {
        output->file = open(output->target, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
        if (output->file >= 0)
            return fcntl(output->file, F_SETFL, O_APPEND) ? cannot("open", errno, error) : TSR_OK;
        if (errno != ENXIO || !named_pipe)
            return cannot("open", errno, error);
        if (waited_ms >= READER_PATIENCE_MS)
            return tsr_fail(error, TSR_ERROR_IO, "nothing reads from the pipe");
        nanosleep(&(struct timespec){.tv_nsec = READER_POLL_MS * 1000000L}, NULL);
    }
}

static tsr_status open_temporary(tsr_output *output, tsr_error *error)
{
    int number = EEXIST;
    for (int tries = 0; tries < MOST_NAMES && number == EEXIST; tries++) {
        const int length =
            snprintf(output->temporary, PATH_MAX, "%.*s.tessera-%d-%" PRIx64, (int)folder_length(output->target),
                     output->target, getpid(), (uint64_t)tsr_now_ns());
        if (length < PATH_MAX)
            output->file = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (output->file >= 0)
            return TSR_OK;
        number = length < PATH_MAX ? errno : ENAMETOOLONG;
    }
    output->temporary[0] = '\0';
    return cannot("create", number, error);
}

tsr_status tsr_output_open(tsr_output *output, const char *path, tsr_error *error)
{
    output->file = -1;
    output->temporary[0] = '\0';
    struct stat facts;
    TSR_TRY(find_target(output, path, &facts, error));
    if (facts.st_mode && !S_ISREG(facts.st_mode))
        return open_directly(output, S_ISFIFO(facts.st_mode), error);
    if (facts.st_mode && faccessat(AT_FDCWD, output->target, W_OK, AT_EACCESS))
        return cannot("replace", errno, error);
    TSR_TRY(open_temporary(output, error));
    if (facts.st_mode)
        fchmod(output->file, facts.st_mode & 0777); /* some file systems have no permissions to keep */
    return TSR_OK;
}

/* Gives an errno value, or 0. */
static int write_fully(int file, const char *data, size_t bytes)
{
    for (size_t done = 0; done < bytes;) {
        const ssize_t written = write(file, data + done, bytes - done);
        if (written > 0)
            done += (size_t)written;
        else if (written && errno == EAGAIN)
            poll(&(struct pollfd){file, POLLOUT, 0}, 1, -1);
        else if (!written || errno != EINTR)
            return written ? errno : ENOSPC;
    }
    return 0;
}

/* The kernel sends SIGPIPE to the thread that wrote. So that thread blocks it meanwhile, and takes it back, unless the
 * host had one waiting already. */
tsr_status tsr_write_to(int file, const void *data, size_t bytes, tsr_error *error)
{
    sigset_t broken_pipe, hosts, waiting;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &hosts);
    sigpending(&waiting);
    const int number = write_fully(file, data, bytes);
    if (number == EPIPE && !sigismember(&waiting, SIGPIPE))
        sigtimedwait(&broken_pipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &hosts, NULL);
    return number ? cannot("write", number, error) : TSR_OK;
}

tsr_status tsr_output_close(tsr_output *output, tsr_status status, tsr_error *error)
{
    if (output->file >= 0 && close(output->file) && !status)
        status = cannot("write", errno, error);
    if (!output->temporary[0])
        return status;
    if (!status && rename(output->temporary, output->target))
        status = cannot("create", errno, error);
    if (status)
        unlink(output->temporary);
    return status;
}
