/* A report, a trace or a film, in a file that appears whole or not at all. */
#ifndef TSR_TOOLS_TEXT_FILE_H
#define TSR_TOOLS_TEXT_FILE_H

#include <limits.h>
#include <stdio.h>
#include <tessera/common.h>

/* A file that is being written. There is one at a time, and it must not move. */
typedef struct draft {
    FILE *stream;
    const char *path;
    char name[PATH_MAX], target[PATH_MAX]; /* empty for a device or a pipe */
} draft;

tsr_status draft_open(draft *file, const char *path, tsr_error *error);

/* Makes the file appear if `so_far` is TSR_OK. Else it leaves nothing, and returns that. */
tsr_status draft_close(draft *file, tsr_status so_far, tsr_error *error);

/* Need not check its writes: the stream remembers a failure. */
typedef void text_writer(FILE *stream, const void *subject);

tsr_status write_text_file(const char *path, text_writer *write_text, const void *subject, tsr_error *error);

#endif
