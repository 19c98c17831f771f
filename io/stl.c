/* STL: tells binary from text, and reads the binary form. */
#include "io/stl.h"

#include "base/maths.h"
#include "io/bytes.h"
#include "io/colors.h"
#include "io/formats.h"
#include "io/shares/regrouping.h"
#include "io/words.h"

#include <inttypes.h>

enum {
    TITLE_BYTES = 80,
    HEADER_BYTES = TITLE_BYTES + 4, /* then the count of facets */
    CORNERS_OFFSET = 12,            /* in a facet, after its normal */
    ATTRIBUTE_OFFSET = 48,
    FACET_BYTES = 50,
    COLOR_FLAG = 0x8000,
};

typedef struct decoder {
    tsr_reader *reader;
    size_t facets_per_step;
    uint64_t first, all;       /* the first facet that this rank reads, and the file's count */
    const uint8_t *part_color; /* from a Materialise header, or NULL */
    tsr_colors colors;
} decoder;

static uint64_t declared_facets(const tsr_source *source)
{
    return tsr_load32(source->head + TITLE_BYTES, TSR_BIG_ENDIAN_HOST);
}

static bool is_exactly_binary(const tsr_source *source)
{
    return source->size >= HEADER_BYTES && source->size == HEADER_BYTES + declared_facets(source) * FACET_BYTES &&
           !tsr_source_is_text(source);
}

static bool starts_with_solid(const tsr_source *source)
{
    tsr_word head = {source->head, source->head_size};
    return tsr_word_is(tsr_word_take(&head), "solid");
}

/* Many binary files start with "solid" too, and some text files have zeros in their name or at their end. */
static bool is_text(const tsr_source *source)
{
    if (tsr_source_is_text(source))
        return true;
    tsr_word head = {source->head, source->head_size};
    if (starts_with_solid(source) && !is_exactly_binary(source))
        while (head.length)
            if (tsr_word_is(tsr_word_take(&head), "endfacet"))
                return true;
    return false;
}

/* Five bits a channel. Materialise Magics has red lowest, and sets the flag to use the part's colour instead. VisCAM
 * and SolidView have blue lowest, and set the flag if there is a colour. */
static void decode_color(decoder *self, size_t facet, uint32_t attribute)
{
    const uint8_t *part = self->part_color;
    const bool flag = attribute & COLOR_FLAG;
    if (!part && !flag)
        return;
    double rgb[3];
    for (int channel = 0; channel < 3; channel++) {
        const uint32_t level = attribute >> 5 * (part ? channel : 2 - channel) & 31;
        rgb[channel] = part && flag ? part[channel] : level * (255.0 / 31);
    }
    tsr_colors_set(&self->colors, facet, rgb);
}

static tsr_status decode_facets(void *context, size_t step, tsr_workspace *workspace)
{
    decoder *self = context;
    const tsr_geometry *geometry = &self->reader->geometry;
    const size_t first = step * self->facets_per_step;
    const size_t count = TSR_MIN(self->facets_per_step, geometry->triangle_count - first);
    TSR_TRY(tsr_workspace_read(workspace, &self->reader->source, HEADER_BYTES + (self->first + first) * FACET_BYTES,
                               count * FACET_BYTES));
    const char *at = workspace->buffer.data;
    for (size_t facet = first; facet < first + count; facet++, at += FACET_BYTES) {
        float *corners = (float *)geometry->positions.data + 9 * facet;
        for (size_t value = 0; value < 9; value++)
            corners[value] = tsr_load_float(at + CORNERS_OFFSET + value * sizeof(float), TSR_BIG_ENDIAN_HOST);
        decode_color(self, facet, tsr_load16(at + ATTRIBUTE_OFFSET, TSR_BIG_ENDIAN_HOST));
    }
    return TSR_OK;
}

static tsr_status check_size(const tsr_source *source, tsr_error *error)
{
    if (source->size < HEADER_BYTES)
        return tsr_fail(error, TSR_ERROR_FORMAT, "byte %" PRIu64 ": the file ends inside a binary STL's header",
                        source->size);
    const uint64_t declared = declared_facets(source), present = (source->size - HEADER_BYTES) / FACET_BYTES;
    if (declared > present || (!declared && present))
        return tsr_fail(error, TSR_ERROR_FORMAT,
                        "byte %d: the header declares %" PRIu64 " triangles, but the file holds %" PRIu64
                        "; it is truncated, unfinished or not an STL",
                        TITLE_BYTES, declared, present);
    return TSR_OK;
}

static tsr_status decode_all(decoder *self)
{
    static const char color_tag[] = "COLOR=";
    tsr_reader *reader = self->reader;
    TSR_TRY(check_size(&reader->source, &reader->error));
    const uint8_t *tag = memmem(reader->source.head, TITLE_BYTES - sizeof(tsr_color), color_tag, strlen(color_tag));
    self->part_color = tag ? tag + strlen(color_tag) : NULL;
    const tsr_division *division = &reader->division;
    self->all = declared_facets(&reader->source);
    self->first = tsr_division_start(division, division->index, self->all);
    const size_t facets = tsr_division_start(division, division->index + 1, self->all) - self->first;
    TSR_TRY(tsr_reader_alloc_vertices(reader, 3 * facets, false));
    reader->geometry.triangle_count = facets;
    TSR_TRY(tsr_colors_alloc(&self->colors, reader, facets, TSR_COLORS_BYTES));
    tsr_progress_aim(reader->progress, 1);
    return tsr_reader_run(reader, tsr_divide_up(facets, self->facets_per_step), decode_facets, self);
}

static tsr_status read_stl(tsr_reader *reader)
{
    reader->geometry.flat = true;
    if (is_text(&reader->source))
        return tsr_stl_read_text(reader);
    TSR_TRY(tsr_reader_defer_if_large(reader));
    decoder self = {.reader = reader, .facets_per_step = tsr_divide_up(reader->chunk_bytes, FACET_BYTES)};
    tsr_status status = tsr_colors_agree(&self.colors, reader, decode_all(&self));
    if (!status)
        status = tsr_colors_finish(&self.colors, reader, &reader->geometry.triangle_colors);
    tsr_colors_free(&self.colors);
    return tsr_regroup_facets(reader, status, self.first, self.all);
}

static bool recognises_stl(const tsr_source *source)
{
    return starts_with_solid(source) || is_exactly_binary(source);
}

const tsr_format tsr_stl_format = {"STL", ".stl .stla .stlb", recognises_stl, read_stl};
