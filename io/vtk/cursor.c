/* Words and lines through a window on the source. */
#include "io/vtk/cursor.h"

#include "base/maths.h"

#include <inttypes.h>
#include <stdio.h>

tsr_word tsr_vtk_ahead(tsr_vtk_cursor *cursor)
{
    const uint64_t offset = cursor->offset, size = cursor->source->size;
    if (offset >= size || cursor->failure.status)
        return (tsr_word){"", 0};
    if (offset < cursor->window_offset ||
        TSR_MIN(offset + TSR_VTK_LOOKAHEAD_BYTES, size) > cursor->window_offset + cursor->window_bytes) {
        cursor->window_offset = offset;
        cursor->window_bytes = TSR_MIN(sizeof cursor->window, size - offset);
        if (tsr_source_read(cursor->source, offset, cursor->window_bytes, cursor->window, &cursor->failure))
            return (tsr_word){"", 0};
    }
    const size_t passed = offset - cursor->window_offset;
    return (tsr_word){cursor->window + passed, cursor->window_bytes - passed};
}

void tsr_vtk_skip_blanks(tsr_vtk_cursor *cursor)
{
    for (tsr_word ahead; (ahead = tsr_vtk_ahead(cursor)).length && tsr_is_space(*ahead.letters);)
        cursor->offset++;
}

bool tsr_vtk_find(tsr_vtk_cursor *cursor, char letter)
{
    for (tsr_word ahead; (ahead = tsr_vtk_ahead(cursor)).length; cursor->offset += ahead.length) {
        const char *found = memchr(ahead.letters, letter, ahead.length);
        if (found) {
            cursor->offset += (size_t)(found - ahead.letters);
            return true;
        }
    }
    return false;
}

/* So that nothing depends on where the window happens to end. */
static tsr_word lookahead(tsr_vtk_cursor *cursor)
{
    const tsr_word ahead = tsr_vtk_ahead(cursor);
    return (tsr_word){ahead.letters, TSR_MIN(ahead.length, TSR_VTK_LOOKAHEAD_BYTES)};
}

tsr_word tsr_vtk_word(tsr_vtk_cursor *cursor)
{
    tsr_vtk_skip_blanks(cursor);
    tsr_word ahead = lookahead(cursor);
    const tsr_word word = tsr_word_take(&ahead);
    cursor->offset += word.length;
    return word;
}

tsr_word tsr_vtk_line(tsr_vtk_cursor *cursor)
{
    tsr_word ahead = lookahead(cursor);
    const tsr_word line = tsr_line_take(&ahead);
    cursor->offset += line.length;
    return line;
}

void tsr_vtk_name_line(const tsr_source *source, uint64_t offset, tsr_error *error)
{
    tsr_vtk_cursor cursor = {.source = source};
    uint64_t number = 1;
    for (tsr_word line; (line = tsr_vtk_line(&cursor)).length && cursor.offset <= offset;)
        number += line.letters[line.length - 1] == '\n' || line.letters[line.length - 1] == '\r';
    char place[32];
    snprintf(place, sizeof place, "line %" PRIu64, number);
    tsr_error_prefix(error, place);
}
