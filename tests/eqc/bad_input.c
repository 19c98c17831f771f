/* Files as people type them, files that are wrong, and a lack of memory. */
#include "tests/eqc/configs.h"
#include "tests/support/faults.h"

#include <unistd.h>

static void assert_fails(const char *text, tsr_status status, const char *words)
{
    tsr_config *config = NULL;
    tsr_error error = {0};
    save_text("bad.eqc", text);
    assert_int_equal(tsr_config_load("bad.eqc", &config, NULL), status);
    assert_int_equal(tsr_config_load("bad.eqc", &config, &error), status);
    assert_true(!config && error.status == status);
    if (strstr(error.message, "bad.eqc: ") != error.message || !strstr(error.message, words))
        fail_msg("'%s' is not in: %s", words, error.message);
}

static void an_error_gives_its_line_and_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"# nothing\n", "line 1: there is no server"},
        {"ply\nformat ascii 1.0", "line 1: 'ply' is no keyword of an Equalizer file"},
        {"\nserver {}", "line 2: there is no config"},
        {"server {\nconfig {} }", "line 2: the config has no segment"},
        {"server {\n config {\n\n", "line 2: 'config' needs a closing }, but the file ends"},
        {CONFIG(ONE_SEGMENT) "\n}", "line 2: this } closes nothing"},
        {CONFIG("\r\n\r\ncanvsa {}"),
         "line 3: 'canvsa' is no keyword of the config that starts on line 1; did you mean canvas?"},
        {CONFIG("\rlayout {\r canvas {} "),
         "line 3: 'canvas' is no keyword of the layout that starts on line 2; is a closing"},
        {"global {\nEQ_WINDOW_IATTR_HINT_FULSCREEN ON }", "line 2: 'EQ_WINDOW_IATTR_HINT_FULSCREEN' is no keyword"},
        {CONFIG("\nname \"open\n\""), "line 2: a text lacks its closing \""},
        {CONFIG("\nname bare"), "line 2: 'name' needs a text in quotes, not 'bare'"},
        {CONFIG("\nlatency -1"), "line 2: 'latency' needs a whole number from 0, not '-1'"},
        {CONFIG("compound {\nrange [ 0 nan ] }"), "line 2: 'range' needs 2 numbers between [ and ], not 'nan'"},
        {CONFIG("compound {\nrange [ 0 1\n}"), "line 2: 'range' needs 2 numbers between [ and ], not '}' on line 3"},
        {CONFIG("compound {\neye [ MIDDLE ] }"), "line 2: 'eye' needs one of CYCLOP LEFT RIGHT, not 'MIDDLE'"},
        {CONFIG(WINDOW "canvas { segment {\nchannel \"c\" } }"), "line 2: there is no channel named \"c\""},
        {CONFIG(WINDOW "canvas {\nsegment {} }"), "line 2: a segment needs a channel"},
        {CONFIG(WINDOW "canvas {\nlayout 0 segment { channel \"a\" } }"), "line 2: there is no layout 0"},
        {CONFIG(ONE_SEGMENT "canvas {\nlayout \"x\" }"), "line 2: there is no layout named \"x\""},
        {CONFIG(ONE_SEGMENT "layout { view {\nobserver 0 } }"), "line 2: there is no observer 0"},
        {CONFIG(ONE_SEGMENT "compound { channel (\nsegment 1 ) }"), "line 2: there is no segment 1"},
        {CONFIG(ONE_SEGMENT "compound { channel () compound {\nchannel \"c\" } }"),
         "line 2: there is no channel named"},
        {CONFIG(ONE_SEGMENT "compound { channel () tile_equalizer {\nsize 0 } compound {} }"),
         "line 2: a size is above 0"},
        {CONFIG(WINDOW "canvas { segment { channel \"a\"\nwall { top_left [ -.8 -.5 -1 ] } } }"),
         "line 2: the wall has no height"},
        {CONFIG(WINDOW "canvas { segment { channel \"a\"\nviewport [ 0 0 640 480 ] } }"),
         "line 2: a segment's viewport is a part"},
        {CONFIG("node { pipe { window {\nviewport [ 0 0 0 9 ] channel {} } } } compound { channel \"\" }"),
         "line 2: the window has 0x9 pixels"},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++)
        assert_fails(cases[index][0], TSR_ERROR_FORMAT, cases[index][1]);
    tsr_config *config;
    assert_int_equal(tsr_config_load("absent.eqc", &config, NULL), TSR_ERROR_IO);
    assert_int_equal(tsr_config_load(NULL, &config, NULL), TSR_ERROR_ARGUMENT);
}

static void a_file_past_a_limit_is_refused(void **state)
{
    (void)state;
    static const struct {
        const char *start, *repeated, *end;
        int count;
        const char *words;
    } cases[] = {
        {"", "compound { ", "", 63, "nested 64 deep"},
        {"canvas { ", "segment { channel \"a\" } ", "}", TSR_MAX_SEGMENTS + 1, "segments is 1024"},
        {"", "observer {} ", "", TSR_MAX_OBSERVERS + 1, "limit of 64"},
        {"canvas { layout 0 segment { channel \"a\" } } layout { ", "view {} ", "}", TSR_MAX_VIEWS + 1, "is 256"},
        {"", "compound {} ", "", 16385, "limit of 16384"},
        {"", "latency 1 ", "", 131072, "keywords is 131072"},
    };
    for (size_t index = 0; index < TSR_COUNT(cases); index++) {
        contents file = {0};
        put_text(&file, "server { config { " WINDOW "%s", cases[index].start);
        for (int copy = 0; copy < cases[index].count; copy++)
            put_text(&file, "%s", cases[index].repeated);
        put_text(&file, "%s } }", cases[index].end);
        assert_fails(file.bytes, TSR_ERROR_LIMIT, cases[index].words);
        contents_free(&file);
    }
}

static void marks_line_ends_comments_and_commas_change_nothing(void **state)
{
    (void)state;
    load("\xEF\xBB\xBF#Equalizer 1.2 ascii\r\nSERVER\t{config{// a } comment\r\nappNode{pipe{window{viewport[0,0,\r\n"
         "+64.,3.2e1]#another\rchannel{name\"#a//\"}}}}compound{channel\"#a//\"}}}# without a line end");
    assert_true(segment(0).width == 64 && segment(0).height == 32);
    assert_string_equal(segment(0).name, "#a__");
}

static void hosts_commands_and_dumps_are_named_once_and_not_acted_on(void **state)
{
    (void)state;
#define NODE                                                                                                           \
    "node { host \"x.invalid\" connection { port 1 } attributes { launch_command \"touch launched\" } "                \
    "pipe { window { channel { attributes { dump_image \"dumped\" } } } } } "
    load("global { EQ_CONNECTION_SATTR_HOSTNAME \"y.invalid\" } " CONFIG(NODE NODE ONE_SEGMENT));
    assert_string_equal(wishes(0).warning,
                        "these have no equivalent here: connection (all nodes run on this machine), host, "
                        "launch_command, dump_image");
    assert_true(access("launched", F_OK) && access("dumped", F_OK));
    load("global { EQ_CONNECTION_SATTR_HOSTNAME \"y.invalid\" } " CONFIG(ONE_SEGMENT));
    assert_string_equal(wishes(0).warning, "");
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    static const char *const paths[] = {SEEDS "room.eqc", SEEDS "compounds.eqc"};
    for (size_t index = 0; index < TSR_COUNT(paths); index++) {
        const long held = resources_held();
        tsr_config *config = NULL;
        for (long failing = 1; !config; failing++) {
            fail_request(requests_made() + failing);
            const tsr_status status = tsr_config_load(paths[index], &config, NULL);
            assert_int_equal(status, config ? TSR_OK : TSR_ERROR_MEMORY);
        }
        fail_request(0);
        tsr_config_destroy(config);
        assert_int_equal(resources_held(), held);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_error_gives_its_line_and_cause),
        cmocka_unit_test(a_file_past_a_limit_is_refused),
        cmocka_unit_test(marks_line_ends_comments_and_commas_change_nothing),
        cmocka_unit_test(hosts_commands_and_dumps_are_named_once_and_not_acted_on),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return RUN_WITH_CONFIGS(tests);
}
