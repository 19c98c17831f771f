/* Wavefront OBJ ("Advanced Visualizer", appendix B1): positions, their colours and normals, and polygons. */
#include "base/alloc.h"
#include "base/maths.h"
#include "io/colors.h"
#include "io/corner_normals.h"
#include "io/formats.h"
#include "io/lanes.h"
#include "io/polygons.h"
#include "io/text.h"

#include <inttypes.h>

typedef enum statement { POSITION, NORMAL, FACE, TEXTURE, OTHER } statement;

static const char undrawn_keywords[] = "p l curv surf";
static const char other_keywords[] = "g o s mg usemtl mtllib vp cstype deg bmat step curv2 parm trim hole scrv sp end "
                                     "con bevel c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech";

/* First what a chunk holds; once summed, what all chunks before it hold. */
typedef struct tally {
    uint64_t positions, normals, triangles;
} tally;

typedef struct parser {
    tsr_reader *reader;
    tally *tallies; /* one more than there are chunks */
    tally total;
    tsr_polygons polygons;
    tsr_colors colors;
    tsr_corner_normals normals;
    atomic_bool any_normal_used; /* published by the pass's end */
} parser;

/* The state of the second pass in one chunk. */
typedef struct cursor {
    parser *parser;
    tsr_text *text;
    tally at, end;
    tsr_face_writer faces, face_normals;
} cursor;

static inline statement classify(tsr_word keyword)
{
    return tsr_word_is(keyword, "v")    ? POSITION
           : tsr_word_is(keyword, "f")  ? FACE
           : tsr_word_is(keyword, "vn") ? NORMAL
           : tsr_word_is(keyword, "vt") ? TEXTURE
           : tsr_word_is(keyword, "fo") ? FACE
                                        : OTHER;
}

/* Takes the line's remaining words. */
static uint64_t count_words(tsr_text *text)
{
    uint64_t words = 0;
    for (const char *at = text->at;; at += TSR_LANES) {
        const tsr_lanes letters = tsr_lanes_at(at), before = tsr_lanes_at(at - 1);
        const uint64_t stops = tsr_lanes_bits((letters == '\n') | (letters == '#'));
        uint64_t starts = tsr_lanes_bits(tsr_lanes_space(before) & ~tsr_lanes_space(letters));
        for (starts &= (stops & -stops) - 1; starts; starts &= starts - 1)
            words++;
        if (stops) {
            text->at = at + __builtin_ctzll(stops);
            return words;
        }
    }
}

static tsr_status count_chunk(void *context, size_t chunk, tsr_text *text)
{
    tally counts = {0};
    for (; tsr_text_find_word(text); tsr_text_skip_line(text)) {
        const statement current = classify(tsr_text_word(text));
        counts.positions += current == POSITION;
        counts.normals += current == NORMAL;
        if (current == FACE)
            counts.triangles += tsr_triangles_of(count_words(text));
    }
    ((parser *)context)->tallies[chunk] = counts;
    return TSR_OK;
}

/* x y z, then a weight that only curves use; or a colour, which an alpha may follow. */
static tsr_status parse_position(cursor *self)
{
    enum { MOST_EXTRAS = 4 };
    if (self->at.positions == self->end.positions)
        return tsr_source_changed(&self->text->workspace->error);
    const size_t vertex = self->at.positions++;
    double *position = (double *)self->parser->reader->geometry.positions.data + 3 * vertex, extras[MOST_EXTRAS];
    TSR_TRY(tsr_text_three_numbers(self->text, position));
    int count = 0;
    while (count < MOST_EXTRAS && tsr_text_more(self->text))
        TSR_TRY(tsr_text_number(self->text, &extras[count++]));
    if (count >= 3)
        tsr_colors_set(&self->parser->colors, vertex, extras);
    return TSR_OK;
}

static tsr_status parse_normal(cursor *self)
{
    if (self->at.normals == self->end.normals)
        return tsr_source_changed(&self->text->workspace->error);
    float *normal = (float *)self->parser->normals.values.data + 3 * ++self->at.normals;
    double values[3] = {0};
    TSR_TRY(tsr_text_three_numbers(self->text, values));
    for (int axis = 0; axis < 3; axis++)
        normal[axis] = (float)values[axis];
    return TSR_OK;
}

/* Leaves `at` where it is if no index starts there. */
static inline const char *parse_index(const char *at, const char *end, int64_t *index)
{
    uint32_t digits;
    const int count = tsr_leading_digits(at, &digits);
    *index = digits;
    if (count < 8 && *at != '-' && *at != '+')
        return at + count;
    const char *after = tsr_parse_int64(at, end, index);
    return after ? after : at;
}

/* An index counts from 1, or back from the last item so far. Gives the item's number from 1, or 0 if there is none. */
static uint32_t resolve(int64_t index, uint64_t so_far, uint64_t total)
{
    const int64_t number = index < 0 ? (int64_t)so_far + 1 + index : index;
    return number > 0 && (uint64_t)number <= total ? (uint32_t)number : 0;
}

static tsr_status out_of_range(tsr_text *text, int64_t index, uint64_t so_far, uint64_t total, const char *things)
{
    return tsr_text_fail(text, "the index %" PRId64 " is out of range for %" PRIu64 " %s counted from 1", index,
                         index < 0 ? so_far : total, things);
}

/* v, v/vt, v//vn or v/vt/vn. Programs write 0 for "no normal", and leave indices to normals that they have dropped. */
static tsr_status parse_corner(cursor *self)
{
    tsr_text *text = self->text;
    const tally *total = &self->parser->total;
    int64_t position_index, texture_index, normal_index = 0;
    const char *at = parse_index(text->at, text->end, &position_index);
    const bool has_position = at != text->at;
    if (*at == '/')
        at = parse_index(at + 1, text->end, &texture_index);
    if (*at == '/')
        at = parse_index(at + 1, text->end, &normal_index);
    if (!has_position || !tsr_ends_word(*at))
        return tsr_text_expected(text, "a corner such as 7, 7/2, 7//5 or 7/2/5");

    const uint32_t position = resolve(position_index, self->at.positions, total->positions);
    if (!position)
        return out_of_range(text, position_index, self->at.positions, total->positions, "vertices");
    tsr_write_polygon_corner(&self->faces, position - 1);
    if (total->normals) {
        const uint32_t normal = resolve(normal_index, self->at.normals, total->normals);
        if (normal)
            tsr_flag_raise(&self->parser->any_normal_used);
        else if (normal_index)
            return out_of_range(text, normal_index, self->at.normals, total->normals, "normals");
        tsr_write_polygon_corner(&self->face_normals, normal);
    }
    text->at = at;
    return TSR_OK;
}

static tsr_status parse_face(cursor *self)
{
    while (tsr_text_more(self->text))
        TSR_TRY(parse_corner(self));
    tsr_write_face_end(&self->faces);
    tsr_write_face_end(&self->face_normals);
    return TSR_OK;
}

/* Programs invent keywords, so unknown ones pass. Not so a word that may be a damaged "v" or "f", whose loss would
 * change the mesh, nor any in a file that is not OBJ at all. */
static tsr_status parse_other(cursor *self, tsr_word keyword)
{
    if (tsr_word_among(keyword, undrawn_keywords)) {
        self->faces.left_out++;
        return TSR_OK;
    }
    size_t letters = 0;
    while (letters < keyword.length && tsr_is_letter(keyword.letters[letters]))
        letters++;
    const bool plausible = letters && classify((tsr_word){keyword.letters, letters}) == OTHER;
    if (self->parser->total.positions ? plausible : tsr_word_among(keyword, other_keywords))
        return TSR_OK;
    self->text->at = keyword.letters;
    return tsr_text_expected(self->text, "an OBJ keyword");
}

static tsr_status parse_statement(cursor *self)
{
    const tsr_word keyword = tsr_text_word(self->text);
    switch (classify(keyword)) {
    case POSITION:
        return parse_position(self);
    case NORMAL:
        return parse_normal(self);
    case FACE:
        return parse_face(self);
    case TEXTURE:
        return TSR_OK;
    default:
        return parse_other(self, keyword);
    }
}

static tsr_status parse_chunk(void *context, size_t chunk, tsr_text *text)
{
    parser *all = context;
    cursor self = {.parser = all, .text = text, .at = all->tallies[chunk], .end = all->tallies[chunk + 1]};
    self.faces =
        tsr_polygons_begin(&all->polygons, &all->reader->geometry.indices, self.at.triangles, self.end.triangles);
    self.face_normals =
        tsr_polygons_begin(&all->polygons, &all->normals.corners, self.at.triangles, self.end.triangles);
    for (; tsr_text_find_word(text); tsr_text_skip_line(text))
        TSR_TRY(parse_statement(&self));
    if (self.at.positions != self.end.positions || self.at.normals != self.end.normals)
        return tsr_source_changed(&text->workspace->error);
    return tsr_polygons_end(&all->polygons, &self.faces, &text->workspace->error);
}

static tsr_status run_passes(parser *self, tsr_chunks chunks)
{
    tsr_reader *reader = self->reader;
    tsr_progress_aim(reader->progress, 0.25);
    TSR_TRY(tsr_text_run(reader, chunks, count_chunk, self));
    for (size_t chunk = 0; chunk <= chunks.end; chunk++) {
        tsr_sum_before(&self->tallies[chunk].positions, &self->total.positions);
        tsr_sum_before(&self->tallies[chunk].normals, &self->total.normals);
        tsr_sum_before(&self->tallies[chunk].triangles, &self->total.triangles);
    }
    TSR_TRY(tsr_reader_alloc_vertices(reader, self->total.positions, true));
    TSR_TRY(tsr_polygons_alloc(&self->polygons, reader, self->total.triangles));
    TSR_TRY(tsr_colors_alloc(&self->colors, reader, self->total.positions, TSR_COLORS_REALS));
    if (self->total.normals)
        TSR_TRY(tsr_corner_normals_alloc(&self->normals, reader, self->total.normals));
    tsr_progress_aim(reader->progress, 0.9);
    TSR_TRY(tsr_text_run(reader, chunks, parse_chunk, self));
    TSR_TRY(tsr_colors_finish(&self->colors, reader, &reader->geometry.colors));
    if (atomic_load(&self->any_normal_used))
        TSR_TRY(tsr_corner_normals_apply(&self->normals, reader));
    return tsr_polygons_finish(&self->polygons, reader);
}

static tsr_status read_obj(tsr_reader *reader)
{
    if (memchr(reader->source.head, 0, TSR_MIN(reader->source.head_size, 16)))
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "line 1: binary data, where OBJ is text");
    tsr_chunks chunks = tsr_text_chunks(reader, 0);
    chunks.continuation = true;
    parser self = {.reader = reader, .tallies = tsr_alloc(chunks.end + 1, sizeof(tally), &reader->error)};
    const tsr_status status = self.tallies ? run_passes(&self, chunks) : TSR_ERROR_MEMORY;
    tsr_free(self.tallies);
    tsr_polygons_free(&self.polygons);
    tsr_colors_free(&self.colors);
    tsr_corner_normals_free(&self.normals);
    return status;
}

/* OBJ has no signature: its first statement must do. */
static bool recognises_obj(const tsr_source *source)
{
    for (tsr_word head = {source->head, source->head_size}; head.length;) {
        tsr_word line = tsr_line_take(&head);
        const tsr_word keyword = tsr_word_take(&line);
        if (keyword.length && *keyword.letters != '#')
            return tsr_word_among(keyword, "v vn vt g o mtllib usemtl") && tsr_source_is_text(source);
    }
    return false;
}

const tsr_format tsr_obj_format = {"OBJ", ".obj", recognises_obj, read_obj};
