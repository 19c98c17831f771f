/* The rows and cells of a table: RFC 4180 with any separator, but with no line ends inside quotes. */
#include "io/models/table.h"

enum { LONGEST_NUMBER = 64 };

static bool separates(char letter, char separator)
{
    return separator == ' ' ? tsr_is_space(letter) : letter == separator;
}

size_t tsr_table_split(tsr_word line, char separator, tsr_word *cells)
{
    const char *at = line.letters, *end = at + line.length;
    for (size_t count = 0;; at++) {
        while (at < end && tsr_is_space(*at) && (*at != '\t' || separator != '\t'))
            at++;
        if (separator == ' ' && (at == end || *at == '#'))
            return count;
        const char *start = at;
        for (bool quoted = false; at < end && (quoted || !separates(*at, separator)); at++)
            quoted ^= *at == '"' && *start == '"';
        if (count < TSR_MOST_COLUMNS)
            cells[count] =
                tsr_word_trimmed(tsr_word_unquoted(tsr_word_trimmed((tsr_word){start, (size_t)(at - start)})));
        count++;
        if (at == end)
            return count;
    }
}

bool tsr_table_number(tsr_word cell, double *value)
{
    if (tsr_word_number(cell, value))
        return true;
    const char *comma = memchr(cell.letters, ',', cell.length);
    if (!comma || comma + 1 == cell.letters + cell.length || cell.length > LONGEST_NUMBER)
        return false;
    char copy[LONGEST_NUMBER];
    memcpy(copy, cell.letters, cell.length);
    copy[comma - cell.letters] = '.';
    return tsr_word_number((tsr_word){copy, cell.length}, value);
}

bool tsr_table_is_row(tsr_word line)
{
    line = tsr_word_trimmed_left(line);
    if (!line.length || *line.letters == '#' || *line.letters == '%' || tsr_word_starts(line, "//"))
        return false;
    for (const char *at = line.letters; at < line.letters + line.length; at++)
        if (!tsr_is_space(*at) && *at != ',' && *at != ';' && *at != '|' && *at != '"')
            return true;
    return false;
}

bool tsr_table_is_count(tsr_word line, char separator, uint64_t *count)
{
    const char *end = line.letters + line.length;
    int64_t value;
    const char *at = tsr_parse_int64(tsr_word_trimmed_left(line).letters, end, &value);
    if (!at || value < 0)
        return false;
    while (at < end && (tsr_is_space(*at) || *at == separator))
        at++;
    *count = (uint64_t)value;
    return at == end;
}
