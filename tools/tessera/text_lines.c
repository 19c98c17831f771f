/* Reads text as editors and spreadsheets save it: with any line end, and a byte-order mark. */
#include "tools/tessera/text_lines.h"

#include "base/error.h"
#include "base/maths.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_LINE = 4095 };

typedef struct reader {
    FILE *file;
    size_t line_number;
    char line[LONGEST_LINE + 1];
} reader;

/* Leaves out the line's end. */
static tsr_status read_line(reader *state, tsr_error *error)
{
    size_t length = 0;
    int byte = 0;
    state->line_number++;
    while ((byte = getc(state->file)) != EOF && byte != '\n' && byte != '\r') {
        if (byte == '\0')
            return tsr_fail(error, TSR_ERROR_FORMAT, "not plain text; save it as UTF-8");
        if (length == LONGEST_LINE)
            return tsr_fail(error, TSR_ERROR_FORMAT, "longer than %d bytes", LONGEST_LINE);
        state->line[length++] = (char)byte;
    }
    state->line[length] = '\0';
    if (byte == '\r' && (byte = getc(state->file)) != '\n')
        ungetc(byte, state->file);
    if (ferror(state->file))
        return tsr_fail(error, TSR_ERROR_IO, "%s", tsr_errno_text(errno));
    return TSR_OK;
}

/* A spreadsheet's error cell is no comment: in the first column, it would drop a row without a word. */
void cut_comment(char *line)
{
    static const char *const error_cells[] = {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"};
    char *comment = strchrnul(line, '#');
    for (size_t index = 0; index < TSR_COUNT(error_cells); index++)
        if (strncmp(comment, error_cells[index], strlen(error_cells[index])) == 0)
            return;
    *comment = '\0';
}

static char *after_byte_order_mark(char *line)
{
    static const char mark[] = "\xef\xbb\xbf";
    return strncmp(line, mark, strlen(mark)) == 0 ? line + strlen(mark) : line;
}

static tsr_status read_lines(reader *state, line_parser *parse, void *context, tsr_error *error)
{
    while (!feof(state->file)) {
        tsr_status status = read_line(state, error);
        if (!status)
            status = parse(context, after_byte_order_mark(state->line), error);
        if (status) {
            /* What would be wrong usage on the command line is damage in a file. */
            const tsr_error cause = *error;
            return tsr_fail(error, status == TSR_ERROR_ARGUMENT ? TSR_ERROR_FORMAT : status, "line %zu: %s",
                            state->line_number, cause.message);
        }
    }
    return TSR_OK;
}

tsr_status read_text_lines(const char *path, line_parser *parse, void *context, tsr_error *error)
{
    reader state = {.file = fopen(path, "rbe")};
    tsr_status status = TSR_ERROR_IO;
    if (state.file) {
        status = read_lines(&state, parse, context, error);
        fclose(state.file);
    } else {
        tsr_error_set(error, status, "%s", tsr_errno_text(errno));
    }
    if (status)
        tsr_error_prefix(error, path);
    return status;
}
