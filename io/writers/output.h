/* An output file that appears whole or not at all. */
#ifndef TSR_IO_WRITERS_OUTPUT_H
#define TSR_IO_WRITERS_OUTPUT_H

#include <limits.h>
#include <tessera/common.h>

typedef struct tsr_output {
    int file;
    char target[PATH_MAX];    /* the path, with symbolic links followed */
    char temporary[PATH_MAX]; /* beside the target; empty for a device or a stream, which is written directly */
} tsr_output;

/* The output must be closed even if this fails. */
tsr_status tsr_output_open(tsr_output *output, const char *path, tsr_error *error);

/* Writes all of the bytes to any descriptor. A closed pipe is an error, and raises no signal. */
tsr_status tsr_write_to(int file, const void *data, size_t bytes, tsr_error *error);

/* Puts the file in its place if `status` is TSR_OK, and otherwise removes it. Returns the final status. */
tsr_status tsr_output_close(tsr_output *output, tsr_status status, tsr_error *error);

#endif
