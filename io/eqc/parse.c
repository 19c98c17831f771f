/* From the text of an Equalizer file to its entries, by recursive descent through the tables of keywords. */
#include "base/alloc.h"
#include "base/maths.h"
#include "base/number.h"
#include "io/eqc/entries.h"

#include <stdio.h>

enum { MOST_ENTRIES = 131072, SHORTEST_ENTRY_BYTES = 4 };

#define LARGEST_NUMBER 1e10
#define SETTINGS                                                                                                       \
    "ON OFF AUTO FASTEST NICEST HORIZONTAL VERTICAL QUAD ANAGLYPH PASSIVE window FBO pbuffer ASYNC DRAW_SYNC "         \
    "LOCAL_SYNC RGBA16F RGBA32F CORE SOCKET"

typedef struct parser {
    tsr_word rest;
    uint32_t rest_line;
    tsr_word token; /* the next one, with any quotes; empty at the end */
    uint32_t line;  /* that it is on */
    tsr_eqc_entry *entries;
    size_t count, capacity;
    tsr_error *error;
} parser;

static bool is_among(char letter, const char *letters)
{
    return letter && strchr(letters, letter);
}

static bool starts_comment(const char *at, const char *end)
{
    return *at == '#' || (*at == '/' && at + 1 < end && at[1] == '/');
}

static const char *skip_blanks(const char *at, const char *end, uint32_t *line)
{
    for (bool in_comment = false; at < end; at++) {
        if (*at == '\n' || (*at == '\r' && (at + 1 == end || at[1] != '\n')))
            ++*line, in_comment = false;
        else if (starts_comment(at, end))
            in_comment = true;
        else if (!in_comment && !tsr_is_space(*at) && *at != ',')
            break;
    }
    return at;
}

static tsr_status advance(parser *self)
{
    const char *end = self->rest.letters + self->rest.length;
    const char *start = skip_blanks(self->rest.letters, end, &self->rest_line), *at = start;
    if (at < end) {
        self->line = self->rest_line;
        const char first = *at++;
        if (is_among(first, "\"'")) {
            while (at < end && *at != first && !is_among(*at, "\r\n"))
                at++;
            if (at == end || *at++ != first)
                return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, self->line, "a text lacks its closing %c", first);
        } else if (!is_among(first, "{}[]()"))
            while (at < end && !tsr_is_space(*at) && !is_among(*at, "{}[](),\"") && !starts_comment(at, end))
                at++;
    }
    self->token = (tsr_word){start, (size_t)(at - start)};
    self->rest = (tsr_word){at, (size_t)(end - at)};
    return TSR_OK;
}

static bool is_at(const parser *self, const char *first_letters)
{
    return self->token.length && is_among(*self->token.letters, first_letters);
}

/* Where the token is on a later line than the keyword, the fault may be on either, so both are named. */
static tsr_status fail_expected(const parser *self, const tsr_eqc_entry *entry, const char *what)
{
    char where[32] = "";
    if (self->line != entry->line)
        snprintf(where, sizeof where, " on line %u", self->line);
    if (!self->token.length)
        return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, entry->line, "'%s' needs %s, but the file ends%s",
                            entry->keyword->name, what, where);
    return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, entry->line, "'%s' needs %s, not '%.*s'%s", entry->keyword->name,
                        what, TSR_QUOTE(self->token), where);
}

static tsr_status expect(parser *self, const tsr_eqc_entry *entry, const char *bracket, const char *what)
{
    return is_at(self, bracket) ? advance(self) : fail_expected(self, entry, what);
}

static tsr_status read_text(parser *self, tsr_eqc_entry *entry)
{
    if (!is_at(self, "\"'"))
        return fail_expected(self, entry, "a text in quotes");
    entry->text = (tsr_word){self->token.letters + 1, self->token.length - 2};
    entry->is_quoted = true;
    return advance(self);
}

/* Equalizer's own examples have numbers as C writes them, such as 1.f. */
static tsr_status read_number(parser *self, tsr_eqc_entry *entry, bool is_whole, const char *what)
{
    const char *end = self->token.letters + self->token.length;
    double value = 0;
    const char *after = tsr_parse_double(self->token.letters, end, &value);
    if (!after || after + (after < end && *after == 'f') != end || !(fabs(value) <= LARGEST_NUMBER) ||
        (is_whole && (value < 0 || value != floor(value))))
        return fail_expected(self, entry, what);
    entry->numbers[entry->count++] = value;
    return advance(self);
}

static tsr_status read_vector(parser *self, tsr_eqc_entry *entry, uint32_t length)
{
    char what[48];
    snprintf(what, sizeof what, "%u numbers between [ and ]", length);
    TSR_TRY(expect(self, entry, "[", what));
    while (entry->count < length)
        TSR_TRY(read_number(self, entry, false, what));
    return expect(self, entry, "]", what);
}

static bool same_letters(tsr_word a, tsr_word b)
{
    size_t same = 0;
    while (same < a.length && same < b.length && tsr_lower(a.letters[same]) == tsr_lower(b.letters[same]))
        same++;
    return same == a.length && same == b.length;
}

static tsr_status read_choice(parser *self, tsr_eqc_entry *entry, const char *words)
{
    tsr_word rest = tsr_word_of(words);
    for (uint32_t bit = 1; rest.length; bit *= 2)
        if (same_letters(tsr_word_take(&rest), self->token)) {
            entry->text = self->token, entry->bits |= bit;
            return advance(self);
        }
    char what[sizeof SETTINGS + 16];
    snprintf(what, sizeof what, "one of %s", words);
    return fail_expected(self, entry, what);
}

static tsr_status read_set(parser *self, tsr_eqc_entry *entry)
{
    TSR_TRY(expect(self, entry, "[", "words between [ and ]"));
    while (!is_at(self, "]"))
        TSR_TRY(read_choice(self, entry, entry->keyword->words));
    return advance(self);
}

static tsr_status read_setting(parser *self, tsr_eqc_entry *entry)
{
    if (!is_at(self, "+-0123456789")) {
        TSR_TRY(read_choice(self, entry, SETTINGS));
        if (!tsr_eqc_says(entry, "core socket"))
            return TSR_OK;
    }
    return read_number(self, entry, false, "a number");
}

static tsr_status read_reference(parser *self, tsr_eqc_entry *entry)
{
    return is_at(self, "\"'") ? read_text(self, entry) : read_number(self, entry, true, "a name in quotes or an index");
}

static tsr_status skip_value(parser *self, const tsr_eqc_entry *entry)
{
    size_t open = 0;
    do {
        if (!self->token.length || is_at(self, open ? "{}" : "{}]"))
            return fail_expected(self, entry, open ? "a closing ]" : "a value");
        open = open + is_at(self, "[") - is_at(self, "]");
        TSR_TRY(advance(self));
    } while (open);
    return TSR_OK;
}

static tsr_status read_entries(parser *self, tsr_eqc_entry *block, uint32_t depth);

static tsr_status read_block(parser *self, tsr_eqc_entry *block, uint32_t depth, const char *opening,
                             const char *closing)
{
    if (depth == TSR_MAX_NESTING)
        return tsr_eqc_fail(self->error, TSR_ERROR_LIMIT, block->line, "blocks may be nested %d deep at most",
                            TSR_MAX_NESTING);
    TSR_TRY(expect(self, block, opening, *opening == '{' ? "a {" : "a name in quotes or a ("));
    TSR_TRY(read_entries(self, block, depth + 1));
    return expect(self, block, closing, *closing == '}' ? "a closing }" : "a closing )");
}

static tsr_status read_value(parser *self, tsr_eqc_entry *entry, uint32_t depth)
{
    switch (entry->keyword->shape) {
    case TSR_EQC_BLOCK:
        return read_block(self, entry, depth, "{", "}");
    case TSR_EQC_TEXT:
        return read_text(self, entry);
    case TSR_EQC_NUMBER:
        return read_number(self, entry, false, "a number");
    case TSR_EQC_WHOLE:
        return read_number(self, entry, true, "a whole number from 0");
    case TSR_EQC_VECTOR:
        return read_vector(self, entry, entry->keyword->length);
    case TSR_EQC_LENGTH:
        return is_at(self, "[") ? read_vector(self, entry, 2) : read_number(self, entry, false, "a number or [ X Y ]");
    case TSR_EQC_CHOICE:
        return read_choice(self, entry, entry->keyword->words);
    case TSR_EQC_SET:
        return read_set(self, entry);
    case TSR_EQC_SETTING:
        return read_setting(self, entry);
    case TSR_EQC_REFERENCE:
        return read_reference(self, entry);
    case TSR_EQC_LAYOUT:
        return tsr_word_is(self->token, "off") ? read_choice(self, entry, "OFF") : read_reference(self, entry);
    case TSR_EQC_CHANNEL:
        return is_at(self, "\"'") ? read_text(self, entry) : read_block(self, entry, depth, "(", ")");
    case TSR_EQC_ANYTHING:
        break;
    }
    return skip_value(self, entry);
}

static tsr_status fail_unknown(const parser *self, const tsr_eqc_entry *block)
{
    const tsr_eqc_keyword *nearest = tsr_eqc_nearest(block->keyword->inside, self->token);
    char place[64] = "an Equalizer file", hint[96] = "";
    if (block->parent)
        snprintf(place, sizeof place, "the %s that starts on line %u", block->keyword->name, block->line);
    if (nearest)
        snprintf(hint, sizeof hint, "; did you mean %s?", nearest->name);
    for (const tsr_eqc_entry *outer = block->parent; outer && !*hint; outer = outer->parent)
        if (tsr_eqc_look_up(outer->keyword->inside, self->token))
            snprintf(hint, sizeof hint, "; is a closing bracket missing?");
    return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, self->line, "'%.*s' is no keyword of %s%s",
                        TSR_QUOTE(self->token), place, hint);
}

static tsr_status read_entries(parser *self, tsr_eqc_entry *block, uint32_t depth)
{
    for (const tsr_eqc_entry **link = &block->first; self->token.length && !is_at(self, "})");) {
        const tsr_eqc_keyword *keyword = tsr_eqc_look_up(block->keyword->inside, self->token);
        if (!keyword)
            return fail_unknown(self, block);
        if (self->count == self->capacity)
            return tsr_eqc_fail(self->error, TSR_ERROR_LIMIT, self->line, "the limit for keywords is %d", MOST_ENTRIES);
        tsr_eqc_entry *entry = &self->entries[self->count++];
        *entry = (tsr_eqc_entry){.keyword = keyword, .parent = block, .line = self->line};
        *link = entry, link = &entry->next;
        TSR_TRY(advance(self));
        TSR_TRY(read_value(self, entry, depth));
    }
    return TSR_OK;
}

tsr_status tsr_eqc_parse(tsr_word text, tsr_eqc_entry **entries, size_t *count, tsr_error *error)
{
    static const tsr_eqc_keyword file = {.name = "file", .inside = tsr_eqc_file_keywords};
    parser self = {.rest = text, .rest_line = 1, .line = 1, .count = 1, .error = error};
    self.capacity = TSR_MIN(text.length / SHORTEST_ENTRY_BYTES + 1, (size_t)MOST_ENTRIES) + 1;
    if (!(*entries = self.entries = tsr_alloc(self.capacity, sizeof **entries, error)))
        return TSR_ERROR_MEMORY;
    self.entries[0] = (tsr_eqc_entry){.keyword = &file, .line = 1};
    TSR_TRY(advance(&self));
    TSR_TRY(read_entries(&self, self.entries, 0));
    if (self.token.length)
        return tsr_eqc_fail(error, TSR_ERROR_FORMAT, self.line, "this %c closes nothing", *self.token.letters);
    *count = self.count;
    return TSR_OK;
}
