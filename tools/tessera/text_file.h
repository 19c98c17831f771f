/* A report or a trace, in a file that appears whole or not at all. */
#ifndef TSR_TOOLS_TEXT_FILE_H
#define TSR_TOOLS_TEXT_FILE_H

#include <stdio.h>
#include <tessera/common.h>

/* Need not check its writes: the stream remembers a failure. */
typedef void text_writer(FILE *stream, const void *subject);

tsr_status write_text_file(const char *path, text_writer *write_text, const void *subject, tsr_error *error);

#endif
