/* Lossless codecs for planes of pixels that travel between ranks, and the choice among them. */
#ifndef TSR_COMPOSITE_CODECS_CODEC_H
#define TSR_COMPOSITE_CODECS_CODEC_H

#include <tessera/common.h>

/* Packets carry these numbers, but for the first. */
typedef enum tsr_codec { TSR_CODEC_AUTO, TSR_CODEC_NONE, TSR_CODEC_RLE, TSR_CODEC_LZ4, TSR_CODEC_END } tsr_codec;

enum { TSR_FIRST_CODEC = TSR_CODEC_RLE, TSR_MOST_CODED_WORDS = 32768 };

typedef struct tsr_plane_shape {
    size_t word_count; /* from 1 to TSR_MOST_CODED_WORDS */
    bool is_color;     /* of four 8-bit channels */
} tsr_plane_shape;

/* Returns the coded size, or 0 if it might not fit. */
typedef size_t tsr_encoder(tsr_plane_shape shape, const uint32_t *words, uint8_t *coded, size_t room_bytes);

/* Trusts nothing that it reads. False unless all of the bytes give all of the words. */
typedef bool tsr_decoder(tsr_plane_shape shape, const uint8_t *coded, size_t bytes, uint32_t *words);

typedef struct tsr_codec_kind {
    const char *name;
    tsr_encoder *encode;
    tsr_decoder *decode;
} tsr_codec_kind;

extern const tsr_codec_kind tsr_codecs[TSR_CODEC_END];

tsr_encoder tsr_run_length_encode, tsr_lz4_encode;
tsr_decoder tsr_run_length_decode, tsr_lz4_decode;

/* NULL gives TSR_CODEC_AUTO. */
tsr_status tsr_codec_parse(const char *name, tsr_codec *codec, tsr_error *error);

/* What one worker did with a packet, or sums in which older packets count ever less. */
typedef struct tsr_coding {
    double raw_bytes, coded_bytes, seconds;
} tsr_coding;

/* How the codecs have done on a sender's recent packets. It starts as zeros. */
typedef struct tsr_codec_history {
    tsr_coding recent[TSR_CODEC_END];
    uint64_t packets_since[TSR_CODEC_END];
} tsr_codec_history;

void tsr_codec_note(tsr_codec_history *history, tsr_codec codec, tsr_coding packet);

/* For the next packets, of which `coder_count` are coded at the same time. */
tsr_codec tsr_codec_choose(const tsr_codec_history *history, double link_bytes_per_second, size_t coder_count);

/* The speed of the link below which one worker's coding saves time. */
double tsr_codec_break_even(tsr_coding coding);

#endif
