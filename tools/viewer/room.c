/* A config's splits win over a frame's. So to try another, frames take a copy of the display that has none. */
#include "tools/viewer/room.h"

#include "base/error.h"
#include "tools/tessera/display_edits.h"

#include <string.h>

static const char as_configured[] = "split as configured";

static void add_split(split_menu *menu, const char *name)
{
    size_t index = 0;
    while (index < menu->count && strcmp(menu->names[index], name) != 0)
        index++;
    if (index == menu->count && index < MOST_SPLITS)
        menu->names[menu->count++] = name;
}

/* dplex needs several frames in flight. */
static void list_splits(const room *self, bool in_stereo, split_menu *menu)
{
    const settings *asked = self->asked;
    if (self->unsplit)
        add_split(menu, as_configured);
    if (in_stereo && asked->stereo_mode)
        add_split(menu, asked->stereo_mode);
    if (in_stereo || !strstr(asked->mode, "eye"))
        add_split(menu, asked->mode);
    add_split(menu, USUAL_MODE);
    if (in_stereo)
        add_split(menu, "eye/tiles");
    for (size_t index = 0; tsr_split_name(index); index++)
        if (strcmp(tsr_split_name(index), "dplex") != 0)
            add_split(menu, tsr_split_name(index));
}

static bool has_own_mode(const tsr_display *display, uint32_t layout, uint32_t view)
{
    tsr_split_desc split = {TSR_DESC(tsr_split_desc)};
    for (uint32_t index = 0; !tsr_display_get_split(display, layout, view, index, &split, NULL); index++)
        if (split.mode || split.stereo_mode)
            return true;
    return false;
}

static tsr_status read_display(room *self, tsr_error *error)
{
    bool has_modes = false;
    self->info = (tsr_display_info){TSR_DESC(tsr_display_info)};
    TSR_TRY(tsr_display_get_info(self->display, &self->info, error));
    for (uint32_t index = 0; index < self->info.layout_count; index++) {
        tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc)};
        TSR_TRY(tsr_display_get_layout(self->display, index, &layout, error));
        self->layouts[index] = layout.name;
        for (uint32_t view = 0; view < layout.view_count; view++)
            has_modes |= has_own_mode(self->display, index, view);
    }
    const display_edits edits = {.frames_mode = true, .frames_balance = true, .frames_composite = true};
    return has_modes ? edit_display(self->display, &edits, &self->unsplit, error) : TSR_OK;
}

tsr_status room_open(room *self, const settings *asked, const stage *set, tsr_error *error)
{
    self->asked = asked, self->config = set->config, self->display = set->showing.display;
    self->layout = set->showing.layout, self->stereo = set->stereo;
    self->equal_shares = set->showing.equal_shares, self->target_fps = asked->target_fps;
    /* Only a config has segments that show one eye each. */
    self->stereo_count = self->config ? STEREO_KINDS : TSR_STEREO_SEPARATE;
    for (size_t index = 0; index < STEREO_KINDS; index++)
        self->stereos[index] = tsr_stereo_name(index);
    if (self->display)
        TSR_TRY(read_display(self, error));
    list_splits(self, false, &self->splits[0]);
    list_splits(self, true, &self->splits[1]);
    room_enter_layout(self);
    return TSR_OK;
}

void room_close(room *self)
{
    tsr_display_release(self->unsplit);
}

void room_enter_layout(room *self)
{
    const settings *asked = self->asked;
    tsr_config_info wishes = {TSR_DESC(tsr_config_info)};
    if (!self->config || tsr_config_get_layout_info(self->config, (uint32_t)self->layout, &wishes, NULL))
        return;
    self->stereo = asked->stereo.name ? self->stereo : wishes.stereo;
    self->equal_shares = asked->shares.name ? self->equal_shares : wishes.equal_shares;
    self->target_fps = asked->target_fps > 0 ? asked->target_fps : wishes.target_fps;
}

void room_describe(room *self, tsr_frame_desc *desc)
{
    const split_menu *menu = &self->splits[self->stereo != TSR_MONO];
    const bool is_configured = menu->names[menu->current] == as_configured;
    desc->mode = menu->names[menu->current + is_configured], desc->stereo_mode = NULL;
    desc->stereo = (tsr_stereo)self->stereo;
    desc->target_fps = self->target_fps;
    if (!self->display)
        return;
    for (uint32_t index = 0; index < self->info.observer_count; index++) {
        tsr_observer_desc *observer = &self->observers[index];
        *observer = (tsr_observer_desc){TSR_DESC(tsr_observer_desc)};
        tsr_display_get_observer(self->display, index, observer, NULL);
        for (int axis = 0; axis < 3; axis++)
            observer->head[4 * axis + 3] += tsr_component(self->head, axis);
    }
    self->showing = (tsr_showing_desc){
        TSR_DESC(tsr_showing_desc),
        .display = self->unsplit && !is_configured ? self->unsplit : self->display,
        .layout = (uint32_t)self->layout,
        .observers = self->observers,
        .observer_count = self->info.observer_count,
        .equal_shares = self->equal_shares,
    };
    desc->display = &self->showing;
    if (self->uses_segments)
        desc->width = desc->height = 0;
}
