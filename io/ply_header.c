/* PLY: the header, which declares elements and their properties. */
#include "io/ply.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "base/number.h"
#include "io/bytes.h"
#include "io/words.h"

#include <inttypes.h>
#include <stdio.h>

enum { LONGEST_HEADER = 4 << 20 };

static const struct {
    const char *names;
    uint32_t bytes;
} types[] = {
    [TSR_PLY_NO_TYPE] = {"", 0},
    [TSR_PLY_INT8] = {"char int8", 1},
    [TSR_PLY_UINT8] = {"uchar uint8", 1},
    [TSR_PLY_INT16] = {"short int16", 2},
    [TSR_PLY_UINT16] = {"ushort uint16", 2},
    [TSR_PLY_INT32] = {"int int32", 4},
    [TSR_PLY_UINT32] = {"uint uint32", 4},
    [TSR_PLY_INT64] = {"int64", 8},
    [TSR_PLY_UINT64] = {"uint64", 8},
    [TSR_PLY_FLOAT32] = {"float float32", 4},
    [TSR_PLY_FLOAT64] = {"double float64", 8},
};

static const char *const kind_names[] = {
    [TSR_PLY_OTHER] = "",           [TSR_PLY_VERTICES] = "vertex vertices", [TSR_PLY_FACES] = "face faces polygon",
    [TSR_PLY_STRIPS] = "tristrips", [TSR_PLY_EDGES] = "edge edges",
};

#define refuse(ply, ...) tsr_fail(&(ply)->reader->error, TSR_ERROR_FORMAT, __VA_ARGS__)

static tsr_status parse_format(tsr_ply *ply, tsr_word line)
{
    const tsr_word name = tsr_word_take(&line);
    if (!tsr_word_among(name, "ascii binary_little_endian binary_big_endian"))
        return refuse(ply, "unknown format '%.*s'", TSR_QUOTE(name));
    ply->binary = !tsr_word_is(name, "ascii");
    ply->swap = tsr_word_is(name, "binary_big_endian") != TSR_BIG_ENDIAN_HOST;
    return TSR_OK;
}

static tsr_status parse_element(tsr_ply *ply, tsr_word line)
{
    const tsr_word name = tsr_word_take(&line), digits = tsr_word_take(&line);
    const char *end = digits.letters + digits.length;
    int64_t count = 0;
    if (tsr_parse_int64(digits.letters, end, &count) != end || count < 0 || tsr_word_take(&line).length)
        return refuse(ply, "the element '%.*s' needs a count, not '%.*s'", TSR_QUOTE(name), TSR_QUOTE(digits));
    tsr_ply_element element = {.count = (uint64_t)count};
    memcpy(element.name, name.letters, TSR_MIN(name.length, sizeof element.name - 1));
    for (size_t kind = 0; kind < TSR_COUNT(kind_names); kind++)
        if (tsr_word_among(name, kind_names[kind]))
            element.kind = (tsr_ply_kind)kind;
    TSR_TRY(TSR_GROW(ply->elements, ply->element_capacity, ply->element_count + 1, &ply->reader->error));
    ply->elements[ply->element_count++] = element;
    return TSR_OK;
}

static tsr_status parse_type(tsr_ply *ply, tsr_word name, tsr_ply_type *type, uint32_t *bytes)
{
    for (size_t index = 0; index < TSR_COUNT(types); index++) {
        if (tsr_word_among(name, types[index].names)) {
            *type = (tsr_ply_type)index;
            *bytes = types[index].bytes;
            return TSR_OK;
        }
    }
    return refuse(ply, "unknown type '%.*s'", TSR_QUOTE(name));
}

static tsr_status parse_property(tsr_ply *ply, tsr_word line)
{
    if (!ply->element_count)
        return refuse(ply, "a property comes before any element");
    tsr_ply_element *element = &ply->elements[ply->element_count - 1];
    tsr_ply_property property = {0};
    tsr_word type = tsr_word_take(&line);
    const bool list = tsr_word_is(type, "list");
    if (list) {
        TSR_TRY(parse_type(ply, tsr_word_take(&line), &property.length_type, &property.length_bytes));
        type = tsr_word_take(&line);
    }
    TSR_TRY(parse_type(ply, type, &property.type, &property.bytes));
    const tsr_word name = tsr_word_take(&line);
    memcpy(property.name, name.letters, TSR_MIN(name.length, sizeof property.name - 1));
    TSR_TRY(
        TSR_GROW(element->properties, element->property_capacity, element->property_count + 1, &ply->reader->error));
    element->properties[element->property_count++] = property;
    element->has_lists |= list;
    element->least_bytes += list ? property.length_bytes : property.bytes;
    return TSR_OK;
}

/* MeshLab's way to name a texture. */
static tsr_status parse_comment(tsr_ply *ply, tsr_word line)
{
    if (!tsr_word_is(tsr_word_take(&line), "texturefile"))
        return TSR_OK;
    return tsr_list_append(&ply->texture_files, line.letters, line.length, &ply->reader->error);
}

/* Lines with other keywords are comments, which some programs write bare. */
static tsr_status parse_line(tsr_ply *ply, tsr_word line, bool *has_format)
{
    const tsr_word keyword = tsr_word_take(&line);
    if (tsr_word_is(keyword, "element"))
        return parse_element(ply, line);
    if (tsr_word_is(keyword, "property"))
        return parse_property(ply, line);
    if (tsr_word_is(keyword, "comment"))
        return parse_comment(ply, line);
    if (!tsr_word_is(keyword, "format"))
        return TSR_OK;
    *has_format = true;
    return parse_format(ply, line);
}

static tsr_status parse_lines(tsr_ply *ply, tsr_word header)
{
    bool has_format = false;
    for (size_t number = 1; header.length; number++) {
        const tsr_status status = parse_line(ply, tsr_line_take(&header), &has_format);
        if (status) {
            char place[32];
            snprintf(place, sizeof place, "line %zu", number);
            tsr_error_prefix(&ply->reader->error, place);
            return status;
        }
    }
    return has_format ? TSR_OK : refuse(ply, "the header has no 'format' line");
}

/* The length of the header that `start` begins with; 0 if it does not end there. */
static size_t header_length(tsr_word start, bool whole_file)
{
    tsr_word rest = start;
    bool after_bare_cr = false;
    while (rest.length) {
        tsr_word line = tsr_line_take(&rest);
        const char *end = rest.letters;
        if (tsr_word_is(tsr_word_take(&line), "end_header") && (rest.length || whole_file)) {
            /* Where lines end with CR alone, an LF after the last is the first byte of the data. */
            return (size_t)(end - start.letters) - (after_bare_cr && end[-2] == '\r' && end[-1] == '\n');
        }
        after_bare_cr = end[-1] == '\r';
    }
    return 0;
}

static tsr_status parse_long_header(tsr_ply *ply, char *bytes, size_t size)
{
    const tsr_source *source = &ply->reader->source;
    TSR_TRY(tsr_source_read(source, 0, size, bytes, &ply->reader->error));
    ply->data_offset = header_length((tsr_word){bytes, size}, size == source->size);
    if (!ply->data_offset)
        return refuse(ply, "byte %zu: the header has not ended with 'end_header'%s", size,
                      size == source->size ? "; the file is truncated" : "");
    return parse_lines(ply, (tsr_word){bytes, ply->data_offset});
}

static tsr_status parse_header(tsr_ply *ply)
{
    const tsr_source *source = &ply->reader->source;
    tsr_word head = {source->head, source->head_size};
    ply->data_offset = header_length(head, head.length == source->size);
    if (!tsr_word_is(tsr_word_take(&head), "ply"))
        return refuse(ply, "line 1: not a PLY file, which starts with 'ply'");
    if (ply->data_offset)
        return parse_lines(ply, (tsr_word){source->head, ply->data_offset});
    const size_t size = TSR_MIN(source->size, LONGEST_HEADER);
    char *bytes = tsr_alloc(size, 1, &ply->reader->error);
    const tsr_status status = bytes ? parse_long_header(ply, bytes, size) : TSR_ERROR_MEMORY;
    tsr_free(bytes);
    return status;
}

tsr_status tsr_ply_read_header(tsr_ply *ply)
{
    TSR_TRY(parse_header(ply));
    const uint64_t data_bytes = ply->reader->source.size - ply->data_offset;
    uint64_t room = data_bytes + !ply->binary; /* text needs no line end after its last digit */
    bool has_vertices = false;
    for (size_t index = 0; index < ply->element_count; index++) {
        tsr_ply_element *element = &ply->elements[index];
        TSR_TRY(tsr_ply_assign_roles(ply, element));
        if (element->kind == TSR_PLY_VERTICES && has_vertices)
            return refuse(ply, "the header declares the element '%s' twice", element->name);
        if (element->kind == TSR_PLY_VERTICES)
            has_vertices = true, ply->vertex_count = element->count;
        const size_t least_bytes = ply->binary ? element->least_bytes : 2 * element->property_count;
        if (element->count && element->count > room / least_bytes)
            return refuse(ply,
                          "the header declares %" PRIu64 " of the element '%s', more than the %" PRIu64
                          " bytes of data can hold; the file is truncated or damaged",
                          element->count, element->name, data_bytes);
        room -= element->count * least_bytes;
    }
    return TSR_OK;
}
