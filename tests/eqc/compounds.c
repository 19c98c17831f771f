/* What compounds and equalizers come to, as docs/equalizer.md says. */
#include "tests/eqc/configs.h"

#define PART(text) "compound { " text " } "
#define TWO PART("") PART("")
#define HALVES PART("range [ 0 .5 ]") PART("range [ .5 1 ]")
#define IN "inputframe {} "
#define PIECE "outputframe { viewport [ 0 0 1 .5 ] } "

typedef struct example {
    const char *compound;
    const char *split; /* the mode, stereo mode, balance and schedule, with - for none */
    const char *lacks;
} example;

static const char *or_dash(const char *text)
{
    return text ? text : "-";
}

static void assert_split(uint32_t layout_index, uint32_t view_index, const char *wanted)
{
    tsr_split_desc split = {TSR_DESC(tsr_split_desc)};
    if (view(layout_index, view_index).split_count)
        assert_ok(tsr_display_get_split(display(), layout_index, view_index, 0, &split, &error));
    char text[256];
    snprintf(text, sizeof text, "%s %s %s %s", or_dash(split.mode), or_dash(split.stereo_mode), or_dash(split.balance),
             or_dash(split.composite));
    assert_string_equal(text, wanted);
    assert_ok(tsr_balance_check(split.balance, &error));
}

static void check(const example *examples)
{
    for (const example *one = examples; one->compound; one++) {
        char text[2048];
        snprintf(text, sizeof text, CONFIG(ONE_SEGMENT "compound { channel ( segment 0 view 0 ) %s }"), one->compound);
        load(text);
        assert_split(0, 0, one->split);
        const char *warning = wishes(0).warning;
        assert_string_equal(*warning ? strchr(warning, ':') + 2 : "", one->lacks ? one->lacks : "");
    }
}

#define EXAMPLE(text, ...)                                                                                             \
    {                                                                                                                  \
        .compound = text, .split = __VA_ARGS__                                                                         \
    }

static void siblings_that_differ_make_a_level(void **state)
{
    (void)state;
    check((const example[]){
        EXAMPLE("", "- - - -"),
        EXAMPLE(PART("channel \"b\"") PART("task [ CLEAR ASSEMBLE ]"), "- - - -"),
        EXAMPLE(PART("viewport [ 0 0 1 .333 ]") PART("viewport [ 0 .333 1 .333 ]") PART("viewport [ 0 .666 1 .334 ]"),
                "sort-first:3/tiles - static -"),
        EXAMPLE(HALVES, "sort-last:2/tiles - static serial"),
        EXAMPLE(PART("pixel [ 0 0 1 2 ]") PART("pixel [ 0 1 1 2 ]"), "pixel:2/tiles - - -"),
        EXAMPLE(PART("subpixel [ 0 2 ]") PART("subpixel [ 1 2 ]"), "subpixel:2/tiles - - -"),
        EXAMPLE(PART("period 2") PART("period 2 phase 1"), "dplex:2/tiles - load:smoothing=0 -"),
        EXAMPLE(PART("viewport [ 0 0 1 .5 ] " HALVES) PART("viewport [ 0 .5 1 .5 ] " HALVES),
                "sort-first:2/sort-last:2/tiles - static serial"),
        EXAMPLE(PART("range [ 0 .5 ] pixel [ 0 0 2 1 ]") PART("range [ 0 .5 ] pixel [ 1 0 2 1 ]")
                    PART("range [ .5 1 ] pixel [ 0 0 2 1 ]") PART("range [ .5 1 ] pixel [ 1 0 2 1 ]"),
                "sort-last:2/pixel:2/tiles - static serial"),
        EXAMPLE(PART("range [ 0 .125 ]") PART("range [ .125 1 ]"), "sort-last:2/tiles - static:0.125,0.875 serial"),
        {0}});
}

static void mono_and_stereo_are_divided_apart(void **state)
{
    (void)state;
    check((const example[]){EXAMPLE(PART("eye [ LEFT CYCLOP ]") PART("eye [ RIGHT ]"), "- eye/tiles - -"),
                            EXAMPLE(PART("eye [ LEFT CYCLOP ] " HALVES) PART("eye [ RIGHT ] " HALVES),
                                    "sort-last:2/tiles eye/sort-last:2/tiles static serial"),
                            EXAMPLE(PART("eye [ CYCLOP ] load_equalizer {} " TWO) PART("eye [ LEFT RIGHT ]"),
                                    "sort-first:2/tiles hybrid/tiles load -"),
                            EXAMPLE(PART("range [ 0 .5 ] " PART("eye [ LEFT CYCLOP ]") PART("eye [ RIGHT ]"))
                                        PART("range [ .5 1 ] " PART("eye [ LEFT CYCLOP ]") PART("eye [ RIGHT ]")),
                                    "sort-last:2/tiles sort-last:2/eye/tiles static serial"),
                            {0}});
}

static void equalizers_become_balancers_and_queues(void **state)
{
    (void)state;
    check((const example[]){
        EXAMPLE("load_equalizer {} " TWO PART(""), "sort-first:3/tiles - load -"),
        EXAMPLE("load_equalizer { damping .25 resistance [ 4 6 ] boundary [ 8 8 ] boundary .5 } " TWO,
                "sort-first:2/tiles - load:damping=0.25,resistance=6,boundary=8 -"),
        EXAMPLE("tree_equalizer { mode DB damping .999 boundary .25 } " TWO,
                "sort-last:2/tiles - tree:damping=0.99,boundary=256 serial"),
        EXAMPLE("load_equalizer { damping 1.f resistance [ 4 4 ] } " TWO, "sort-first:2/tiles - static -"),
        EXAMPLE("loadBalancer { mode DB } " TWO, "sort-last:2/tiles - load serial"),
        EXAMPLE("framerate_equalizer {} " PART("period 2") PART("period 2 phase 1"),
                "dplex:2/tiles - load:smoothing=1 -"),
        EXAMPLE("tile_equalizer {} " TWO, "tiles:20 - - -"),
        EXAMPLE("outputtiles { size [ 160 100 ] } " PART("inputtiles {}"), "tiles:4 - - -"),
        EXAMPLE("tile_equalizer { size .01 } " TWO, "chunks:100 - - serial"),
        {0}});
}

static void the_frames_wiring_chooses_the_schedule(void **state)
{
    (void)state;
#define QUARTER(range, relays) "compound { compound { range [ " range " ] " PIECE "} " relays "} "
#define QUARTERS(relays)                                                                                               \
    QUARTER("0 .25", relays) QUARTER(".25 .5", relays) QUARTER(".5 .75", relays) QUARTER(".75 1", relays)
    check((const example[]){EXAMPLE(QUARTERS(IN IN IN PIECE), "sort-last:4/tiles - static direct-send"),
                            EXAMPLE(QUARTERS(PART("task [ ASSEMBLE READBACK ] " IN PIECE) IN PIECE),
                                    "sort-last:4/tiles - static binary-swap"),
                            EXAMPLE(PART("range [ 0 .333 ] outputframe {}")
                                        PART("range [ .333 .666 ] outputframe {} " IN) PART("range [ .666 1 ] " IN),
                                    "sort-last:3/tiles - static stream"),
                            {0}});
}

static void what_cannot_be_mapped_is_named(void **state)
{
    (void)state;
    check((const example[]){
        EXAMPLE("load_equalizer { mode VERTICAL } " TWO, "sort-first:2/tiles - load -",
                .lacks = "an equalizer's stripes"),
        EXAMPLE(PART("range [ 0 .5 ]"), "- - - -", .lacks = "parts that do not add up to the whole"),
        EXAMPLE(PART("wall {} zoom [ 2 2 ]"), "- - - -", .lacks = "zoom, a source compound's own wall"),
        EXAMPLE(PART("viewport [ 0 0 1 .5 ]")
                    PART("viewport [ 0 .5 1 .5 ] " PART("range [ 0 .1 ]") PART("range [ .1 1 ]")),
                "sort-first:2/sort-last:2/tiles - static serial",
                .lacks = "siblings that are divided differently, some unequal shares"),
        {0}});
}

static void a_destination_is_found_by_index_name_or_channel(void **state)
{
    (void)state;
    load(CONFIG(WINDOW "layout { view {} } layout { view { viewport [ 0 0 .5 1 ] } view { name \"v\" } } "
                       "canvas { layout 0 layout 1 segment { channel \"a\" } } "
                       "compound { channel ( view \"v\" ) tile_equalizer {} " TWO "} compound { channel \"a\" " HALVES
                       "}"));
    assert_split(0, 0, "sort-last:2/tiles - static serial");
    assert_split(1, 0, "sort-last:2/tiles - static serial");
    assert_split(1, 1, "tiles:20 - - -");
}

static void workers_move_unless_segments_have_their_own_sources(void **state)
{
    (void)state;
#define WALL(equalizer, sources)                                                                                       \
    CONFIG(WINDOW "layout { view {} } canvas { layout 0 segment { channel \"a\" } segment { channel \"b\" } } " PART(  \
        equalizer PART("channel ( segment 0 ) " sources) PART("channel ( segment 1 ) " sources)))
    load(WALL("", ""));
    assert_false(wishes(0).equal_shares);
    load(WALL("", HALVES));
    assert_true(wishes(0).equal_shares);
    load(WALL("view_equalizer {} ", HALVES));
    assert_false(wishes(0).equal_shares);
}

static void the_frame_rate_belongs_to_a_layout_and_the_latency_to_all(void **state)
{
    (void)state;
    load_path(SEEDS "compounds.eqc");
    assert_true(wishes(0).target_fps == 0 && wishes(2).target_fps == 20 && wishes(2).latency == 1);
    load(CONFIG(ONE_SEGMENT "latency 10 compound { channel () compound { DFR_equalizer {} } }"));
    assert_true(wishes(0).target_fps == 10 && wishes(0).latency == TSR_MAX_LATENCY);
    assert_non_null(strstr(wishes(0).warning, "latency"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(siblings_that_differ_make_a_level),
        cmocka_unit_test(mono_and_stereo_are_divided_apart),
        cmocka_unit_test(equalizers_become_balancers_and_queues),
        cmocka_unit_test(the_frames_wiring_chooses_the_schedule),
        cmocka_unit_test(what_cannot_be_mapped_is_named),
        cmocka_unit_test(a_destination_is_found_by_index_name_or_channel),
        cmocka_unit_test(workers_move_unless_segments_have_their_own_sources),
        cmocka_unit_test(the_frame_rate_belongs_to_a_layout_and_the_latency_to_all),
    };
    return RUN_WITH_CONFIGS(tests);
}
