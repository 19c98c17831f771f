/* LZ4, by liblz4. Words seldom repeat whole, so it is given their first bytes, then their second, and so on. */
#include "base/maths.h"
#include "composite/codecs/codec.h"

#include <lz4.h>
#include <string.h>

enum { BLOCK_WORDS = 8192 }; /* each is preceded by its coded size; its bytes fit on the stack */

size_t tsr_lz4_encode(tsr_plane_shape shape, const uint32_t *words, uint8_t *coded, size_t room_bytes)
{
    uint8_t split[4 * BLOCK_WORDS];
    size_t used = 0;
    for (size_t first = 0; first < shape.word_count; first += BLOCK_WORDS) {
        const size_t count = TSR_MIN(shape.word_count - first, BLOCK_WORDS);
        for (size_t channel = 0; channel < 4; channel++)
            for (size_t x = 0; x < count; x++)
                split[channel * count + x] = (uint8_t)(words[first + x] >> 8 * channel);
        uint16_t size = 0;
        if ((used += sizeof size) < room_bytes)
            size = (uint16_t)LZ4_compress_default((const char *)split, (char *)coded + used, 4 * (int)count,
                                                  (int)(room_bytes - used));
        if (!size)
            return 0;
        memcpy(coded + used - sizeof size, &size, sizeof size);
        used += size;
    }
    return used;
}

bool tsr_lz4_decode(tsr_plane_shape shape, const uint8_t *coded, size_t bytes, uint32_t *words)
{
    uint8_t split[4 * BLOCK_WORDS];
    for (size_t first = 0; first < shape.word_count; first += BLOCK_WORDS) {
        const size_t count = TSR_MIN(shape.word_count - first, BLOCK_WORDS);
        uint16_t size = 0;
        if (bytes < sizeof size)
            return false;
        memcpy(&size, coded, sizeof size);
        coded += sizeof size, bytes -= sizeof size;
        if (size > bytes ||
            LZ4_decompress_safe((const char *)coded, (char *)split, size, 4 * (int)count) != 4 * (int)count)
            return false;
        coded += size, bytes -= size;
        for (size_t x = 0; x < count; x++)
            words[first + x] = split[x] | (uint32_t)split[count + x] << 8 | (uint32_t)split[2 * count + x] << 16 |
                               (uint32_t)split[3 * count + x] << 24;
    }
    return !bytes;
}

_Static_assert(LZ4_COMPRESSBOUND(4 * BLOCK_WORDS) <= UINT16_MAX, "a block's size must fit");
