#include "tests/eqc/configs.h"

static tsr_config *current;
static tsr_display *its_display;

static void forget(void)
{
    tsr_config_destroy(current);
    tsr_display_release(its_display);
    current = NULL, its_display = NULL;
}

void load_path(const char *path)
{
    forget();
    assert_ok(tsr_config_load(path, &current, &error));
    assert_ok(tsr_config_get_display(current, &its_display, &error));
}

void load(const char *text)
{
    save_text("test.eqc", text);
    load_path("test.eqc");
}

int leave_configs(void **state)
{
    forget();
    return leave_scratch_folder(state);
}

tsr_display *display(void)
{
    return its_display;
}

#define RETURN_FILLED(type, get, ...)                                                                                  \
    type filled = {TSR_DESC(type)};                                                                                    \
    assert_ok(get(__VA_ARGS__, &filled, &error));                                                                      \
    return filled

tsr_display_info counts(void)
{
    RETURN_FILLED(tsr_display_info, tsr_display_get_info, its_display);
}

tsr_config_info wishes(uint32_t layout)
{
    RETURN_FILLED(tsr_config_info, tsr_config_get_layout_info, current, layout);
}

tsr_segment_desc segment(uint32_t index)
{
    RETURN_FILLED(tsr_segment_desc, tsr_display_get_segment, its_display, index);
}

tsr_observer_desc observer(uint32_t index)
{
    RETURN_FILLED(tsr_observer_desc, tsr_display_get_observer, its_display, index);
}

tsr_layout_desc layout(uint32_t index)
{
    RETURN_FILLED(tsr_layout_desc, tsr_display_get_layout, its_display, index);
}

tsr_view_desc view(uint32_t layout, uint32_t index)
{
    RETURN_FILLED(tsr_view_desc, tsr_display_get_view, its_display, layout, index);
}
