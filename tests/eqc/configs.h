/* What the tests of Equalizer's files share: files from short texts, and their displays' parts as values. */
#ifndef TSR_TESTS_EQC_CONFIGS_H
#define TSR_TESTS_EQC_CONFIGS_H

#include "tests/io/files.h"

#include <string.h>

/* A config's usual start: a window of 320x200 with the channels "a" and "b", and then a canvas that shows "a". */
#define WINDOW "appNode { pipe { window { viewport [ 0 0 320 200 ] channel { name \"a\" } channel { name \"b\" } } } } "
#define ONE_SEGMENT WINDOW "layout { view {} } canvas { layout 0 wall {} segment { channel \"a\" } } "
#define CONFIG(text) "server { config { " text " } }"

/* These make it the current file, of which the others tell. It lasts until the next, or the group's end. */
void load_path(const char *path);
void load(const char *text);
int leave_configs(void **state);

tsr_display *display(void);
tsr_display_info counts(void);
tsr_config_info wishes(uint32_t layout);
tsr_segment_desc segment(uint32_t index);
tsr_observer_desc observer(uint32_t index);
tsr_layout_desc layout(uint32_t index);
tsr_view_desc view(uint32_t layout, uint32_t index);

#define RUN_WITH_CONFIGS(tests) cmocka_run_group_tests(tests, enter_scratch_folder, leave_configs)

#endif
