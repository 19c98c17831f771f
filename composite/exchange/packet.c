/* Codes packets, and checks and decodes those that arrive. */
#include "composite/exchange/packet.h"

#include <string.h>

_Static_assert((TSR_PACKET_MASKS * TSR_RUN_PIXELS) <= TSR_MOST_CODED_WORDS, "a codec takes a whole plane");

static size_t head_bytes(const tsr_packet *packet)
{
    return sizeof *packet + tsr_packet_mask_count(packet) * sizeof(uint64_t);
}

static tsr_plane_shape shape_of(tsr_cargo cargo, const tsr_packet *packet, size_t plane)
{
    return (tsr_plane_shape){packet->pixel_count, !plane && cargo.rule != TSR_RULE_BLEND};
}

size_t tsr_packet_encode(tsr_cargo cargo, const tsr_packet *raw, tsr_codec codec, tsr_packet *coded)
{
    const size_t head = head_bytes(raw), plane_bytes = raw->pixel_count * sizeof(uint32_t);
    const size_t raw_bytes = head + tsr_cargo_planes(cargo) * plane_bytes;
    const uint32_t *words = (const uint32_t *)((const char *)raw + head);
    size_t used = head;
    for (size_t plane = 0; plane < tsr_cargo_planes(cargo); plane++, words += raw->pixel_count) {
        uint32_t size = 0;
        if ((used += sizeof size) >= raw_bytes)
            return 0;
        uint8_t *to = (uint8_t *)coded + used;
        size = (uint32_t)tsr_codecs[codec].encode(shape_of(cargo, raw, plane), words, to,
                                                  TSR_MIN(plane_bytes, raw_bytes - used) - 1);
        if (!size && used + plane_bytes >= raw_bytes)
            return 0;
        if (!size)
            memcpy(to, words, size = (uint32_t)plane_bytes);
        memcpy(to - sizeof size, &size, sizeof size);
        used += size;
    }
    memcpy(coded, raw, head);
    coded->codec = (uint16_t)codec;
    return used;
}

static bool head_is_sound(const tsr_sparse *sparse, tsr_expected expected, const tsr_packet *packet, size_t bytes)
{
    const tsr_runs runs = expected.runs;
    if (bytes < sizeof *packet || packet->label != expected.label || packet->runs.first != runs.first ||
        packet->runs.count != runs.count || bytes < head_bytes(packet))
        return false;
    const uint64_t *mask = (const uint64_t *)(packet + 1);
    const bool has_short_runs = tsr_rect_width(sparse->layer.rect) % TSR_RUN_PIXELS;
    const uint32_t samples = expected.cargo.samples;
    uint32_t pixel_count = 0;
    for (uint32_t word = 0; word < TSR_COUNT(packet->filled); word++)
        for (uint64_t bits = packet->filled[word]; bits; bits &= bits - 1, mask++) {
            const uint32_t number = 64 * word + (uint32_t)__builtin_ctzll(bits);
            if (number >= runs.count * samples ||
                (has_short_runs &&
                 *mask >> (tsr_rect_width(tsr_run_rect(sparse, runs.first + number / samples)) - 1) > 1))
                return false;
            pixel_count += *mask == UINT64_MAX ? TSR_RUN_PIXELS : (uint32_t)__builtin_popcountll(*mask);
        }
    return pixel_count == packet->pixel_count;
}

static bool decode(tsr_cargo cargo, const tsr_packet *coded, size_t bytes, tsr_packet *raw)
{
    size_t used = head_bytes(coded);
    uint32_t *words = (uint32_t *)((char *)memcpy(raw, coded, used) + used);
    for (size_t plane = 0; plane < tsr_cargo_planes(cargo); plane++, words += coded->pixel_count) {
        uint32_t size = 0;
        if ((used += sizeof size) > bytes)
            return false;
        const uint8_t *from = (const uint8_t *)coded + used;
        memcpy(&size, from - sizeof size, sizeof size);
        if (size > bytes - used)
            return false;
        if (size == coded->pixel_count * sizeof *words)
            memcpy(words, from, size);
        else if (!tsr_codecs[coded->codec].decode(shape_of(cargo, coded, plane), from, size, words))
            return false;
        used += size;
    }
    raw->codec = TSR_CODEC_NONE;
    return used == bytes;
}

const tsr_packet *tsr_packet_open(const tsr_sparse *sparse, tsr_expected expected, const tsr_packet *packet,
                                  size_t bytes, tsr_packet *spare)
{
    if (!head_is_sound(sparse, expected, packet, bytes))
        return NULL;
    const size_t raw_bytes = tsr_packet_bytes(expected.cargo, tsr_packet_mask_count(packet), packet->pixel_count);
    if (packet->codec == TSR_CODEC_NONE)
        return bytes == raw_bytes ? packet : NULL;
    const bool is_coded = packet->codec >= TSR_FIRST_CODEC && packet->codec < TSR_CODEC_END && bytes < raw_bytes;
    return is_coded && decode(expected.cargo, packet, bytes, spare) ? spare : NULL;
}
