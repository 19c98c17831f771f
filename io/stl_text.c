/* STL: the text form.
 *
 * Names and comments aside, only the word "vertex" has an x in it, and only "facet" and "endfacet" have a c. So the
 * first pass counts two letters, which tells the second where in the file's structure each chunk starts. */
#include "io/stl.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/text.h"

#include <inttypes.h>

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

static void count_letters(const char *at, const char *end, tally *counts)
{
    enum { BATCH = 128, SMALL = 'a' - 'A' }; /* sums that fit a byte make the loop a vector one */
    for (; at < end; at += TSR_MIN(end - at, BATCH)) {
        uint8_t xs = 0, cs = 0;
        for (ptrdiff_t index = 0; index < TSR_MIN(end - at, BATCH); index++) {
            xs = (uint8_t)(xs + ((char)(at[index] | SMALL) == 'x'));
            cs = (uint8_t)(cs + ((char)(at[index] | SMALL) == 'c'));
        }
        counts->vertices += xs;
        counts->brackets += cs;
    }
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
    for (int axis = 0; axis < 3; axis++)
        TSR_TRY(tsr_text_number(text, &position[axis]));
    return TSR_OK;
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

static tsr_status parse_chunk(void *context, size_t chunk, tsr_text *text)
{
    const parser *self = context;
    tally at = self->tallies[chunk];
    const tally *end = &self->tallies[chunk + 1];
    statement last = REMARK;
    for (; tsr_text_find_word(text); tsr_text_skip_line(text)) {
        const statement current = classify(*text);
        if (current == OTHER)
            TSR_TRY(parse_line(self, &at, end, text));
        else if (current != REMARK && at.brackets % 2)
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
