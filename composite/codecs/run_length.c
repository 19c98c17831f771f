/* Run-length coding of each of a word's four bytes apart, after colours' bits have been grouped by significance
 * (Eilemann, "Parallel rendering and large data visualization", section 5.5.1).
 *
 * Runs in shaded pictures are short, so their lengths are not counts but a mask of where they start, which takes no
 * branch a run. A block of 64 words is a byte with each channel's form, and then what each form needs. */
#include "base/maths.h"
#include "composite/codecs/codec.h"

#include <string.h>

enum { BLOCK_WORDS = 64, MOST_RUNS = 48, MOST_BLOCK_BYTES = 1 + 4 * BLOCK_WORDS };

typedef enum form {
    UNCHANGED, /* the last run goes on */
    RUNS,      /* a mask, and a byte for each of its bits */
    LITERAL,   /* every byte */
} form;

/* One channel of a block. */
typedef struct channel {
    uint8_t before[16]; /* the last of these ended the previous block */
    uint8_t bytes[BLOCK_WORDS];
} channel;

enum { LAST_BEFORE = offsetof(channel, bytes) - 1 };

/* Byte k gets bits 2 k and 2 k + 1 of every channel. That transposes 4x4 pairs of bits, so it is its own inverse. */
static void swizzle(uint32_t words[BLOCK_WORDS])
{
    for (size_t x = 0; x < BLOCK_WORDS; x++) {
        const uint32_t far = (words[x] ^ words[x] >> 12) & 0x0000f0f0, word = words[x] ^ far ^ far << 12;
        const uint32_t near = (word ^ word >> 6) & 0x00cc00cc;
        words[x] = word ^ near ^ near << 6;
    }
}

/* The product gathers the low bits of eight bytes in its top byte. */
static uint64_t run_starts(const channel *self)
{
    const uint8_t *previous = (const uint8_t *)self + LAST_BEFORE;
    uint8_t differs[BLOCK_WORDS];
    for (size_t x = 0; x < BLOCK_WORDS; x++)
        differs[x] = previous[x] != previous[x + 1];
    uint64_t starts = 0;
    for (size_t x = 0; x < BLOCK_WORDS; x += 8) {
        uint64_t eight;
        memcpy(&eight, differs + x, sizeof eight);
        starts |= eight * 0x0102040810204080U >> 56 << x;
    }
    return starts;
}

static form encode_channel(const channel *self, size_t count, uint8_t **to)
{
    uint64_t starts = run_starts(self) & UINT64_MAX >> (BLOCK_WORDS - count);
    uint8_t *at = *to;
    if (!starts)
        return UNCHANGED;
    if (__builtin_popcountll(starts) > MOST_RUNS) {
        memcpy(at, self->bytes, BLOCK_WORDS);
        *to += BLOCK_WORDS;
        return LITERAL;
    }
    memcpy(at, &starts, sizeof starts);
    for (at += sizeof starts; starts; starts &= starts - 1)
        *at++ = self->bytes[__builtin_ctzll(starts)];
    *to = at;
    return RUNS;
}

size_t tsr_run_length_encode(tsr_plane_shape shape, const uint32_t *words, uint8_t *coded, size_t room_bytes)
{
    channel channels[4] = {0};
    uint32_t block[BLOCK_WORDS] = {0};
    uint8_t *to = coded;
    for (size_t first = 0; first < shape.word_count; first += BLOCK_WORDS) {
        const size_t count = TSR_MIN(shape.word_count - first, BLOCK_WORDS);
        if (room_bytes - (size_t)(to - coded) < MOST_BLOCK_BYTES)
            return 0;
        if (count == BLOCK_WORDS)
            memcpy(block, words + first, sizeof block);
        else
            memcpy(block, words + first, count * sizeof *block);
        if (shape.is_color)
            swizzle(block);
        for (size_t number = 0; number < 4; number++) {
            channels[number].before[LAST_BEFORE] = channels[number].bytes[BLOCK_WORDS - 1];
            for (size_t x = 0; x < BLOCK_WORDS; x++)
                channels[number].bytes[x] = (uint8_t)(block[x] >> 8 * number);
        }
        uint8_t *forms = to++;
        *forms = 0;
        for (size_t number = 0; number < 4; number++)
            *forms |= (uint8_t)(encode_channel(&channels[number], count, &to) << 2 * number);
    }
    return (size_t)(to - coded);
}

/* `bytes` holds the previous block's. Each run is written to the block's end and beyond, and the next over it. Returns
 * what follows, or NULL. */
static const uint8_t *decode_channel(uint8_t bytes[2 * BLOCK_WORDS], unsigned kind, const uint8_t *at,
                                     const uint8_t *end)
{
    if (kind == LITERAL && end - at >= BLOCK_WORDS) {
        memcpy(bytes, at, BLOCK_WORDS);
        return at + BLOCK_WORDS;
    }
    uint64_t starts = 0;
    if (kind == RUNS && end - at >= (ptrdiff_t)sizeof starts) {
        memcpy(&starts, at, sizeof starts);
        at += sizeof starts;
    } else if (kind != UNCHANGED) {
        return NULL;
    }
    memset(bytes, bytes[BLOCK_WORDS - 1], BLOCK_WORDS);
    for (; starts && at < end; starts &= starts - 1)
        memset(bytes + __builtin_ctzll(starts), *at++, BLOCK_WORDS);
    return starts ? NULL : at;
}

bool tsr_run_length_decode(tsr_plane_shape shape, const uint8_t *coded, size_t bytes, uint32_t *words)
{
    uint8_t channels[4][2 * BLOCK_WORDS] = {0};
    const uint8_t *at = coded, *end = coded + bytes;
    for (size_t first = 0; first < shape.word_count; first += BLOCK_WORDS) {
        if (at == end)
            return false;
        const unsigned forms = *at++;
        for (size_t number = 0; number < 4; number++)
            if (!(at = decode_channel(channels[number], forms >> 2 * number & 3, at, end)))
                return false;
        uint32_t block[BLOCK_WORDS];
        for (size_t x = 0; x < BLOCK_WORDS; x++)
            block[x] = channels[0][x] | (uint32_t)channels[1][x] << 8 | (uint32_t)channels[2][x] << 16 |
                       (uint32_t)channels[3][x] << 24;
        if (shape.is_color)
            swizzle(block);
        if (shape.word_count - first >= BLOCK_WORDS)
            memcpy(words + first, block, sizeof block);
        else
            memcpy(words + first, block, (shape.word_count - first) * sizeof *block);
    }
    return at == end;
}
