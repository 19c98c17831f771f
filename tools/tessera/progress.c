/* Progress on a terminal. */
#include "tools/tessera/progress.h"

#include "base/clock.h"

#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { UPDATE_INTERVAL_NS = 100000000 };

/* Covers the line before it, with no escape codes, which some terminals lack. */
#define PROGRESS_LINE "\r%-60s"

static atomic_bool is_shown; /* guarded by the lock of stderr, which ThreadSanitizer cannot see */

progress progress_begin(size_t total_frames)
{
    return (progress){.visible = total_frames > 1 && isatty(STDERR_FILENO),
                      .unit = "frame",
                      .total = total_frames,
                      .start_ns = tsr_now_ns()};
}

void progress_advance(progress *meter)
{
    meter->done++;
    const int64_t now_ns = tsr_now_ns();
    if (!meter->visible || now_ns < meter->next_update_ns)
        return;
    meter->next_update_ns = now_ns + UPDATE_INTERVAL_NS;

    const double frames_per_second = 1e3 * (double)meter->done / tsr_ms(now_ns - meter->start_ns);
    char line[128];
    snprintf(line, sizeof line, "%s %zu of %zu, %.1f a second, %.0f s left", meter->unit, meter->done, meter->total,
             frames_per_second, (double)(meter->total - meter->done) / frames_per_second);
    flockfile(stderr);
    fprintf(stderr, PROGRESS_LINE, line);
    is_shown = true;
    funlockfile(stderr);
}

void progress_erase(void)
{
    flockfile(stderr);
    if (is_shown)
        fprintf(stderr, PROGRESS_LINE "\r", "");
    is_shown = false;
    funlockfile(stderr);
}
