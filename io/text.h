/* Text, parsed in parallel: the source is cut into chunks of whole lines, and each gets a cursor.
 *
 * A reader makes one pass to count what each chunk holds, and another to parse the chunks straight into their places.
 * Only the second complains of the contents, so that the error reported is the first in the file. */
#ifndef TSR_IO_TEXT_H
#define TSR_IO_TEXT_H

#include "base/number.h"
#include "io/reader.h"
#include "io/words.h"

/* Every line ends with '\n', the last too, whatever ends it in the file. A '#' starts a comment. A few bytes past
 * the end may be read, as with any tsr_block. */
typedef struct tsr_text {
    const char *at, *end;
    uint64_t end_offset; /* of `end`, in the source */
    tsr_workspace *workspace;
} tsr_text;

typedef struct tsr_chunks {
    uint64_t start;    /* the offset of chunk 0's first line */
    size_t first, end; /* the chunks that a pass visits */
    bool continuation; /* a backslash at a line's end joins it to the next */
} tsr_chunks;

/* All chunks from `start` to the source's end. */
tsr_chunks tsr_text_chunks(const tsr_reader *reader, uint64_t start);

/* As tsr_reader_run. A TSR_ERROR_FORMAT gets the number of the line at which its step left the cursor. */
typedef tsr_status tsr_text_step(void *context, size_t chunk, tsr_text *text);
tsr_status tsr_text_run(tsr_reader *reader, tsr_chunks chunks, tsr_text_step *step, void *context);

#define tsr_text_fail(text, ...) tsr_fail(&(text)->workspace->error, TSR_ERROR_FORMAT, __VA_ARGS__)

/* Fails with "expected `what`" and the word at the cursor. It points out a decimal comma. */
tsr_status tsr_text_expected(tsr_text *text, const char *what);

/* Moves to the line's next word, and says whether there is one. */
static inline bool tsr_text_more(tsr_text *text)
{
    const char *at = text->at;
    while (tsr_is_space(*at) && *at != '\n')
        at++;
    text->at = at;
    return *at != '\n' && *at != '#';
}

static inline const char *tsr_text_line_end(const tsr_text *text)
{
    return *text->at == '\n' ? text->at : memchr(text->at, '\n', (size_t)(text->end - text->at));
}

static inline void tsr_text_skip_line(tsr_text *text)
{
    text->at = tsr_text_line_end(text) + 1;
}

/* Moves to the next word, past empty lines and comments. False at the chunk's end. */
static inline bool tsr_text_find_word(tsr_text *text)
{
    for (; text->at < text->end; tsr_text_skip_line(text))
        if (tsr_text_more(text))
            return true;
    return false;
}

static inline bool tsr_ends_word(char letter)
{
    return tsr_is_space(letter) || letter == '#';
}

/* Takes the line's next word, which is empty if there is none. */
static inline tsr_word tsr_text_word(tsr_text *text)
{
    const char *end = tsr_text_more(text) ? text->at + 1 : text->at, *start = text->at;
    while (!tsr_ends_word(*end))
        end++;
    text->at = end;
    return (tsr_word){start, (size_t)(end - start)};
}

/* Takes the word at the cursor if it is this one, given in small letters, in any case. */
static inline bool tsr_text_take(tsr_text *text, const char *keyword)
{
    const size_t length = strlen(keyword);
    for (size_t index = 0; index < length; index++)
        if ((text->at[index] | ('a' - 'A')) != keyword[index])
            return false;
    if (!tsr_ends_word(text->at[length]))
        return false;
    text->at += length;
    return true;
}

/* Takes the chunk's remaining lines, and counts those that have a word. */
static inline uint64_t tsr_text_count_lines(tsr_text *text)
{
    uint64_t lines = 0;
    for (; tsr_text_find_word(text); tsr_text_skip_line(text))
        lines++;
    return lines;
}

/* A name that may hold blanks, and a '#' too, unless that stands alone. */
tsr_word tsr_rest_of_line(tsr_word line);

/* Whether all of the word is a number. If not, `value` stays as it is. */
bool tsr_word_number(tsr_word word, double *value);

/* Take the line's next words, which must be numbers. */
tsr_status tsr_text_number(tsr_text *text, double *value);
tsr_status tsr_text_three_numbers(tsr_text *text, double values[3]);

/* For the plain forms that most of a file has: reads `count` numbers, each after at least one ' ' unless it is the
 * first, and returns where the last ends, which is at a blank or a line's end. NULL for any other form. */
static inline __attribute__((always_inline)) const char *tsr_plain_numbers(const char *at, size_t count, double *values)
{
#pragma GCC unroll 3
    for (size_t i = 0; i < count; i++) {
        if (i && *at++ != ' ')
            return NULL;
        while (__builtin_expect(*at == ' ', 0))
            at++;
        if (!(at = tsr_parse_short_double(at, &values[i])))
            return NULL;
    }
    return tsr_is_space(*at) ? at : NULL;
}

#endif
