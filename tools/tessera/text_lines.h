/* Small text files of the user's, a line at a time. */
#ifndef TSR_TOOLS_TEXT_LINES_H
#define TSR_TOOLS_TEXT_LINES_H

#include <tessera/common.h>

/* `line` has no line end and no byte-order mark, and may be changed. */
typedef tsr_status line_parser(void *context, char *line, tsr_error *error);

/* An error starts with the path and the line's number, and is never one of usage. */
tsr_status read_text_lines(const char *path, line_parser *parse, void *context, tsr_error *error);

/* Ends the line where a # starts a comment. */
void cut_comment(char *line);

#endif
