/* An input is a whole packet, then what follows a sound head, and then pixels that must survive each codec. Buffers
 * have their exact sizes. */
#include "tests/fuzz/packets.h"

#include "composite/exchange/packet.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 100, RUNS = 6 };

static const tsr_sparse sparse = {.layer.rect = {0, 0, WIDTH, RUNS / 2}, .row_runs = 2};

static void *allocate(size_t bytes)
{
    void *memory = calloc(bytes ? bytes : 1, 1);
    if (!memory)
        abort();
    return memory;
}

static void open_packet(tsr_expected expected, const void *head, size_t head_bytes, const uint8_t *rest, size_t size)
{
    void *packet = allocate(head_bytes + size);
    void *spare = allocate(tsr_packet_bytes(expected.cargo, RUNS, (size_t)WIDTH * RUNS / 2));
    memcpy((char *)memcpy(packet, head, head_bytes) + head_bytes, rest, size);
    tsr_packet_open(&sparse, expected, packet, head_bytes + size, spare);
    free(packet), free(spare);
}

static bool survives(const tsr_codec_kind *codec, tsr_plane_shape shape, const uint8_t *bytes)
{
    const size_t size = shape.word_count * sizeof(uint32_t);
    void *words = memcpy(allocate(size), bytes, size), *coded = allocate(size), *decoded = allocate(size);
    const size_t coded_bytes = codec->encode(shape, words, coded, size);
    const bool is_same =
        !coded_bytes || (codec->decode(shape, coded, coded_bytes, decoded) && memcmp(words, decoded, size) == 0);
    free(words), free(coded), free(decoded);
    return is_same;
}

bool fuzz_packets(const uint8_t *bytes, size_t size)
{
    if (size < sizeof(uint32_t))
        return true;
    const tsr_expected expected = {{(tsr_rule)(bytes[0] & 3), 1, bytes[0] & 4, bytes[0] & 8}, 0, {0, RUNS}};
    const struct {
        tsr_packet packet;
        uint64_t masks[2];
    } head = {{0, expected.runs, (uint16_t)(TSR_RUN_PIXELS + __builtin_popcount(bytes[1])), bytes[0] >> 4, {3}},
              {UINT64_MAX, bytes[1]}};
    open_packet(expected, &head, 0, bytes + 2, size - 2);
    open_packet(expected, &head, sizeof head, bytes + 2, size - 2);
    const tsr_plane_shape shape = {TSR_MIN(size / sizeof(uint32_t), TSR_MOST_CODED_WORDS), bytes[0] & 1};
    return survives(&tsr_codecs[TSR_FIRST_CODEC + size % (TSR_CODEC_END - TSR_FIRST_CODEC)], shape, bytes);
}
