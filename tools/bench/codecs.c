/* Measures the codecs on a drawn layer, and then frames of that layer over emulated links. It prints Markdown.
 * Usage: bench_codecs MESH WIDTH HEIGHT */
#include "base/clock.h"
#include "base/maths.h"
#include "composite/codecs/codec.h"
#include "tools/bench/require.h"
#include "tools/bench/slow_link.h"

#include <string.h>
#include <tessera/tessera.h>

enum { ROUNDS = 7, PLANES = 3 };

typedef struct measurement {
    tsr_coding encoding;
    double decoding_seconds;
} measurement;

/* The active pixels among as many as a packet covers. */
static void add_packet(measurement *sum, tsr_codec codec, const tsr_picture *layer, size_t plane, size_t first)
{
    const void *const planes[PLANES] = {layer->color, layer->depth, layer->ids};
    static uint32_t words[TSR_MOST_CODED_WORDS], decoded[TSR_MOST_CODED_WORDS];
    static uint8_t coded[sizeof words];
    tsr_plane_shape shape = {.is_color = !plane};
    for (size_t at = first; at < TSR_MIN(first + TSR_MOST_CODED_WORDS, (size_t)layer->width * layer->height); at++)
        if (layer->ids[at] != TSR_NO_ID)
            memcpy(&words[shape.word_count++], (const char *)planes[plane] + at * sizeof *words, sizeof *words);
    const size_t raw_bytes = shape.word_count * sizeof *words;
    size_t bytes = 0;
    int64_t encoding_ns = INT64_MAX, decoding_ns = INT64_MAX;
    if (!raw_bytes)
        return;
    for (int round = 0; round < ROUNDS; round++) {
        const int64_t begin_ns = tsr_now_ns();
        bytes = tsr_codecs[codec].encode(shape, words, coded, raw_bytes - 1);
        const int64_t middle_ns = tsr_now_ns();
        REQUIRE(!bytes || tsr_codecs[codec].decode(shape, coded, bytes, decoded), "a plane could not be decoded");
        const int64_t end_ns = tsr_now_ns();
        encoding_ns = TSR_MIN(encoding_ns, middle_ns - begin_ns),
        decoding_ns = TSR_MIN(decoding_ns, end_ns - middle_ns);
    }
    REQUIRE(!bytes || memcmp(words, decoded, raw_bytes) == 0, "%s changed a plane", tsr_codecs[codec].name);
    sum->encoding.raw_bytes += (double)raw_bytes, sum->encoding.coded_bytes += (double)(bytes ? bytes : raw_bytes);
    sum->encoding.seconds += (double)encoding_ns / 1e9, sum->decoding_seconds += (double)decoding_ns / 1e9;
}

static void print_codecs(const tsr_picture *layer)
{
    static const char *const names[PLANES] = {"colours", "colours, depths", "colours, depths, ids"};
    printf("| Codec | Planes | Coded size | Coding, GB/s | Decoding, GB/s | Pays below, Gbit/s a worker |\n"
           "|---|---|---:|---:|---:|---:|\n");
    for (tsr_codec codec = (tsr_codec)TSR_FIRST_CODEC; codec < TSR_CODEC_END; codec++) {
        measurement sum = {0};
        for (size_t plane = 0; plane < PLANES; plane++) {
            for (size_t first = 0; first < (size_t)layer->width * layer->height; first += TSR_MOST_CODED_WORDS)
                add_packet(&sum, codec, layer, plane, first);
            const tsr_coding all = sum.encoding;
            printf("| `%s` | %s | %.0f%% | %.1f | %.1f | %.1f |\n", tsr_codecs[codec].name, names[plane],
                   100 * all.coded_bytes / all.raw_bytes, all.raw_bytes / all.seconds / 1e9,
                   all.raw_bytes / sum.decoding_seconds / 1e9, 8 * tsr_codec_break_even(all) / 1e9);
        }
    }
}

static double least_frame_ms(tsr_runtime *runtime, const tsr_across_desc *across, const tsr_picture *picture)
{
    const tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .width = picture->width, .height = picture->height,
                                 .layer_count = 1, .across = across};
    const tsr_layer_desc layer = {TSR_DESC(tsr_layer_desc), .width = picture->width, .height = picture->height,
                                  .color = picture->color, .depth = picture->depth};
    double least_ms = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        tsr_error error;
        tsr_frame *frame;
        const int64_t begin_ns = tsr_now_ns();
        REQUIRE_OK(tsr_frame_submit(runtime, &desc, &frame, &error));
        REQUIRE_OK(tsr_frame_add_layer(frame, 0, &layer, &error));
        REQUIRE_OK(tsr_frame_wait(frame, TSR_FOREVER, &error));
        least_ms = fmin(least_ms, tsr_ms(tsr_now_ns() - begin_ns));
        tsr_frame_release(frame);
    }
    return least_ms;
}

static void print_frames(tsr_ranks *ranks, void *picture)
{
    tsr_error error;
    tsr_runtime *runtime;
    tsr_ranks_info info = {TSR_DESC(tsr_ranks_info)};
    REQUIRE_OK(tsr_ranks_get_info(ranks, &info, &error));
    REQUIRE_OK(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1, .backend = "cpu"},
                                  &runtime, &error));
    if (!info.rank)
        printf(" %.1f |", 8 * info.link_bytes_per_second / 1e9);
    for (size_t codec = 0; tsr_codec_name(codec); codec++) {
        const tsr_across_desc across = {TSR_DESC(tsr_across_desc), ranks, .codec = tsr_codec_name(codec)};
        const double ms = least_frame_ms(runtime, &across, picture);
        if (!info.rank)
            printf(" %.1f |", ms);
    }
    tsr_runtime_destroy(runtime);
}

static void print_links(tsr_picture *layer)
{
    static const double gigabits[] = {1, 10, 100};
    printf("\nCompositing that layer's colours and depths on two ranks of one worker, over an **emulated** link, in "
           "ms:\n\n| Emulated Gbit/s | Measured as |");
    for (size_t codec = 0; tsr_codec_name(codec); codec++)
        printf(" `%s` |", tsr_codec_name(codec));
    printf("\n|---:|---:|");
    for (size_t codec = 0; tsr_codec_name(codec); codec++)
        printf("---:|");
    for (size_t index = 0; index < TSR_COUNT(gigabits); index++) {
        printf("\n| %.0f |", gigabits[index]);
        run_over_slow_link(gigabits[index] * 1e9 / 8, print_frames, layer);
    }
    printf("\n");
}

int main(int count, char **arguments)
{
    REQUIRE(count == 4, "usage: bench_codecs MESH WIDTH HEIGHT");
    tsr_error error;
    tsr_runtime *runtime;
    tsr_frame *frame;
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    tsr_picture layer = {TSR_DESC(tsr_picture)};
    tsr_frame_desc desc = {TSR_DESC(tsr_frame_desc), .width = require_count(arguments[2], TSR_MAX_PICTURE_SIDE),
                           .height = require_count(arguments[3], TSR_MAX_PICTURE_SIDE), .depth = true, .ids = true};
    REQUIRE_OK(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .backend = "cpu"}, &runtime, &error));
    REQUIRE_OK(tsr_mesh_load(runtime, &(tsr_load_desc){TSR_DESC(tsr_load_desc), .path = arguments[1]}, &instance.mesh,
                             &error));
    REQUIRE_OK(tsr_scene_create(&desc.scene, &error));
    REQUIRE_OK(tsr_scene_add(desc.scene, &instance, NULL, &error));
    REQUIRE_OK(tsr_frame_submit(runtime, &desc, &frame, &error));
    REQUIRE_OK(tsr_frame_map(frame, &layer, &error));
    printf("The active pixels of %s at %ux%u, on one core. Times are the best of %d.\n\n", arguments[1], desc.width,
           desc.height, ROUNDS);
    print_codecs(&layer);
    print_links(&layer);
    tsr_frame_release(frame);
    tsr_scene_destroy(desc.scene);
    tsr_mesh_release(instance.mesh);
    tsr_runtime_destroy(runtime);
    return 0;
}
