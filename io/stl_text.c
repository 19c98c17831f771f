/* STL: the text form.
 *
 * Names and comments aside, only the word "vertex" has an x in it, and only "facet" and "endfacet" have a c. So the
 * first pass counts two letters, which tells the second where in the file's structure each chunk starts. */
#include "io/stl.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/bytes.h"
#include "io/lanes.h"
#include "io/text.h"

#include <inttypes.h>

enum { SMALL = 'a' - 'A' };

/* First what a chunk holds; once summed, what all chunks before it hold. */
typedef struct tally {
    uint64_t vertices;
    uint64_t brackets; /* "facet" and "endfacet": odd inside a facet */
} tally;

typedef enum statement { OTHER, SOLID, END_SOLID, REMARK } statement;

typedef struct parser {
    tsr_reader *reader;
    tally *tallies;  /* one more than there are chunks */
    statement *last; /* each chunk's last statement; REMARK if it has none */
} parser;

/* Recognises the statements that take the rest of their line. */
static inline statement classify(tsr_text text)
{
    const tsr_word rest = {text.at, (size_t)(text.end - text.at)};
    switch (tsr_lower(*text.at)) {
    case 's':
        return tsr_word_starts(rest, "solid") ? SOLID : OTHER;
    case 'c':
        return tsr_word_starts(rest, "color") ? REMARK : OTHER;
    case 'e':
        if (!tsr_word_starts(rest, "end"))
            return OTHER;
        text.at += strlen("end");
        tsr_text_more(&text);
        return tsr_word_starts((tsr_word){text.at, (size_t)(text.end - text.at)}, "solid") ? END_SOLID : OTHER;
    default:
        return OTHER;
    }
}

/* Says whether "ol" is among the letters, as it is in "solid" and "color" but in no other keyword. */
static bool count_letters(const char *at, const char *end, tally *counts)
{
    tsr_lanes free_text = {0};
    while (end - at >= TSR_LANES) {
        tsr_lanes xs = {0}, cs = {0};
        const char *stop = at + TSR_MIN((end - at) / TSR_LANES, TSR_MOST_LANE_STEPS) * TSR_LANES;
        for (; at < stop; at += TSR_LANES) {
            const tsr_lanes letters = tsr_lanes_at(at) | SMALL;
            xs -= letters == 'x', cs -= letters == 'c';
            free_text |= (letters == 'o') & ((tsr_lanes_at(at + 1) | SMALL) == 'l');
        }
        counts->vertices += tsr_lanes_sum(xs), counts->brackets += tsr_lanes_sum(cs);
    }
    for (; at < end; at++) {
        counts->vertices += (*at | SMALL) == 'x', counts->brackets += (*at | SMALL) == 'c';
        free_text[0] = (int8_t)(free_text[0] || ((*at | SMALL) == 'o' && (at[1] | SMALL) == 'l'));
    }
    return tsr_lanes_sum(free_text);
}

/* The next '#' that is not part of a number such as 1.#QNAN, or `end`. */
static const char *find_comment(const char *start, const char *end)
{
    for (const char *at = start; (at = memchr(at, '#', (size_t)(end - at))); at++)
        if (at == start || at[-1] != '.')
            return at;
    return end;
}

static tsr_status count_chunk(void *context, size_t chunk, tsr_text *text)
{
    tally counts = {0};
    const char *uncounted = text->at, *comment = find_comment(text->at, text->end);
    if (comment == text->end && !count_letters(text->at, text->end, &counts))
        uncounted = text->at = text->end;
    else
        counts = (tally){0};
    while (text->at < text->end) {
        const char *line = text->at;
        const bool free_text = tsr_text_more(text) && classify(*text) != OTHER;
        tsr_text_skip_line(text);
        if (free_text || comment < text->at) {
            count_letters(uncounted, free_text ? line : comment, &counts);
            uncounted = text->at;
        }
        if (comment < text->at)
            comment = find_comment(text->at, text->end);
    }
    count_letters(uncounted, text->end, &counts);
    ((parser *)context)->tallies[chunk] = counts;
    return TSR_OK;
}

/* The normal is not used, and may be missing. */
static tsr_status skip_normal(tsr_text *text)
{
    static const bool in_plain_number[256] = {
        ['0'] = true, ['1'] = true, ['2'] = true, ['3'] = true, ['4'] = true, ['5'] = true, ['6'] = true, ['7'] = true,
        ['8'] = true, ['9'] = true, ['+'] = true, ['-'] = true, ['.'] = true, ['e'] = true, ['E'] = true,
    };
    for (int axis = 0; axis < 3 && tsr_text_more(text); axis++) {
        const char *at = text->at;
        while (in_plain_number[(unsigned char)*at])
            at++;
        double unused;
        if (tsr_is_space(*at))
            text->at = at;
        else
            TSR_TRY(tsr_text_number(text, &unused));
    }
    return TSR_OK;
}

static tsr_status parse_vertex(const parser *self, tally *at, const tally *end, tsr_text *text)
{
    if (at->brackets % 2 == 0)
        return tsr_text_fail(text, "a vertex lies outside any facet");
    if (at->vertices / 3 != at->brackets / 2)
        return tsr_text_fail(text, "the facet has more than three vertices");
    if (at->vertices >= end->vertices)
        return tsr_source_changed(&text->workspace->error);
    double *position = (double *)self->reader->geometry.positions.data + 3 * at->vertices++;
    return tsr_text_three_numbers(text, position);
}

static tsr_status parse_bracket(tally *at, bool closing, tsr_text *text)
{
    if (closing != at->brackets % 2)
        return tsr_text_fail(text, closing ? "'endfacet' ends no facet" : "the facet before has no 'endfacet'");
    at->brackets++;
    return at->vertices == at->brackets / 2 * 3 ? TSR_OK
                                                : tsr_text_fail(text, "the facet has fewer than three vertices");
}

static tsr_status parse_line(const parser *self, tally *at, const tally *end, tsr_text *text)
{
    while (tsr_text_more(text)) {
        if (tsr_text_take(text, "vertex"))
            TSR_TRY(parse_vertex(self, at, end, text));
        else if (tsr_text_take(text, "facet"))
            TSR_TRY(parse_bracket(at, false, text));
        else if (tsr_text_take(text, "normal"))
            TSR_TRY(skip_normal(text));
        else if (tsr_text_take(text, "endfacet") ||
                 (tsr_text_take(text, "end") && tsr_text_more(text) && tsr_text_take(text, "facet")))
            TSR_TRY(parse_bracket(at, true, text));
        else if (!tsr_text_take(text, "outer") && !tsr_text_take(text, "loop") && !tsr_text_take(text, "endloop"))
            return tsr_text_expected(text, "an STL keyword");
    }
    return TSR_OK;
}

/* Past a keyword, given in small letters, in any case, and the blanks and line ends before it; or NULL. */
static inline __attribute__((always_inline)) const char *after_keyword(const char *at, const char *end,
                                                                       const char *keyword)
{
    while (tsr_is_space(*at))
        if (__builtin_expect(++at >= end, 0))
            return NULL;
    const size_t length = strlen(keyword);
    const uint64_t letters = tsr_load64(at, TSR_BIG_ENDIAN_HOST), mask = UINT64_MAX >> (64 - 8 * length);
    uint64_t wanted = 0;
#pragma GCC unroll 8
    for (size_t index = 0; index < length; index++)
        wanted |= (uint64_t)keyword[index] << 8 * index;
    return ((letters | SMALL * 0x0101010101010101U) & mask) == wanted && tsr_is_space(at[length]) ? at + length : NULL;
}

/* The end of a line that holds no more than three words of what plain numbers are made of; or NULL. */
static inline const char *after_plain_normal(const char *at)
{
    uint64_t blanks = 0, plain = 0;
    for (int first = 0; first < 3 * TSR_LANES; first += TSR_LANES) {
        const tsr_lanes letters = tsr_lanes_at(at + first);
        const tsr_lanes digits = (letters > ',') & ~((letters > '9') | (letters == '/'));
        blanks |= tsr_lanes_bits(letters == ' ') << first;
        plain |= tsr_lanes_bits(digits | (letters == '+') | ((letters | SMALL) == 'e')) << first;
    }
    const int length = __builtin_ctzll(~(blanks | plain));
    uint64_t starts = plain & ~(plain << 1) & ((UINT64_C(1) << length) - 1);
    for (int word = 0; word < 3; word++)
        starts &= starts - 1;
    return at[length] == '\n' && !starts ? at + length : NULL;
}

/* Reads a whole facet in the form that nearly all programs write, and returns its last line's end; or NULL. */
static inline const char *after_plain_facet(const char *at, const char *end, double *corners)
{
    if (!(at = after_keyword(at, end, "facet")) || !(at = after_keyword(at, end, "normal")) ||
        !(at = after_plain_normal(at)) || !(at = after_keyword(at, end, "outer")) ||
        !(at = after_keyword(at, end, "loop")))
        return NULL;
    for (int corner = 0; corner < 3; corner++)
        if (!(at = after_keyword(at, end, "vertex")) || *at != ' ' ||
            !(at = tsr_plain_numbers(at + 1, 3, corners + 3 * corner)))
            return NULL;
    if (!(at = after_keyword(at, end, "endloop")) || !(at = after_keyword(at, end, "endfacet")))
        return NULL;
    at += *at == ' '; /* what is left of a CRLF */
    return *at == '\n' ? at : NULL;
}

/* Leaves the cursor at the end of the last, and says whether there was one. Whatever is amiss is left to parse_line. */
__attribute__((noinline)) static bool take_plain_facets(const parser *self, tally *at, const tally *end, tsr_text *text)
{
    if (at->brackets % 2 || at->vertices != at->brackets / 2 * 3)
        return false;
    double *positions = self->reader->geometry.positions.data;
    const char *taken = text->at, *text_end = text->end;
    uint64_t vertex = at->vertices;
    for (const char *after;
         vertex + 3 <= end->vertices && (after = after_plain_facet(taken, text_end, positions + 3 * vertex));
         vertex += 3)
        taken = after;
    const bool any = taken != text->at;
    *at = (tally){vertex, vertex / 3 * 2}, text->at = taken;
    return any;
}

static tsr_status parse_chunk(void *context, size_t chunk, tsr_text *text)
{
    const parser *self = context;
    tally at = self->tallies[chunk];
    const tally *end = &self->tallies[chunk + 1];
    statement last = REMARK;
    for (; tsr_text_find_word(text); tsr_text_skip_line(text)) {
        const statement current = classify(*text);
        if (current == OTHER && !take_plain_facets(self, &at, end, text))
            TSR_TRY(parse_line(self, &at, end, text));
        else if ((current == SOLID || current == END_SOLID) && at.brackets % 2)
            return tsr_text_fail(text, "the facet before has no 'endfacet'");
        last = current == REMARK ? last : current;
    }
    self->last[chunk] = last;
    if (at.vertices != end->vertices || at.brackets != end->brackets)
        return tsr_text_fail(text, "the facets before this line are damaged");
    return TSR_OK;
}

static tsr_status run_passes(parser *self, tsr_chunks chunks)
{
    tsr_reader *reader = self->reader;
    tally total = {0};
    tsr_progress_aim(reader->progress, 0.25);
    TSR_TRY(tsr_text_run(reader, chunks, count_chunk, self));
    for (size_t chunk = 0; chunk <= chunks.end; chunk++) {
        tsr_sum_before(&self->tallies[chunk].vertices, &total.vertices);
        tsr_sum_before(&self->tallies[chunk].brackets, &total.brackets);
    }
    TSR_TRY(tsr_reader_alloc_vertices(reader, total.vertices, true));
    reader->geometry.triangle_count = total.vertices / 3;
    tsr_progress_aim(reader->progress, 1);
    TSR_TRY(tsr_text_run(reader, chunks, parse_chunk, self));

    size_t last = chunks.end - 1;
    while (last && self->last[last] == REMARK)
        last--;
    if (self->last[last] == END_SOLID)
        return TSR_OK;
    return tsr_fail(&reader->error, TSR_ERROR_FORMAT,
                    "the file ends without 'endsolid', after %" PRIu64 " facets; it is truncated", total.brackets / 2);
}

tsr_status tsr_stl_read_text(tsr_reader *reader)
{
    const tsr_chunks chunks = tsr_text_chunks(reader, 0);
    parser self = {reader, tsr_alloc(chunks.end + 1, sizeof(tally), &reader->error),
                   tsr_alloc(chunks.end, sizeof(statement), &reader->error)};
    const tsr_status status = self.tallies && self.last ? run_passes(&self, chunks) : TSR_ERROR_MEMORY;
    tsr_free(self.tallies);
    tsr_free(self.last);
    return status;
}
