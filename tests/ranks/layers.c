/* An application's layers, composited across ranks under every schedule, and what becomes of faults. The expected
 * pictures come from a plain loop over the layers. */
#include "ranks/ranks.h"
#include "tests/support/drawing.h"
#include "tests/support/loopback.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Rows end within a run, and a picture takes several packets. */
enum { WIDTH = 203, HEIGHT = 141, PIXELS = WIDTH * HEIGHT, MOST_RANKS = 11 };

typedef struct sheet {
    tsr_color color[PIXELS];
    float depth[PIXELS];
    tsr_layer_desc desc;
} sheet;

typedef struct trial {
    sheet sheets[MOST_RANKS];
    uint32_t order[MOST_RANKS];
    bool blend;
} trial;

static const tsr_color background = {20, 40, 60, 255};

/* Within its rectangle it is full, noisy or empty by turns. Few depths make many ties, and rank 2 has nothing. */
static void paint(sheet *self, uint32_t rank, uint64_t *seed)
{
    const uint32_t left = rank % 2 * random_below(seed, 90), top = rank % 2 * random_below(seed, 60);
    const uint32_t width = rank == 2 ? 0 : WIDTH - left - rank % 3 * 7, height = HEIGHT - top - rank % 3;
    for (uint32_t at = 0; at < PIXELS; at++) {
        const uint32_t x = at % WIDTH, y = at / WIDTH, alpha = 1 + random_below(seed, 255);
        const bool is_active = x - left < width && y - top < height && random_below(seed, 2) < (y / 9 + rank) % 3;
        self->depth[at] = is_active ? (float)random_below(seed, 4) : INFINITY;
        self->color[at] = is_active
                              ? (tsr_color){(uint8_t)random_below(seed, alpha), (uint8_t)random_below(seed, alpha),
                                            (uint8_t)(alpha / 2), (uint8_t)alpha}
                              : (tsr_color){0};
    }
    self->desc = (tsr_layer_desc){TSR_DESC(tsr_layer_desc),
                                  left,
                                  top,
                                  width,
                                  height,
                                  self->color + top * WIDTH + left,
                                  self->depth + top * WIDTH + left,
                                  .stride_bytes = WIDTH * sizeof(float)};
}

static trial *make_trial(uint32_t rank_count, bool blend)
{
    trial *self = calloc(1, sizeof *self);
    require(self);
    uint64_t seed = rank_count;
    for (uint32_t rank = 0; rank < rank_count; rank++) {
        const uint32_t place = random_below(&seed, rank + 1);
        self->order[rank] = self->order[place], self->order[place] = rank;
        paint(&self->sheets[rank], rank, &seed);
    }
    self->blend = blend;
    return self;
}

static void require_nearest(const trial *self, uint32_t rank_count, const tsr_picture *got)
{
    for (size_t at = 0; at < PIXELS; at++) {
        uint32_t nearest = TSR_NO_ID;
        float depth = INFINITY;
        for (uint32_t rank = 0; rank < rank_count; rank++)
            if (self->sheets[rank].depth[at] < depth)
                nearest = rank, depth = self->sheets[rank].depth[at];
        require(memcmp(&got->color[at], nearest == TSR_NO_ID ? &background : &self->sheets[nearest].color[at], 4) == 0);
        require((!got->depth || got->depth[at] == depth) && (!got->ids || got->ids[at] == nearest));
    }
}

static void require_blend(const trial *self, uint32_t rank_count, const tsr_picture *got, double tolerance)
{
    for (size_t at = 0; at < PIXELS; at++)
        for (size_t channel = 0; channel < 4; channel++) {
            double sum = ((const uint8_t *)&background)[channel];
            for (uint32_t place = 0; place < rank_count; place++) {
                const uint8_t *over = (const uint8_t *)&self->sheets[self->order[place]].color[at];
                sum = over[channel] + (1 - over[3] / 255.0) * sum;
            }
            require(fabs(((const uint8_t *)&got->color[at])[channel] - sum) <= tolerance);
        }
}

static tsr_runtime *runtime_for(const member *self)
{
    size_t isa_count = 1;
    while (usable_isa(isa_count))
        isa_count++;
    tsr_runtime *runtime = NULL;
    require_ok(tsr_runtime_create(&(tsr_runtime_desc){TSR_DESC(tsr_runtime_desc), .threads = 1 + self->rank % 3,
                                                      .backend = "cpu", .isa = usable_isa(self->rank / 2 % isa_count)},
                                  &runtime, &error));
    return runtime;
}

static tsr_frame_desc frame_across(const tsr_across_desc *across)
{
    return (tsr_frame_desc){TSR_DESC(tsr_frame_desc), .width = WIDTH,   .height = HEIGHT,
                            .background = background, .layer_count = 1, .across = across};
}

/* A second, empty layer makes the rank merge its own first. */
static tsr_frame *hand_in(const member *self, tsr_runtime *runtime, const tsr_frame_desc *desc)
{
    const trial *asked = self->context;
    tsr_frame *frame = NULL;
    require_ok(tsr_frame_submit(runtime, desc, &frame, &error));
    require_ok(tsr_frame_add_layer(frame, 0, &asked->sheets[self->rank].desc, &error));
    if (desc->layer_count > 1)
        require_ok(tsr_frame_add_layer(frame, 1, &(tsr_layer_desc){TSR_DESC(tsr_layer_desc)}, &error));
    return frame;
}

static void composite_by_each_schedule(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_for(self);
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), self->ranks,
                                    .order = asked->blend ? asked->order : NULL};
    tsr_color *output = malloc(PIXELS * sizeof *output);
    for (size_t index = 0; !index || tsr_schedule_name(index - 1); index++) {
        tsr_frame_desc desc = frame_across(&across);
        desc.composite = tsr_schedule_name(index), desc.blend = asked->blend;
        desc.depth = index % 2, desc.ids = index % 3 == 1, desc.layer_count = desc.composite ? 1 : 2;
        desc.output = &(tsr_output_desc){TSR_DESC(tsr_output_desc), .pixels = output};
        tsr_frame *frame = hand_in(self, runtime, &desc);
        tsr_picture got = {TSR_DESC(tsr_picture)};
        require_ok(tsr_frame_map(frame, &got, &error));
        if (self->rank)
            require(!got.color);
        else if (asked->blend)
            require_blend(asked, self->rank_count, &got, desc.composite ? 0.55 : 2);
        else
            require_nearest(asked, self->rank_count, &got);
        require(self->rank || memcmp(output, got.color, PIXELS * sizeof *output) == 0);
        tsr_frame_release(frame);
    }
    free(output);
    tsr_runtime_destroy(runtime);
}

static void run_trial(loopback job, bool blend)
{
    job.context = make_trial(job.rank_count, blend);
    run_ranks(job);
    free(job.context);
}

static void every_schedule_tests_depth_and_blends_in_order(void **state)
{
    (void)state;
    static const uint32_t counts[] = {1, 2, 3, 5, 8, MOST_RANKS};
    for (size_t i = 0; i < 2 * sizeof counts / sizeof *counts; i++)
        run_trial((loopback){.rank_count = counts[i / 2], .body = composite_by_each_schedule}, i % 2);
}

static void send_own_pixels(const member *self)
{
    const sheet *own = &((const trial *)self->context)->sheets[self->rank];
    tsr_runtime *runtime = runtime_for(self);
    tsr_frame_desc desc = frame_across(&(tsr_across_desc){TSR_DESC(tsr_across_desc), .ranks = self->ranks});
    desc.composite = "serial";
    tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
    require_ok(tsr_frame_get_stats(hand_in(self, runtime, &desc), &stats, &error));
    uint64_t active = 0;
    for (size_t at = 0; self->rank && at < PIXELS; at++)
        active += own->depth[at] < INFINITY;
    /* A colour and a key each; masks and headers add at most a sixteenth. */
    require(stats.bytes_sent >= 8 * active && stats.bytes_sent <= 8 * active + active / 2 + 128 * stats.messages_sent);
    tsr_runtime_destroy(runtime);
}

static void only_active_pixels_travel(void **state)
{
    (void)state;
    run_trial((loopback){.rank_count = 4, .body = send_own_pixels}, false);
}

/* Rank 1 takes the next codec, since each sender chooses for itself. */
static void composite_with_each_codec(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_for(self);
    tsr_ranks_info info = {TSR_DESC(tsr_ranks_info)};
    require_ok(tsr_ranks_get_info(self->ranks, &info, &error));
    size_t codec_count = 1;
    while (tsr_codec_name(codec_count))
        codec_count++;
    for (size_t index = 0; index < codec_count; index++) {
        const tsr_across_desc across = {TSR_DESC(tsr_across_desc), self->ranks, asked->blend ? asked->order : NULL,
                                        .codec = tsr_codec_name((index + (self->rank == 1)) % codec_count)};
        tsr_frame_desc desc = frame_across(&across);
        desc.blend = asked->blend, desc.depth = desc.ids = true;
        tsr_frame *frame = hand_in(self, runtime, &desc);
        tsr_picture got = {TSR_DESC(tsr_picture)};
        tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
        require_ok(tsr_frame_map(frame, &got, &error));
        require_ok(tsr_frame_get_stats(frame, &stats, &error));
        if (!self->rank && asked->blend)
            require_blend(asked, self->rank_count, &got, 0.55);
        else if (!self->rank)
            require_nearest(asked, self->rank_count, &got);
        const bool is_raw = strcmp(across.codec, "none") == 0 ||
                            (strcmp(across.codec, "auto") == 0 && info.link_bytes_per_second > 1e12);
        require(is_raw ? stats.bytes_sent == stats.raw_bytes : stats.bytes_sent < stats.raw_bytes);
        tsr_frame_release(frame);
    }
    tsr_runtime_destroy(runtime);
}

static void every_codec_gives_the_same_picture_and_a_slow_link_gets_one(void **state)
{
    (void)state;
    for (int i = 0; i < 3; i++)
        run_trial((loopback){.rank_count = 3, .body = composite_with_each_codec, .bytes_per_second = i ? 1e3 : 0},
                  i == 2);
}

static void compare_links(const member *self)
{
    tsr_ranks_info info = {TSR_DESC(tsr_ranks_info)};
    require_ok(tsr_ranks_get_info(self->ranks, &info, &error));
    double least = info.link_bytes_per_second;
    require_ok(tsr_ranks_reduce(self->ranks, TSR_LEAST, &least, 1, &error));
    require(least == info.link_bytes_per_second && isfinite(least) && (least > 0) == (self->rank_count > 1));
    require(strcmp(info.composite, "direct-send") == 0);
}

static void all_ranks_have_one_measure_of_the_link(void **state)
{
    (void)state;
    for (uint32_t count = 1; count <= 5; count++)
        run_ranks((loopback){.rank_count = count, .body = compare_links, .bytes_per_second = -1});
}

static void require_refusal(tsr_runtime *runtime, const tsr_frame_desc *desc, const char *message)
{
    tsr_error error = {0};
    tsr_frame *frame = NULL;
    require(tsr_frame_submit(runtime, desc, &frame, &error) == TSR_ERROR_ARGUMENT && !frame);
    if (!strstr(error.message, message))
        give_up(__FILE__, __LINE__, message, error.message);
}

static void differ_on_one_rank(const member *self)
{
    const bool is_odd = self->rank == 3;
    tsr_runtime *runtime = runtime_for(self);
    uint32_t data = self->rank + 7;
    const tsr_across_desc across = {TSR_DESC(tsr_across_desc), self->ranks, .data_bytes = sizeof data};
    tsr_frame_desc usual = frame_across(&across), desc;
    usual.data = &data;
    desc = usual, desc.width -= is_odd;
    require_refusal(runtime, &desc, "rank 3: its picture is 202x141, and the root's 203x141");
    desc = usual, desc.composite = is_odd ? "stream" : "serial";
    require_refusal(runtime, &desc, "differ in their composite");
    desc = usual, desc.blend = is_odd;
    require_refusal(runtime, &desc, "blend");
    desc = usual, desc.mode = is_odd ? "nonsense" : NULL;
    require_refusal(runtime, &desc, "rank 3: ");
    desc = usual,
    desc.across = &(tsr_across_desc){TSR_DESC(tsr_across_desc), self->ranks, .codec = is_odd ? "zip" : NULL};
    require_refusal(runtime, &desc, "rank 3: unknown codec");
    require_refusal(is_odd ? NULL : runtime, &usual, "rank 3: the runtime is NULL");

    tsr_frame *frame = NULL;
    require(tsr_frame_submit(runtime, &usual, is_odd ? NULL : &frame, NULL) == TSR_ERROR_ARGUMENT);
    require_ok(tsr_frame_submit(runtime, &usual, &frame, &error));
    if (is_odd)
        tsr_frame_cancel(frame);
    else
        require_ok(tsr_frame_add_layer(frame, 0, &(tsr_layer_desc){TSR_DESC(tsr_layer_desc)}, &error));
    require(tsr_frame_wait(frame, TSR_FOREVER, NULL) == TSR_ERROR_CANCELLED);

    data = self->rank + 100;
    for (frame = hand_in(self, runtime, &usual); !tsr_frame_poll(frame);) {
    }
    require_ok(tsr_frame_wait(frame, 0, &error));
    require(data == 100);
    tsr_runtime_destroy(runtime);
}

static void a_fault_on_one_rank_is_an_error_on_all_and_they_go_on(void **state)
{
    (void)state;
    run_trial((loopback){.rank_count = 5, .body = differ_on_one_rank}, false);
}

enum { DAMAGED_FRAMES = 60 };

/* Each frame's packets are cut short, or have one bit of their header or their first mask flipped. */
static void damage(void *context, uint32_t from, uint32_t tag, uint8_t *data, size_t *bytes)
{
    (void)context;
    uint64_t seed = tag;
    if (from != 1 || tag < TSR_FIRST_FRAME_TAG || tag % 2)
        return;
    if (tag % 8 == 0)
        *bytes = random_below(&seed, (uint32_t)*bytes);
    else
        data[random_below(&seed, *bytes < 88 ? (uint32_t)*bytes : 88)] ^= (uint8_t)(1 << random_below(&seed, 8));
}

static void meet_damage(const member *self)
{
    tsr_runtime *runtime = runtime_for(self);
    const tsr_frame_desc desc = frame_across(&(tsr_across_desc){TSR_DESC(tsr_across_desc), .ranks = self->ranks});
    for (int number = 0; number < DAMAGED_FRAMES; number++) {
        tsr_error error = {0};
        tsr_frame *frame = hand_in(self, runtime, &desc);
        require(tsr_frame_wait(frame, TSR_FOREVER, &error) == TSR_ERROR_FORMAT);
        require(strstr(error.message, "from rank 1 were damaged"));
        tsr_frame_release(frame);
    }
    tsr_runtime_destroy(runtime);
}

static void damaged_packets_are_refused_before_they_are_merged(void **state)
{
    (void)state;
    run_trial((loopback){.rank_count = 3, .body = meet_damage, .meddle = damage}, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_schedule_tests_depth_and_blends_in_order),
        cmocka_unit_test(only_active_pixels_travel),
        cmocka_unit_test(every_codec_gives_the_same_picture_and_a_slow_link_gets_one),
        cmocka_unit_test(all_ranks_have_one_measure_of_the_link),
        cmocka_unit_test(a_fault_on_one_rank_is_an_error_on_all_and_they_go_on),
        cmocka_unit_test(damaged_packets_are_refused_before_they_are_merged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
