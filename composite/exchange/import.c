/* Kernels that read an application's layer. Each first finds a packet's active runs, in one pass that the processor can
 * foresee, and then reads those alone. */
#include "composite/exchange/lanes.h"

/* The part of a run that the layer has. */
typedef struct stretch {
    uint64_t mask;       /* from its own first pixel on */
    int32_t column, row; /* within the layer */
    int32_t width;
    uint16_t number; /* of the run, among those asked for */
    uint16_t shift;  /* its first pixel's place in that */
} stretch;

typedef struct stretches {
    size_t count;
    stretch each[TSR_PACKET_MASKS];
} stretches;

/* What a plane of a packet, or of the sparse layer, is made from. */
typedef enum origin { COLORS, KEYS, IDS, RED_AND_GREEN, BLUE_AND_ALPHA, NO_KEYS, ONE_ID } origin;

typedef struct source {
    origin origin;
    const char *plane;
    ptrdiff_t stride;
    bool bgra;
    uint32_t id;
} source;

V_INLINE source source_of(const tsr_foreign_layer *from, origin kind)
{
    if (kind == KEYS)
        return (source){kind, from->depth, .stride = from->depth_stride};
    if (kind == IDS)
        return (source){kind, from->id, .stride = from->id_stride};
    return (source){kind, from->color, from->color_stride, .bgra = from->bgra};
}

V_INLINE source one_id(uint32_t id)
{
    return (source){ONE_ID, .id = id};
}

V_INLINE const char *first_word(source from, const stretch *part)
{
    return foreign_pixel(from.plane, from.stride, part->column, part->row);
}

/* Two bytes become two times 16 bits. */
V_INLINE vint doubled(vint color)
{
    const vint apart = (color & 0xff) | (color & 0xff00) << 8;
    return apart | apart << 8;
}

V_INLINE vint read_words(source from, const stretch *part, int32_t x, int32_t count)
{
    if (from.origin == NO_KEYS || from.origin == ONE_ID)
        return from.origin == NO_KEYS ? (vint)v_float(TSR_NO_KEY) : v_int((int32_t)from.id);
    vint words = load(first_word(from, part), (size_t)x, count);
    if (from.bgra)
        words = swap_red_and_blue(words);
    return from.origin == KEYS             ? (vint) - (vfloat)words
           : from.origin == RED_AND_GREEN  ? doubled(words)
           : from.origin == BLUE_AND_ALPHA ? doubled(words >> 16)
                                           : words;
}

V_INLINE void read_ahead(source from, const stretches *parts, size_t index)
{
    if (from.plane && from.origin != KEYS && index + RUNS_AHEAD < parts->count)
        fetch_ahead(first_word(from, &parts->each[index + RUNS_AHEAD]), (place){0, TSR_RUN_PIXELS});
}

V_INLINE uint64_t active_in(const char *words, int32_t width, bool blends, float empty)
{
    if (!blends)
        return nearer_than(empty, words, width);
    uint64_t clear = 0;
#pragma GCC unroll 4
    for (int32_t x = 0; x < width; x += LANES)
        clear |= (uint64_t)v_bits(v_equal_int(load(words, (size_t)x, width - x), v_int(0))) << x;
    return ~clear & first_pixels(width);
}

V_INLINE void find_in_row(stretches *found, const tsr_foreign_layer *from, bool blends, tsr_rect row, uint32_t number)
{
    const source telling = source_of(from, blends ? COLORS : KEYS);
    const tsr_rect given = from->rect;
    const float empty = from->code.empty;
    size_t count = found->count;
    for (int32_t left = row.left; left < TSR_MIN(row.right, given.right); left += TSR_RUN_PIXELS, number++) {
        const int32_t begin = TSR_MAX(left, given.left), width = TSR_MIN(left + TSR_RUN_PIXELS, given.right) - begin;
        if (width <= 0)
            continue;
        stretch part = {0, begin - given.left, row.top - given.top, width, (uint16_t)number, (uint16_t)(begin - left)};
        part.mask = width == TSR_RUN_PIXELS ? active_in(first_word(telling, &part), TSR_RUN_PIXELS, blends, empty)
                                            : active_in(first_word(telling, &part), width, blends, empty);
        if (part.mask && !blends)
            fetch_ahead(first_word(source_of(from, COLORS), &part), (place){0, TSR_RUN_PIXELS});
        found->each[count] = part;
        count += part.mask != 0;
    }
    found->count = count;
}

static void find(stretches *found, const tsr_sparse *sparse, const tsr_foreign_layer *from, tsr_runs runs)
{
    found->count = 0;
    for (tsr_runs rest = runs; rest.count;) {
        const tsr_runs part = tsr_runs_in_first_row(sparse, rest);
        rest.first += part.count, rest.count -= part.count;
        const tsr_rect row = tsr_runs_rect(sparse, part);
        if (row.top < from->rect.top || row.top >= from->rect.bottom)
            continue;
        if (sparse->layer.wide)
            find_in_row(found, from, true, row, part.first - runs.first);
        else
            find_in_row(found, from, false, row, part.first - runs.first);
    }
}

/* Whole runs get code of their own, here and below. */
V_INLINE void copy(void *plane, const size_t *offsets, source from, const stretches *parts)
{
    for (size_t index = 0; index < parts->count; index++) {
        const stretch part = parts->each[index];
        const size_t at = offsets[index];
        read_ahead(from, parts, index);
        if (part.width == TSR_RUN_PIXELS)
#pragma GCC unroll 4
            for (int32_t x = 0; x < TSR_RUN_PIXELS; x += LANES)
                store(plane, at + (size_t)x, LANES, read_words(from, &part, x, LANES));
        else
            for (int32_t x = 0; x < part.width; x += LANES)
                store(plane, at + (size_t)x, part.width - x, read_words(from, &part, x, part.width - x));
    }
}

static void widen(const tsr_layer *layer, const size_t *offsets, source from, const stretches *parts)
{
    for (size_t index = 0; index < parts->count; index++)
        for (int32_t x = 0, count = parts->each[index].width; count > 0; x += LANES, count -= LANES) {
            const vint color = read_words(from, &parts->each[index], x, count);
            for (size_t channel = 0; channel < 4; channel++)
                store_wide(layer, channel, offsets[index] + (size_t)x, count,
                           v_to_float(color >> 8 * (int)channel & 255));
        }
}

void V_NAME(tsr_import)(const tsr_sparse *sparse, const tsr_foreign_layer *from, uint32_t usual_id, tsr_runs runs)
{
    const tsr_layer *layer = &sparse->layer;
    stretches parts;
    size_t offsets[TSR_PACKET_MASKS];
    find(&parts, sparse, from, runs);
    for (size_t index = 0; index < parts.count; index++) {
        const stretch *part = &parts.each[index];
        offsets[index] = tsr_layer_offset(layer, 0, from->rect.left + part->column, from->rect.top + part->row);
        *tsr_run_masks(sparse, runs.first + part->number) = part->mask << part->shift;
    }
    if (layer->wide) {
        widen(layer, offsets, source_of(from, COLORS), &parts);
        if (layer->key)
            copy(layer->key, offsets, (source){.origin = NO_KEYS}, &parts);
    } else {
        copy(layer->key, offsets, source_of(from, KEYS), &parts);
        copy(layer->color, offsets, source_of(from, COLORS), &parts);
    }
    if (layer->id && from->id && !layer->wide)
        copy(layer->id, offsets, source_of(from, IDS), &parts);
    else if (layer->id)
        copy(layer->id, offsets, one_id(layer->wide ? TSR_NO_ID : usual_id), &parts);
}

V_INLINE uint32_t *append(uint32_t *to, source from, const stretches *parts)
{
    for (size_t index = 0; index < parts->count; index++) {
        const stretch part = parts->each[index];
        read_ahead(from, parts, index);
        if (part.mask == UINT64_MAX)
#pragma GCC unroll 4
            for (int32_t x = 0; x < TSR_RUN_PIXELS; x += LANES, to += LANES)
                v_store_int(to, read_words(from, &part, x, LANES));
        else if (part.width == TSR_RUN_PIXELS)
#pragma GCC unroll 4
            for (int32_t x = 0; x < TSR_RUN_PIXELS; x += LANES)
                to += v_append(to, bits_at(part.mask, x), read_words(from, &part, x, LANES));
        else
            for (int32_t x = 0; x < part.width; x += LANES)
                to += v_append(to, bits_at(part.mask, x), read_words(from, &part, x, part.width - x));
    }
    return to;
}

size_t V_NAME(tsr_pack_foreign)(const tsr_sparse *sparse, const tsr_foreign_layer *from, uint32_t usual_id,
                                tsr_cargo cargo, tsr_packet *packet)
{
    uint64_t *masks = (uint64_t *)(packet + 1);
    stretches parts;
    find(&parts, sparse, from, packet->runs);
    for (size_t index = 0; index < parts.count; index++) {
        const stretch *part = &parts.each[index];
        note_mask(packet, part->number, masks[index] = part->mask << part->shift);
    }
    uint32_t *to = (uint32_t *)(masks + parts.count);
    const bool blends = cargo.rule == TSR_RULE_BLEND;
    if (blends) {
        to = append(append(to, source_of(from, RED_AND_GREEN), &parts), source_of(from, BLUE_AND_ALPHA), &parts);
        to = cargo.has_key ? append(to, (source){.origin = NO_KEYS}, &parts) : to;
    } else {
        to = append(append(to, source_of(from, COLORS), &parts), source_of(from, KEYS), &parts);
    }
    if (cargo.has_id && from->id && !blends)
        append(to, source_of(from, IDS), &parts);
    else if (cargo.has_id)
        append(to, one_id(blends ? TSR_NO_ID : usual_id), &parts);
    return tsr_packet_bytes(cargo, parts.count, packet->pixel_count);
}
