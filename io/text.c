/* Cuts text into chunks of whole lines, and finds the line that an error is in. */
#include "io/text.h"

#include "base/maths.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    LOOK_BACK = 64,    /* how far before a line's end a continuation's backslash is sought */
    FIRST_TAIL = 1024, /* read past a chunk's end, in the hope that its last line ends there */
};

typedef struct pass {
    const tsr_reader *reader;
    tsr_chunks chunks;
    tsr_text_step *step;
    void *context;
} pass;

typedef struct line_count {
    const tsr_reader *reader;
    uint64_t offset;
    _Atomic uint64_t line_ends; /* published by the loop's end */
} line_count;

tsr_chunks tsr_text_chunks(const tsr_reader *reader, uint64_t start)
{
    return (tsr_chunks){.start = start, .end = tsr_divide_up(reader->source.size - start, reader->chunk_bytes)};
}

/* Looks at `at` and at the byte before it. */
static bool starts_line(const char *at)
{
    return at[-1] == '\n' || (at[-1] == '\r' && *at != '\n');
}

/* The first line start from `at` on that surely continues no other line, or `end`. The chunks on both sides of a cut
 * find the same, since it depends on no more than LOOK_BACK bytes. */
static size_t find_cut(const char *bytes, size_t at, size_t end, bool continuation)
{
    for (; at < end; at++) {
        if (!starts_line(bytes + at))
            continue;
        const size_t farthest = at - TSR_MIN(at, LOOK_BACK);
        size_t last = at - 1;
        while (last > farthest && tsr_is_space(bytes[last]))
            last--;
        if (!continuation || (!tsr_is_space(bytes[last]) && bytes[last] != '\\'))
            return at;
    }
    return end;
}

/* Both of these keep every byte's offset. */
static void unify_line_ends(char *at, char *end)
{
    for (; (at = memchr(at, '\r', (size_t)(end - at))); at++)
        *at = at + 1 < end && at[1] == '\n' ? ' ' : '\n';
}

static void join_continued_lines(char *at, char *end)
{
    for (char *backslash; (backslash = memchr(at, '\\', (size_t)(end - at)));) {
        char *line_end = memchr(backslash, '\n', (size_t)(end - backslash)), *last = line_end;
        const char *previous_end = memrchr(at, '\n', (size_t)(backslash - at)),
                   *line = previous_end ? previous_end : at;
        while (tsr_is_space(*last))
            last--;
        at = line_end + 1;
        if (*last != '\\' || memchr(line, '#', (size_t)(last - line)))
            continue;
        *last = ' ';
        if (at < end)
            *line_end = ' ';
    }
}

/* A chunk runs from the first cut in its share of the source to the first cut after it. */
static tsr_status load_chunk(const pass *self, size_t chunk, tsr_text *text)
{
    const tsr_source *source = &self->reader->source;
    const bool continuation = self->chunks.continuation;
    const uint64_t skipped = (uint64_t)chunk * self->reader->chunk_bytes;
    const size_t lead = TSR_MIN(skipped, LOOK_BACK);
    const uint64_t offset = self->chunks.start + skipped - lead, rest = source->size - offset;
    const size_t share_end = TSR_MIN(lead + self->reader->chunk_bytes, rest);
    for (size_t tail = FIRST_TAIL;; tail *= 4) {
        const size_t size = TSR_MIN(share_end + tail, rest);
        TSR_TRY(tsr_workspace_read(text->workspace, source, offset, size));
        char *bytes = text->workspace->buffer.data;
        const size_t begin = chunk ? find_cut(bytes, lead, share_end, continuation) : 0;
        size_t end = begin == share_end ? begin : find_cut(bytes, share_end, size, continuation);
        if (end == size && size < rest)
            continue;
        unify_line_ends(bytes + begin, bytes + end);
        if (end > begin && bytes[end - 1] != '\n')
            bytes[end++] = '\n';
        if (continuation)
            join_continued_lines(bytes + begin, bytes + end);
        *text = (tsr_text){bytes + begin, bytes + end, offset + end, text->workspace};
        return TSR_OK;
    }
}

static tsr_status visit_chunk(void *context, size_t index, tsr_workspace *workspace)
{
    const pass *self = context;
    tsr_text text = {.workspace = workspace};
    TSR_TRY(load_chunk(self, self->chunks.first + index, &text));
    const tsr_status status = self->step(self->context, self->chunks.first + index, &text);
    workspace->failed_offset = text.end_offset - (uint64_t)(text.end - text.at);
    return status;
}

static tsr_status count_line_ends(void *context, size_t index, tsr_workspace *workspace)
{
    line_count *self = context;
    const uint64_t offset = (uint64_t)index * TSR_CHUNK_BYTES;
    const size_t size = TSR_MIN(self->offset - offset, TSR_CHUNK_BYTES);
    TSR_TRY(tsr_workspace_read(workspace, &self->reader->source, offset, size + 1));
    uint64_t line_ends = 0;
    for (size_t at = 1; at <= size; at++)
        line_ends += starts_line((const char *)workspace->buffer.data + at);
    atomic_fetch_add_explicit(&self->line_ends, line_ends, memory_order_relaxed);
    return TSR_OK;
}

tsr_status tsr_text_run(tsr_reader *reader, tsr_chunks chunks, tsr_text_step *step, void *context)
{
    pass self = {reader, chunks, step, context};
    const tsr_status status = tsr_reader_run(reader, chunks.end - chunks.first, visit_chunk, &self);
    if (status != TSR_ERROR_FORMAT)
        return status;
    line_count count = {reader, TSR_MIN(reader->failed_offset, reader->source.size - 1), 0};
    TSR_TRY(tsr_reader_run(reader, tsr_divide_up(count.offset, TSR_CHUNK_BYTES), count_line_ends, &count));
    char place[32];
    snprintf(place, sizeof place, "line %" PRIu64, atomic_load(&count.line_ends) + 1);
    tsr_error_prefix(&reader->error, place);
    return status;
}

tsr_status tsr_text_expected(tsr_text *text, const char *what)
{
    if (!tsr_text_more(text))
        return tsr_text_fail(text, "expected %s, but the line ends", what);
    tsr_word rest = {text->at, (size_t)(text->end - text->at)};
    const tsr_word word = tsr_word_take(&rest);
    int64_t whole;
    const char *after = tsr_parse_int64(word.letters, rest.letters, &whole);
    if (after && after[0] == ',' && after[1] >= '0' && after[1] <= '9')
        return tsr_text_fail(text, "'%.*s' has a comma: numbers need a decimal point, and blanks between them",
                             TSR_QUOTE(word));
    return tsr_text_fail(text, "expected %s, but found '%.*s'", what, TSR_QUOTE(word));
}

tsr_word tsr_rest_of_line(tsr_word line)
{
    line = tsr_word_trimmed(line);
    for (size_t at = 1; at < line.length; at++)
        if (line.letters[at] == '#' && tsr_is_space(line.letters[at - 1]) &&
            (at + 1 == line.length || tsr_is_space(line.letters[at + 1])))
            return tsr_word_trimmed((tsr_word){line.letters, at});
    return line;
}

bool tsr_word_number(tsr_word word, double *value)
{
    double parsed;
    if (!word.length ||
        tsr_parse_double(word.letters, word.letters + word.length, &parsed) != word.letters + word.length)
        return false;
    *value = parsed;
    return true;
}

tsr_status tsr_text_number(tsr_text *text, double *value)
{
    tsr_text_more(text);
    const char *after = tsr_plain_numbers(text->at, 1, value);
    if (!after)
        after = tsr_parse_double(text->at, text->end, value);
    if (!after || !(tsr_is_space(*after) || (*after == '#' && after[-1] != '.'))) /* 1.#J is no comment */
        return tsr_text_expected(text, "a number");
    text->at = after;
    return TSR_OK;
}

tsr_status tsr_text_three_numbers(tsr_text *text, double values[3])
{
    tsr_text_more(text);
    const char *after = tsr_plain_numbers(text->at, 3, values);
    text->at = after ? after : text->at;
    for (int i = 0; i < 3 && !after; i++)
        TSR_TRY(tsr_text_number(text, &values[i]));
    return TSR_OK;
}
