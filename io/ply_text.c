/* PLY: text records, one a line. Three passes count the records, count the faces' triangles, and parse. */
#include "io/ply.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/lanes.h"
#include "io/text.h"

#include <inttypes.h>

/* First what a chunk holds; once summed, what all chunks before it hold. */
typedef struct tally {
    uint64_t records, triangles;
    bool only_threes; /* whether each of its lines starts with "3 " */
} tally;

typedef struct parser {
    tsr_ply *ply;
    tally *tallies; /* one more than there are chunks */
} parser;

typedef struct place {
    const tsr_ply_element *element, *elements_end;
    uint64_t record;
} place;

/* `record` counts through all elements. */
static place place_of(const tsr_ply *ply, uint64_t record)
{
    return (place){ply->elements, ply->elements + ply->element_count, record};
}

/* Moves on to the element that the record is in. False past the last. */
static bool settle(place *at)
{
    for (; at->element < at->elements_end && at->record >= at->element->count; at->element++)
        at->record -= at->element->count;
    return at->element < at->elements_end;
}

/* Any notation will do for an integer, but plain digits are quicker. */
static inline tsr_status parse_whole(tsr_text *text, double *value)
{
    tsr_text_more(text);
    uint32_t digits;
    const char *after = text->at + tsr_leading_digits(text->at, &digits);
    if (after == text->at || !tsr_ends_word(*after))
        return tsr_text_number(text, value);
    text->at = after;
    *value = digits;
    return TSR_OK;
}

/* The caller's `line_end` bounds the length, so that a lie cannot cause a large allocation. */
static tsr_status parse_length(tsr_text *text, const char *line_end, uint64_t *length)
{
    double value = 0;
    TSR_TRY(parse_whole(text, &value));
    if (!(value >= 0 && 2 * value <= (double)(line_end - text->at)) || (double)(int64_t)value != value)
        return tsr_text_fail(text, "a list's length does not match the values on its line");
    *length = (uint64_t)(int64_t)value;
    return TSR_OK;
}

/* False unless every line starts with a word. */
static bool count_plain_lines(const char *at, const char *end, tally *counts)
{
    if (at == end || *at <= '#')
        return false;
    uint64_t lines = 1, threes = at[0] == '3' && at[1] == ' ';
    tsr_lanes odd = {0};
    for (end--; end - at >= TSR_LANES;) {
        tsr_lanes some_lines = {0}, some_threes = {0};
        const char *stop = at + TSR_MIN((end - at) / TSR_LANES, TSR_MOST_LANE_STEPS) * TSR_LANES;
        for (; at < stop; at += TSR_LANES) {
            const tsr_lanes ends = tsr_lanes_at(at) == '\n', firsts = tsr_lanes_at(at + 1);
            some_lines -= ends;
            some_threes -= ends & (firsts == '3') & (tsr_lanes_at(at + 2) == ' ');
            odd |= ends & (firsts <= '#');
        }
        lines += tsr_lanes_sum(some_lines), threes += tsr_lanes_sum(some_threes);
    }
    for (; at < end; at++) {
        if (*at == '\n' && at[1] <= '#')
            return false;
        lines += *at == '\n', threes += *at == '\n' && at[1] == '3' && at[2] == ' ';
    }
    if (tsr_lanes_sum(odd))
        return false;
    *counts = (tally){.records = lines, .only_threes = threes == lines};
    return true;
}

static tsr_status count_records(void *context, size_t chunk, tsr_text *text)
{
    tally counts = {0};
    if (!count_plain_lines(text->at, text->end, &counts))
        counts.records = tsr_text_count_lines(text);
    ((parser *)context)->tallies[chunk] = counts;
    return TSR_OK;
}

/* Whatever it cannot read counts as nothing: the last pass reports it. */
static uint64_t triangles_in_record(const tsr_ply_element *element, tsr_text *text, const char *line_end)
{
    uint64_t length = 0;
    for (const tsr_ply_property *property = element->properties;; property++) {
        length = 1;
        if (property->length_bytes && parse_length(text, line_end, &length))
            return 0;
        if (property->role == TSR_PLY_CORNERS)
            break;
        for (double unused; length; length--)
            if (parse_whole(text, &unused))
                return 0;
    }
    if (element->kind == TSR_PLY_FACES)
        return tsr_triangles_of(length);
    uint64_t triangles = 0, corners = 0;
    for (double index = 0; length && !parse_whole(text, &index); length--) {
        corners = tsr_ply_ends_strip(index) ? 0 : corners + 1;
        triangles += corners >= 3;
    }
    return triangles;
}

static tsr_status count_triangles(void *context, size_t chunk, tsr_text *text)
{
    const parser *self = context;
    uint64_t triangles = 0;
    for (place at = place_of(self->ply, self->tallies[chunk].records); tsr_text_find_word(text) && settle(&at);
         at.record++) {
        const char *line_end = tsr_text_line_end(text);
        if (tsr_ply_has_triangles(at.element))
            triangles += triangles_in_record(at.element, text, line_end);
        text->at = line_end + 1;
    }
    self->tallies[chunk].triangles = triangles;
    return TSR_OK;
}

static tsr_status parse_list(const tsr_ply *ply, place at, tsr_ply_role role, tsr_text *text, tsr_face_writer *writer,
                             double *values)
{
    uint64_t length = 0;
    TSR_TRY(parse_length(text, tsr_text_line_end(text), &length));
    values[role] = (double)(int64_t)length;
    for (uint64_t item = 0; item < length; item++) {
        double value = 0;
        TSR_TRY(parse_whole(text, &value));
        tsr_ply_keep_item(role, item, value, values);
        if (role == TSR_PLY_CORNERS && !tsr_ply_write_corner(ply, at.element->kind, value, writer))
            return tsr_ply_bad_corner(ply, at.element, at.record, value, &text->workspace->error);
    }
    return TSR_OK;
}

/* The commonest record, "3 a b c" with nothing amiss. False, and nothing done, for any other. */
static bool take_plain_triangle(const tsr_ply *ply, const tsr_ply_element *element, tsr_text *text,
                                tsr_face_writer *writer)
{
    if (element->kind != TSR_PLY_FACES || element->property_count != 1 || *text->at != '3')
        return false;
    tsr_text rest = {.at = text->at + 1};
    uint32_t corners[3];
    for (int corner = 0; corner < 3; corner++) {
        const int digits = *rest.at == ' ' ? tsr_leading_digits(rest.at + 1, &corners[corner]) : 0;
        if (!digits || corners[corner] >= ply->reader->geometry.vertex_count)
            return false;
        rest.at += 1 + digits;
    }
    if (tsr_text_more(&rest))
        return false;
    text->at = rest.at;
    tsr_write_triangle(writer, corners[0], corners[1], corners[2]);
    return true;
}

/* The same for a vertex that has only x, y and z. */
static bool take_plain_vertex(const tsr_ply *ply, place at, tsr_text *text)
{
    const tsr_ply_property *properties = at.element->properties;
    if (at.element->kind != TSR_PLY_VERTICES || at.element->property_count != 3 ||
        properties[0].role != TSR_PLY_POSITION || properties[1].role != TSR_PLY_POSITION + 1)
        return false;
    tsr_text rest = {
        .at = tsr_plain_numbers(text->at, 3, (double *)ply->reader->geometry.positions.data + 3 * at.record)};
    if (!rest.at || tsr_text_more(&rest))
        return false;
    text->at = rest.at;
    return true;
}

static tsr_status parse_record(tsr_ply *ply, place at, tsr_text *text, tsr_face_writer *writer)
{
    if (take_plain_triangle(ply, at.element, text, writer) || take_plain_vertex(ply, at, text))
        return TSR_OK;
    double values[TSR_PLY_ROLES];
    const size_t first_triangle = writer->next;
    for (size_t index = 0; index < at.element->property_count; index++) {
        const tsr_ply_property *property = &at.element->properties[index];
        if (property->length_bytes)
            TSR_TRY(parse_list(ply, at, property->role, text, writer, values));
        else if (property->type < TSR_PLY_FLOAT32)
            TSR_TRY(parse_whole(text, &values[property->role]));
        else
            TSR_TRY(tsr_text_number(text, &values[property->role]));
    }
    if (tsr_text_more(text))
        return tsr_text_fail(text, "%s %" PRIu64 " has more values than the header declares", at.element->name,
                             at.record);
    return tsr_ply_store(ply, at.element, at.record, values, first_triangle, writer, &text->workspace->error);
}

static tsr_status parse_records(void *context, size_t chunk, tsr_text *text)
{
    const parser *self = context;
    tsr_ply *ply = self->ply;
    const tally *first = &self->tallies[chunk], *end = first + 1;
    tsr_face_writer writer =
        tsr_polygons_begin(&ply->polygons, &ply->reader->geometry.indices, first->triangles, end->triangles);
    place at = place_of(ply, first->records);
    uint64_t records = first->records;
    for (; records < end->records && tsr_text_find_word(text); tsr_text_skip_line(text), at.record++, records++) {
        double number;
        if (!settle(&at)) {
            if (tsr_parse_double(text->at, text->end, &number))
                return tsr_text_fail(text, "the data goes on after all that the header declares");
        } else if (tsr_ply_is_read(at.element)) {
            TSR_TRY(parse_record(ply, at, text, &writer));
        }
    }
    if (records < end->records)
        return tsr_source_changed(&text->workspace->error);
    return tsr_polygons_end(&ply->polygons, &writer, &text->workspace->error);
}

/* Whether each of the chunk's records is a face of three corners. */
static bool has_only_triangles(const parser *self, size_t chunk)
{
    const tally *first = &self->tallies[chunk];
    place at = place_of(self->ply, first->records);
    return first->only_threes && settle(&at) && at.element->kind == TSR_PLY_FACES &&
           at.element->properties[0].role == TSR_PLY_CORNERS &&
           first[1].records - first->records <= at.element->count - at.record;
}

/* Leaves out the chunks that end before the first face, and the last ones as far as their triangles are known. */
static tsr_chunks chunks_to_count(const parser *self, tsr_chunks chunks)
{
    uint64_t before = 0;
    for (size_t index = 0; index < self->ply->element_count && !tsr_ply_has_triangles(&self->ply->elements[index]);
         index++)
        before += self->ply->elements[index].count;
    while (chunks.first < chunks.end && self->tallies[chunks.first + 1].records <= before)
        chunks.first++;
    for (; chunks.first < chunks.end && has_only_triangles(self, chunks.end - 1); chunks.end--)
        self->tallies[chunks.end - 1].triangles =
            self->tallies[chunks.end].records - self->tallies[chunks.end - 1].records;
    return chunks;
}

static tsr_status run_passes(parser *self, tsr_chunks chunks)
{
    tsr_reader *reader = self->ply->reader;
    tally total = {0};
    tsr_progress_aim(reader->progress, 0.15);
    TSR_TRY(tsr_text_run(reader, chunks, count_records, self));
    for (size_t chunk = 0; chunk <= chunks.end; chunk++)
        tsr_sum_before(&self->tallies[chunk].records, &total.records);
    tsr_progress_aim(reader->progress, 0.3);
    TSR_TRY(tsr_text_run(reader, chunks_to_count(self, chunks), count_triangles, self));
    for (size_t chunk = 0; chunk <= chunks.end; chunk++)
        tsr_sum_before(&self->tallies[chunk].triangles, &total.triangles);
    TSR_TRY(tsr_ply_alloc(self->ply, total.triangles));
    tsr_progress_aim(reader->progress, 0.95);
    TSR_TRY(tsr_text_run(reader, chunks, parse_records, self));

    place missing = place_of(self->ply, total.records);
    if (!settle(&missing))
        return TSR_OK;
    return tsr_fail(&reader->error, TSR_ERROR_FORMAT,
                    "the file ends before %s %" PRIu64 " of %" PRIu64 "; it is truncated", missing.element->name,
                    missing.record, missing.element->count);
}

tsr_status tsr_ply_read_text(tsr_ply *ply)
{
    if (!ply->element_count)
        return tsr_ply_alloc(ply, 0);
    const tsr_chunks chunks = tsr_text_chunks(ply->reader, ply->data_offset);
    parser self = {ply, tsr_alloc(chunks.end + 1, sizeof(tally), &ply->reader->error)};
    const tsr_status status = self.tallies ? run_passes(&self, chunks) : TSR_ERROR_MEMORY;
    tsr_free(self.tallies);
    return status;
}
