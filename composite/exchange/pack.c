/* Kernels that move active pixels into a packet, and merge a packet's into a layer. */
#include "composite/exchange/lanes.h"

V_INLINE uint32_t *pack_words(uint32_t *to, const void *plane, const place *places, const uint64_t *masks, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t *words = (const uint32_t *)plane + places[i].offset;
        if (i + RUNS_AHEAD < count)
            fetch_ahead(plane, places[i + RUNS_AHEAD]);
        if (masks[i] == UINT64_MAX)
            to = (uint32_t *)memcpy(to, words, TSR_RUN_PIXELS * sizeof *to) + TSR_RUN_PIXELS;
        else if (places[i].width == TSR_RUN_PIXELS)
#pragma GCC unroll 4
            for (int32_t x = 0; x < TSR_RUN_PIXELS; x += LANES)
                to += v_append(to, bits_at(masks[i], x), v_load_int(words + x));
        else
            for (int32_t x = 0; x < places[i].width; x += LANES)
                to += v_append(to, bits_at(masks[i], x), load(words, (size_t)x, places[i].width - x));
    }
    return to;
}

V_INLINE vint in_16_bits(const float *channel, int32_t count)
{
    return v_round(v_clamp((vfloat)load(channel, 0, count), v_float(0), v_float(255)) * WIDE_UNITS);
}

V_INLINE uint32_t *pack_channels(uint32_t *to, const float *low, const float *high, const place *places,
                                 const uint64_t *masks, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (int32_t x = 0, left = places[i].width; left > 0; x += LANES, left -= LANES)
            to += v_append(to, bits_at(masks[i], x),
                           in_16_bits(low + places[i].offset + x, left) | in_16_bits(high + places[i].offset + x, left)
                                                                              << 16);
    return to;
}

/* Plane after plane, since an append may write past its words. */
size_t V_NAME(tsr_pack)(const tsr_sparse *sparse, tsr_cargo cargo, tsr_packet *packet)
{
    const tsr_layer *layer = &sparse->layer;
    uint64_t *masks = (uint64_t *)(packet + 1);
    place places[TSR_PACKET_MASKS];
    size_t count = 0;
    for (uint32_t run = packet->runs.first, number = 0; run < packet->runs.first + packet->runs.count; run++)
        for (uint32_t sample = 0; sample < cargo.samples; sample++, number++) {
            uint64_t *mask = &tsr_run_masks(sparse, run)[sample];
            if (!*mask)
                continue;
            note_mask(packet, number, *mask);
            places[count] = place_of(sparse, run, sample);
            masks[count++] = *mask, *mask = 0;
        }
    uint32_t *to = (uint32_t *)(masks + count);
    if (cargo.rule != TSR_RULE_BLEND)
        to = pack_words(to, layer->color, places, masks, count);
    for (size_t channel = 0; cargo.rule == TSR_RULE_BLEND && channel < 4; channel += 2)
        to = pack_channels(to, layer->wide + channel * layer->wide_stride,
                           layer->wide + (channel + 1) * layer->wide_stride, places, masks, count);
    if (cargo.has_key)
        to = pack_words(to, layer->key, places, masks, count);
    if (cargo.has_id)
        pack_words(to, layer->id, places, masks, count);
    return tsr_packet_bytes(cargo, count, packet->pixel_count);
}

void V_NAME(tsr_dispatch)(tsr_packet *to, const tsr_packet *from, size_t bytes)
{
    for (size_t at = 0; at < tsr_round_up(bytes, TSR_CACHE_LINE); at += sizeof(vint))
        v_stream((char *)to + at, v_load_int((const char *)from + at));
    v_end_streams();
}

/* One vector of a packet's pixels, and where it goes. */
typedef struct arrival {
    const uint32_t *words; /* of the first plane */
    size_t plane_words;
    uint32_t bits, own_bits;
    size_t at;
    int32_t count;
    bool streams;
} arrival;

V_INLINE vint take(const arrival *self, uint32_t plane)
{
    return spread(self->words + plane * self->plane_words, self->bits);
}

/* Stores the keys and ids that win, and returns their lanes. */
V_INLINE vmask test_depth(const tsr_layer *planes, tsr_cargo cargo, const arrival *self, bool under)
{
    const uint32_t last = tsr_cargo_planes(cargo) - 1;
    const vfloat key = (vfloat)take(self, last - cargo.has_id);
    const vfloat own_key = (vfloat)load(planes->key, self->at, self->count);
    const vint id = cargo.has_id ? take(self, last) : v_int(!under);
    const vint own_id = cargo.has_id ? load(planes->id, self->at, self->count) : v_int(under);
    const vmask wins =
        lanes_of(self->bits) & (lanes_of(~self->own_bits) | v_less(own_key, key) |
                                (v_equal(own_key, key) & v_less_int(id ^ INT32_MIN, own_id ^ INT32_MIN)));
    store(planes->key, self->at, self->count, (vint)v_select(wins, key, own_key));
    if (cargo.has_id)
        store(planes->id, self->at, self->count, v_select_int(wins, id, own_id));
    return wins;
}

V_INLINE void blend(const tsr_layer *planes, const arrival *self, bool under)
{
    vfloat own[4], other[4];
    for (uint32_t channel = 0; channel < 4; channel++) {
        const vint units = take(self, channel / 2) >> (channel % 2 ? 16 : 0) & 0xffff;
        other[channel] = v_select(lanes_of(self->bits), v_to_float(units) / WIDE_UNITS, v_float(0));
        own[channel] =
            v_select(lanes_of(self->own_bits), load_wide(planes, channel, self->at, self->count), v_float(0));
    }
    const vfloat *upper = under ? own : other, *lower = under ? other : own, through = 1 - upper[3] * (1.0F / 255);
    for (size_t channel = 0; channel < 4; channel++)
        store_wide(planes, channel, self->at, self->count, upper[channel] + through * lower[channel]);
}

V_INLINE void place_plane(void *plane, const arrival *self, uint32_t number, vint nothing)
{
    store_or_stream(self->streams, plane, self->at, self->count,
                    self->bits ? v_select_int(lanes_of(self->bits), take(self, number), nothing) : nothing);
}

V_INLINE void meet(const tsr_layer *planes, tsr_cargo cargo, const arrival *self, bool under, uint32_t background)
{
    if (cargo.rule == TSR_RULE_FINISHED) {
        place_plane(planes->color, self, 0, v_int((int32_t)background));
        if (cargo.has_key)
            place_plane(planes->key, self, 1, no_key(cargo));
        if (cargo.has_id)
            place_plane(planes->id, self, 1U + cargo.has_key, v_int((int32_t)TSR_NO_ID));
    } else if (!self->bits) {
        return;
    } else if (cargo.rule == TSR_RULE_BLEND) {
        blend(planes, self, under);
        if (cargo.has_key)
            test_depth(planes, cargo, self, under);
    } else {
        const vmask wins = cargo.rule == TSR_RULE_DEPTH ? test_depth(planes, cargo, self, under)
                                                        : lanes_of(under ? self->bits & ~self->own_bits : self->bits);
        put(planes->color, self->at, self->count, wins, take(self, 0));
    }
}

V_INLINE void meet_run(const tsr_sparse *sparse, tsr_cargo cargo, arrival *next, place run, uint64_t mask, uint64_t own,
                       bool under)
{
#pragma GCC unroll 4
    for (int32_t x = 0; x < run.width; x += LANES) {
        next->at = run.offset + (size_t)x, next->count = run.width - x;
        next->bits = bits_at(mask, x), next->own_bits = bits_at(own, x);
        meet(&sparse->layer, cargo, next, under, sparse->background);
        next->words += __builtin_popcount(next->bits);
    }
}

V_INLINE bool can_stream_planes(const tsr_layer *planes, tsr_cargo cargo, place run)
{
    return can_stream(planes->color + run.offset, run.width) &&
           (!cargo.has_key || can_stream(planes->key + run.offset, run.width)) &&
           (!cargo.has_id || can_stream(planes->id + run.offset, run.width));
}

/* `sparse` is a copy, which no store to a plane can change. Whole runs get code of their own. */
V_INLINE void unpack(tsr_sparse sparse, tsr_cargo cargo, const tsr_packet *packet, bool under)
{
    const uint64_t *masks = (const uint64_t *)(packet + 1);
    const tsr_runs runs = packet->runs;
    const uint32_t last_row = sparse.row_runs * (uint32_t)(tsr_rect_height(sparse.layer.rect) - 1);
    arrival next = {.words = (const uint32_t *)(masks + tsr_packet_mask_count(packet)),
                    .plane_words = packet->pixel_count};
    for (uint32_t run = runs.first, number = 0; run < runs.first + runs.count; run++)
        for (uint32_t sample = 0; sample < cargo.samples; sample++, number++) {
            const uint64_t mask = next_mask(packet, number, &masks);
            if (!mask && cargo.rule != TSR_RULE_FINISHED)
                continue;
            const place where = place_of(&sparse, run, sample);
            const uint64_t own = tsr_run_masks(&sparse, run)[sample];
            next.streams =
                cargo.rule == TSR_RULE_FINISHED && sparse.streams && can_stream_planes(&sparse.layer, cargo, where);
            if (mask && run < last_row && !next.streams) {
                const place below = {where.offset + sparse.layer.row_stride, where.width};
                fetch_ahead(sparse.layer.color, below);
                if (cargo.has_key)
                    fetch_ahead(sparse.layer.key, below);
            }
            if (mask == UINT64_MAX)
                meet_run(&sparse, cargo, &next, (place){where.offset, TSR_RUN_PIXELS}, UINT64_MAX, own, under);
            else if (where.width == TSR_RUN_PIXELS)
                meet_run(&sparse, cargo, &next, (place){where.offset, TSR_RUN_PIXELS}, mask, own, under);
            else
                meet_run(&sparse, cargo, &next, where, mask, own, under);
            tsr_run_masks(&sparse, run)[sample] = own | mask;
        }
}

/* So do the two commonest cargoes. */
void V_NAME(tsr_unpack)(const tsr_sparse *sparse, tsr_cargo cargo, const tsr_packet *packet, bool under)
{
    if (cargo.rule == TSR_RULE_DEPTH)
        unpack(*sparse, (tsr_cargo){TSR_RULE_DEPTH, cargo.samples, true, cargo.has_id}, packet, under);
    else if (cargo.rule == TSR_RULE_FINISHED && !cargo.has_key && !cargo.has_id)
        unpack(*sparse, (tsr_cargo){TSR_RULE_FINISHED, 1, false, false}, packet, under);
    else
        unpack(*sparse, cargo, packet, under);
    v_end_streams();
}
