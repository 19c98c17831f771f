/* Codecs, coded packets, and the choice of a codec from made-up rates. Buffers have their exact sizes, so that a
 * sanitizer sees any stray access. */
#include "composite/exchange/packet.h"
#include "tests/support/test.h"

#include <stdlib.h>
#include <string.h>

/* Each byte changes with a chance of its own, which varies along the plane from never to always. */
static void paint(uint32_t *words, size_t count, uint64_t *seed)
{
    uint32_t word = 0, chances = 0;
    for (size_t at = 0; at < count; at++) {
        chances = at % 150 ? chances : (uint32_t)random_bits(seed);
        for (uint32_t shift = 0; shift < 32; shift += 8)
            if (random_below(seed, 27) < (chances >> shift & 3) * (chances >> shift & 3) * (chances >> shift & 3))
                word ^= (1 + random_below(seed, 255)) << shift;
        words[at] = word;
    }
}

static void *copy_of(const void *data, size_t bytes)
{
    void *copy = malloc(bytes ? bytes : 1);
    assert_non_null(copy);
    return memcpy(copy, data, bytes);
}

static uint32_t plane[TSR_MOST_CODED_WORDS];
static uint8_t code[2 * sizeof plane];

static void planes_come_back_whole_and_need_all_of_their_code(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 63, 64, 65, 1000, 8191, 8192, 8193, TSR_MOST_CODED_WORDS};
    uint64_t seed = 1;
    for (tsr_codec codec = (tsr_codec)TSR_FIRST_CODEC; codec < TSR_CODEC_END; codec++)
        for (size_t i = 0; i < 2 * TSR_COUNT(counts); i++) {
            const tsr_plane_shape shape = {counts[i / 2], i % 2};
            paint(plane, shape.word_count, &seed);
            uint32_t *words = copy_of(plane, 4 * shape.word_count);
            const size_t bytes = tsr_codecs[codec].encode(shape, words, code, sizeof code);
            assert_true(bytes);
            uint8_t *whole = copy_of(code, bytes), *cut = copy_of(code, bytes - 1);
            memset(words, 0x55, 4 * shape.word_count);
            assert_true(tsr_codecs[codec].decode(shape, whole, bytes, words));
            assert_memory_equal(words, plane, 4 * shape.word_count);
            assert_false(tsr_codecs[codec].decode(shape, cut, bytes - 1, words));
            assert_false(tsr_codecs[codec].decode(shape, code, bytes + 1, words));
            assert_int_equal(tsr_codecs[codec].encode(shape, plane, cut, bytes - 1), 0);
            free(words), free(whole), free(cut);
        }
}

/* Noise in the two low bits of all four channels is one byte of the four after the swizzle. */
static void the_swizzle_keeps_noise_in_one_channel(void **state)
{
    (void)state;
    enum { COUNT = 6400 };
    uint64_t seed = 2;
    for (size_t at = 0; at < COUNT; at++)
        plane[at] = 0xf0a07034 | ((uint32_t)random_bits(&seed) & 0x03030303);
    assert_in_range(tsr_run_length_encode((tsr_plane_shape){COUNT, true}, plane, code, sizeof code), COUNT,
                    COUNT + 200);
    assert_true(tsr_run_length_encode((tsr_plane_shape){COUNT, false}, plane, code, sizeof code) > 3 * (size_t)COUNT);
}

enum { RUNS = 12, PIXELS = RUNS * TSR_RUN_PIXELS };

static const tsr_sparse sparse = {.layer.rect = {0, 0, TSR_RUN_PIXELS, RUNS}, .row_runs = 1};
static const tsr_expected expected = {{TSR_RULE_DEPTH, 1, true, true}, 7, {0, RUNS}};

/* Full, with noise in the last planes. */
static tsr_packet *make_packet(size_t noisy_planes, uint64_t *seed)
{
    tsr_packet *packet = copy_of(code, tsr_packet_bytes(expected.cargo, RUNS, PIXELS));
    *packet = (tsr_packet){expected.label, expected.runs, PIXELS, TSR_CODEC_NONE, {(1 << RUNS) - 1}};
    uint32_t *words = (uint32_t *)((uint64_t *)memset(packet + 1, 0xff, RUNS * sizeof(uint64_t)) + RUNS);
    paint(words, 3 * (size_t)PIXELS, seed);
    for (size_t at = (3 - noisy_planes) * PIXELS; at < 3 * (size_t)PIXELS; at++)
        words[at] = (uint32_t)random_bits(seed);
    return packet;
}

static void a_packet_is_coded_only_where_that_shrinks_it(void **state)
{
    (void)state;
    const size_t raw_bytes = tsr_packet_bytes(expected.cargo, RUNS, PIXELS);
    uint64_t seed = 3;
    for (tsr_codec codec = (tsr_codec)TSR_FIRST_CODEC; codec < TSR_CODEC_END; codec++)
        for (size_t noisy_planes = 0; noisy_planes <= 3; noisy_planes += 1 + noisy_planes) {
            tsr_packet *raw = make_packet(noisy_planes, &seed);
            tsr_packet *coded = copy_of(code, raw_bytes), *spare = copy_of(code, raw_bytes);
            const size_t bytes = tsr_packet_encode(expected.cargo, raw, codec, coded);
            assert_true(noisy_planes == 3 ? !bytes : bytes && bytes < raw_bytes);
            assert_ptr_equal(tsr_packet_open(&sparse, expected, raw, raw_bytes, spare), raw);
            if (bytes) {
                assert_ptr_equal(tsr_packet_open(&sparse, expected, coded, bytes, spare), spare);
                assert_memory_equal(spare, raw, raw_bytes);
            }
            free(raw), free(coded), free(spare);
        }
}

/* A changed pixel is no damage that can be seen, but it must stay within the buffers. */
static void a_coded_packet_that_is_cut_or_has_a_wrong_head_is_refused(void **state)
{
    (void)state;
    const size_t raw_bytes = tsr_packet_bytes(expected.cargo, RUNS, PIXELS);
    const size_t head_bytes = tsr_packet_bytes(expected.cargo, RUNS, 0);
    uint64_t seed = 4;
    for (tsr_codec codec = (tsr_codec)TSR_FIRST_CODEC; codec < TSR_CODEC_END; codec++) {
        tsr_packet *raw = make_packet(1, &seed), *coded = copy_of(code, raw_bytes);
        const size_t bytes = tsr_packet_encode(expected.cargo, raw, codec, coded);
        for (size_t at = 0; at < bytes; at += at < head_bytes + 64 ? 1 : 7) {
            uint8_t *cut = copy_of(coded, at), *changed = copy_of(coded, bytes);
            changed[at] ^= (uint8_t)(1 + random_below(&seed, 255));
            assert_null(tsr_packet_open(&sparse, expected, (tsr_packet *)cut, at, raw));
            assert_true(!tsr_packet_open(&sparse, expected, (tsr_packet *)changed, bytes, raw) || at >= head_bytes + 4);
            free(cut), free(changed);
        }
        free(raw), free(coded);
    }
}

/* A megabyte takes run-length coding 0.5 ms and becomes 0.6; lz4 takes 2 ms for 0.3. */
static const tsr_coding made_up[TSR_CODEC_END] = {
    [TSR_CODEC_NONE] = {1e6, 1e6, 0}, [TSR_CODEC_RLE] = {1e6, 6e5, 5e-4}, [TSR_CODEC_LZ4] = {1e6, 3e5, 2e-3}};

/* With decoding, a megabyte costs 1 ms + 0.6 / link, or 4 ms + 0.3 / link, against 1 / link. Those meet at 400 and 100
 * MB/s, times the coders. */
static void the_choice_is_the_quickest_for_the_link_and_the_workers(void **state)
{
    (void)state;
    tsr_codec_history history = {0};
    tsr_codec_note(&history, TSR_CODEC_RLE, made_up[TSR_CODEC_RLE]);
    tsr_codec_note(&history, TSR_CODEC_LZ4, made_up[TSR_CODEC_LZ4]);
    assert_true(fabs(tsr_codec_break_even(made_up[TSR_CODEC_RLE]) - 400e6) < 1);
    for (size_t coders = 1; coders <= 16; coders *= 4) {
        assert_int_equal(tsr_codec_choose(&history, 401e6 * (double)coders, coders), TSR_CODEC_NONE);
        assert_int_equal(tsr_codec_choose(&history, 399e6 * (double)coders, coders), TSR_CODEC_RLE);
        assert_int_equal(tsr_codec_choose(&history, 101e6 * (double)coders, coders), TSR_CODEC_RLE);
        assert_int_equal(tsr_codec_choose(&history, 99e6 * (double)coders, coders), TSR_CODEC_LZ4);
    }
}

/* Returns how many of a thousand packets took the codec. */
static int send_packets(tsr_codec_history *history, double link, const tsr_coding *outcomes, tsr_codec counted)
{
    int count = 0;
    for (int packet = 0; packet < 1000; packet++) {
        const tsr_codec codec = tsr_codec_choose(history, link, 1);
        tsr_codec_note(history, codec, outcomes[codec]);
        count += codec == counted;
    }
    return count;
}

static void trials_are_rare_and_follow_a_change_in_the_pixels(void **state)
{
    (void)state;
    static const tsr_coding noise[TSR_CODEC_END] = {
        [TSR_CODEC_NONE] = {1e6, 1e6, 0}, [TSR_CODEC_RLE] = {1e6, 1e6, 5e-4}, [TSR_CODEC_LZ4] = {1e6, 1e6, 2e-3}};
    tsr_codec_history history = {0};
    assert_int_equal(send_packets(&history, 12e9, made_up, TSR_CODEC_NONE), 1000);
    assert_in_range(send_packets(&history, 200e6, made_up, TSR_CODEC_RLE), 980, 999);
    assert_in_range(send_packets(&history, 200e6, noise, TSR_CODEC_NONE), 960, 999);
    send_packets(&history, 200e6, made_up, TSR_CODEC_RLE);
    assert_in_range(send_packets(&history, 200e6, made_up, TSR_CODEC_RLE), 980, 999);
}

/* A single rank sends nothing, so any functions will do for its transport. */
static void a_stated_speed_is_taken_or_refused(void **state)
{
    (void)state;
    static const double speeds[] = {125e6, -1, INFINITY, NAN};
    for (size_t i = 0; i < TSR_COUNT(speeds); i++) {
        void (*const never)(void) = abort;
        tsr_transport_desc desc = {TSR_DESC(tsr_transport_desc), .rank_count = 1, .bytes_per_second = speeds[i]};
        desc.send = (__typeof__(desc.send))never, desc.receive = (__typeof__(desc.receive))never;
        desc.test = (__typeof__(desc.test))never;
        tsr_ranks *ranks = NULL;
        tsr_ranks_info info = {TSR_DESC(tsr_ranks_info)};
        assert_int_equal(tsr_ranks_create(&desc, &ranks, NULL), i ? TSR_ERROR_ARGUMENT : TSR_OK);
        assert_true(i ? !ranks : !tsr_ranks_get_info(ranks, &info, NULL) && info.link_bytes_per_second == speeds[i]);
        tsr_ranks_destroy(ranks);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_come_back_whole_and_need_all_of_their_code),
        cmocka_unit_test(the_swizzle_keeps_noise_in_one_channel),
        cmocka_unit_test(a_packet_is_coded_only_where_that_shrinks_it),
        cmocka_unit_test(a_coded_packet_that_is_cut_or_has_a_wrong_head_is_refused),
        cmocka_unit_test(the_choice_is_the_quickest_for_the_link_and_the_workers),
        cmocka_unit_test(trials_are_rare_and_follow_a_change_in_the_pixels),
        cmocka_unit_test(a_stated_speed_is_taken_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
