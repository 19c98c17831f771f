/* Reads camera files as editors and spreadsheets save them: with comments, blank lines, any line end, a byte-order
 * mark, and blanks, commas or semicolons between the numbers. */
#include "tools/tessera/camera_file.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/values.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { NUMBERS_IN_CAMERA = 10, LONGEST_LINE = 4095 };

typedef struct reader {
    FILE *file;
    size_t line_number;
    char line[LONGEST_LINE + 1];
    tsr_camera *cameras;
    size_t count, capacity;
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

/* A spreadsheet's error cell is no comment: in the first column, it would drop a camera without a word. */
static void cut_comment(char *line)
{
    static const char *const error_cells[] = {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"};
    char *comment = strchrnul(line, '#');
    for (size_t index = 0; index < TSR_COUNT(error_cells); index++)
        if (strncmp(comment, error_cells[index], strlen(error_cells[index])) == 0)
            return;
    *comment = '\0';
}

static const char *after_byte_order_mark(const char *line)
{
    static const char mark[] = "\xef\xbb\xbf";
    return strncmp(line, mark, strlen(mark)) == 0 ? line + strlen(mark) : line;
}

static tsr_status parse_line(reader *state, tsr_error *error)
{
    double numbers[NUMBERS_IN_CAMERA];
    size_t count = 0;
    cut_comment(state->line);
    TSR_TRY(read_numbers(after_byte_order_mark(state->line), numbers, NUMBERS_IN_CAMERA, &count, error));
    if (count == 0)
        return TSR_OK;
    if (count != NUMBERS_IN_CAMERA) {
        const bool decimal_commas = count > NUMBERS_IN_CAMERA && strchr(state->line, ',') && !strchr(state->line, '.');
        return tsr_fail(error, TSR_ERROR_FORMAT, "expected %d numbers (eye, target, up, field of view), not %zu%s",
                        NUMBERS_IN_CAMERA, count, decimal_commas ? "; write decimals with a point" : "");
    }

    tsr_camera camera = {TSR_DESC(tsr_camera), .fov_degrees = numbers[9]};
    memcpy(camera.eye, &numbers[0], sizeof camera.eye);
    memcpy(camera.target, &numbers[3], sizeof camera.target);
    memcpy(camera.up, &numbers[6], sizeof camera.up);
    /* The library would take zeros in these two for its defaults. */
    TSR_TRY(check_direction(camera.up, error));
    TSR_TRY(check_field_of_view(camera.fov_degrees, error));
    TSR_TRY(tsr_camera_check(&camera, error));

    TSR_TRY(TSR_GROW(state->cameras, state->capacity, state->count + 1, error));
    state->cameras[state->count++] = camera;
    return TSR_OK;
}

static tsr_status read_lines(reader *state, tsr_error *error)
{
    while (!feof(state->file)) {
        tsr_status status = read_line(state, error);
        if (!status)
            status = parse_line(state, error);
        if (status) {
            /* What would be wrong usage on the command line is damage in a file. */
            const tsr_error cause = *error;
            return tsr_fail(error, status == TSR_ERROR_ARGUMENT ? TSR_ERROR_FORMAT : status, "line %zu: %s",
                            state->line_number, cause.message);
        }
    }
    return state->count ? TSR_OK : tsr_fail(error, TSR_ERROR_FORMAT, "holds no camera");
}

tsr_status read_camera_file(const char *path, tsr_camera **cameras, size_t *count, tsr_error *error)
{
    reader state = {.file = fopen(path, "rbe")};
    tsr_status status = TSR_ERROR_IO;
    if (state.file) {
        status = read_lines(&state, error);
        fclose(state.file);
    } else {
        tsr_error_set(error, status, "%s", tsr_errno_text(errno));
    }
    if (status)
        tsr_error_prefix(error, path);
    *cameras = state.cameras;
    *count = state.count;
    return status;
}
