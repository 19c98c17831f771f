/* A line of progress on stderr, shown only on a terminal and only for more than one frame. */
#ifndef TSR_TOOLS_PROGRESS_H
#define TSR_TOOLS_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One thread at a time may use it. */
typedef struct progress {
    bool visible;
    const char *unit; /* "frame", unless it is changed */
    size_t done, total;
    int64_t start_ns, next_update_ns;
} progress;

progress progress_begin(size_t total_frames);
void progress_advance(progress *meter);

/* Clears the line, if there is one, until the next advance. Any thread. */
void progress_erase(void);

#endif
