/* Suggestions by edit distance, in which a swap of two neighbours is one edit. */
#include "tools/tessera/suggest.h"

#include "base/error.h"
#include "base/maths.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 32, SHORTEST_ABBREVIATION = 3 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Only the first LONGEST_NAME letters count. */
static size_t edit_distance(const char *from, const char *to)
{
    const size_t rows = strnlen(from, LONGEST_NAME), columns = strnlen(to, LONGEST_NAME);
    size_t edits[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t row = 0; row <= rows; row++)
        edits[row][0] = row;
    for (size_t column = 0; column <= columns; column++)
        edits[0][column] = column;
    for (size_t row = 1; row <= rows; row++)
        for (size_t column = 1; column <= columns; column++) {
            size_t least = edits[row - 1][column - 1] + !same_letter(from[row - 1], to[column - 1]);
            least = TSR_MIN(least, edits[row - 1][column] + 1);
            least = TSR_MIN(least, edits[row][column - 1] + 1);
            if (row > 1 && column > 1 && same_letter(from[row - 1], to[column - 2]) &&
                same_letter(from[row - 2], to[column - 1]))
                least = TSR_MIN(least, edits[row - 2][column - 2] + 1);
            edits[row][column] = least;
        }
    return edits[rows][columns];
}

static const char *without_dashes(const char *name)
{
    return name + strspn(name, "-");
}

/* "depth" for "depth-out", or "orthographic" for "ortho". */
static bool one_begins_the_other(const char *a, const char *b)
{
    const size_t shorter = TSR_MIN(strlen(a), strlen(b));
    return shorter >= SHORTEST_ABBREVIATION && strncasecmp(a, b, shorter) == 0;
}

const char *nearest_name(const char *word, name_list *names)
{
    word = without_dashes(word);
    const size_t most_edits = (strlen(word) + 1) / 3;
    const char *nearest = NULL;
    size_t fewest_edits = most_edits + 1;
    for (size_t index = 0; names(index); index++) {
        const char *name = without_dashes(names(index));
        size_t edits = edit_distance(word, name);
        if (one_begins_the_other(word, name))
            edits = TSR_MIN(edits, most_edits);
        if (edits < fewest_edits) {
            fewest_edits = edits;
            nearest = names(index);
        }
    }
    return nearest;
}

tsr_status fail_with_suggestion(const char *noun, const char *word, name_list *names, tsr_error *error)
{
    const char *nearest = nearest_name(word, names);
    if (nearest)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "unknown %s '%s'; did you mean %s?", noun, word, nearest);
    return tsr_fail_unknown(error, noun, word, strlen(word), names);
}
