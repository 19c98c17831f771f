/* What an application may ask of a display. */
#include "base/desc.h"
#include "base/error.h"
#include "scene/displays/display.h"

tsr_status tsr_display_check_index(const char *what, uint32_t index, size_t count, tsr_error *error)
{
    return index < count ? TSR_OK
                         : tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no %s %u among %zu", what, index, count);
}

tsr_status tsr_display_get_info(const tsr_display *display, tsr_display_info *info, tsr_error *error)
{
    TSR_REQUIRE(display, error);
    return TSR_DESC_WRITE(tsr_display_info, &display->info, info, error);
}

tsr_status tsr_display_get_segment(const tsr_display *display, uint32_t segment, tsr_segment_desc *desc,
                                   tsr_error *error)
{
    TSR_REQUIRE(display, error);
    TSR_TRY(tsr_display_check_index("segment", segment, display->info.segment_count, error));
    return TSR_DESC_WRITE(tsr_segment_desc, &display->segments[segment].desc, desc, error);
}

tsr_status tsr_display_get_observer(const tsr_display *display, uint32_t observer, tsr_observer_desc *desc,
                                    tsr_error *error)
{
    TSR_REQUIRE(display, error);
    TSR_TRY(tsr_display_check_index("observer", observer, display->info.observer_count, error));
    return TSR_DESC_WRITE(tsr_observer_desc, &display->observers[observer], desc, error);
}

static tsr_status check_layout(const tsr_display *display, uint32_t layout, tsr_error *error)
{
    return display ? tsr_display_check_index("layout", layout, display->info.layout_count, error)
                   : tsr_fail(error, TSR_ERROR_ARGUMENT, "the display is NULL");
}

tsr_status tsr_display_get_layout(const tsr_display *display, uint32_t layout, tsr_layout_desc *desc, tsr_error *error)
{
    TSR_TRY(check_layout(display, layout, error));
    tsr_layout_desc ours = display->layouts[layout];
    ours.views = NULL;
    return TSR_DESC_WRITE(tsr_layout_desc, &ours, desc, error);
}

static tsr_status check_view(const tsr_display *display, uint32_t layout, uint32_t view, tsr_error *error)
{
    TSR_TRY(check_layout(display, layout, error));
    return tsr_display_check_index("view", view, display->layouts[layout].view_count, error);
}

tsr_status tsr_display_get_view(const tsr_display *display, uint32_t layout, uint32_t view, tsr_view_desc *desc,
                                tsr_error *error)
{
    TSR_TRY(check_view(display, layout, view, error));
    tsr_view_desc ours = display->layouts[layout].views[view];
    ours.splits = NULL;
    return TSR_DESC_WRITE(tsr_view_desc, &ours, desc, error);
}

tsr_status tsr_display_get_split(const tsr_display *display, uint32_t layout, uint32_t view, uint32_t split,
                                 tsr_split_desc *desc, tsr_error *error)
{
    TSR_TRY(check_view(display, layout, view, error));
    const tsr_view_desc *owner = &display->layouts[layout].views[view];
    TSR_TRY(tsr_display_check_index("split", split, owner->split_count, error));
    return TSR_DESC_WRITE(tsr_split_desc, &owner->splits[split], desc, error);
}
