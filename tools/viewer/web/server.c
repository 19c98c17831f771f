/* The server's one thread: it waits for requests and for frames, and passes between them. */
#include "tools/viewer/web/server.h"

#include "base/error.h"
#include "tools/viewer/web/routes.h"

#include <errno.h>
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { FORGOTTEN_MS = 2000 }; /* with no page asking for so long, a held key or a playing series draws no more */

static void wake(void *wake_file)
{
    eventfd_write(*(const int *)wake_file, 1);
}

/* 127.0.0.1 rather than localhost, which may also mean ::1, where another user could listen for the token. */
static tsr_status announce(const http *server, tsr_error *error)
{
    char host[HOST_NAME_MAX + 1] = "HOST";
    gethostname(host, HOST_NAME_MAX);
    const struct passwd *user = getpwuid(getuid());
    const unsigned port = http_port(server);
    printf("http://127.0.0.1:%u/%s/\n", port, http_token(server)->digits);
    printf("To open it on another machine, first run there: ssh -L %u:127.0.0.1:%u %s%s%s\n", port, port,
           user ? user->pw_name : "", user ? "@" : "", host);
    return fflush(stdout) ? tsr_fail(error, TSR_ERROR_IO, "standard output: %s", tsr_errno_text(errno)) : TSR_OK;
}

/* Pictures are taken as they come, whatever the pages' speed, so that each page finds the newest when it asks. */
static void serve(session *shared, http *server, int wake_file)
{
    for (;;) {
        double wait_ms = controller_advance(shared->viewer, viewer_clock_ms());
        const bool is_watched = http_has_parked(server) || viewer_clock_ms() - shared->last_asked_ms < FORGOTTEN_MS;
        const viewer_picture *picture = is_watched ? controller_take_picture(shared->viewer) : NULL;
        if (picture) {
            shared->picture = picture;
            wait_ms = controller_advance(shared->viewer, viewer_clock_ms());
        }
        if (controller_get_state(shared->viewer)->has_ended)
            return;
        if (update_state(shared) || picture)
            http_retry_parked(server);
        http_run(server, wake_file, wait_ms);
        eventfd_read(wake_file, &(eventfd_t){0});
    }
}

tsr_status serve_viewer(const settings *asked, tsr_error *error)
{
    int wake_file = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (wake_file < 0)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot make an eventfd: %s", tsr_errno_text(errno));
    session shared = {0};
    http *server = NULL;
    const http_handlers handlers = {answer_request, release_held_input, &shared};
    tsr_status status = http_create((uint16_t)asked->serve.value, &handlers, &server, error);
    if (!status)
        status = controller_create(asked, &shared.viewer, error);
    if (!status)
        status = controller_end_on_interrupt(shared.viewer, error);
    if (!status)
        status = announce(server, error);
    if (!status) {
        controller_set_wake(shared.viewer, wake, &wake_file);
        serve(&shared, server, wake_file);
    }
    http_destroy(server);
    controller_destroy(shared.viewer);
    free(shared.state);
    close(wake_file);
    return status;
}
