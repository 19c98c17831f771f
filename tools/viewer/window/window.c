/* The window's loop. It sleeps in SDL until an event comes, and the controller wakes it by sending one. */
#include "tools/viewer/window/window.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/viewer/keys.h"
#include "tools/viewer/window/events.h"

#include <stdio.h>

typedef struct window_loop {
    sdl_library sdl;
    desktop desk;
    const viewer_picture *picture; /* NULL before the first */
    uint64_t painted_serial;       /* of the state */
    bool has_font, has_printed_keys;
} window_loop;

static void wake(void *context)
{
    const sdl_library *sdl = context;
    sdl->PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

static void make_title(char *title, size_t room, const char *first, const char *second)
{
    snprintf(title, room, "%s%s%s", first, *second ? " - " : "", second);
}

static SDL_Rect usable_desktop(const sdl_library *sdl)
{
    SDL_Rect bounds;
    return sdl->GetDisplayUsableBounds(0, &bounds) == 0 ? bounds : (SDL_Rect){0, 0, VIEWER_MOST_SIDE, VIEWER_MOST_SIDE};
}

static tsr_status open_one_window(desktop *desk, picture_size size, tsr_error *error)
{
    enum { TITLE_BAR = 40 };
    const SDL_Rect room = usable_desktop(desk->sdl);
    const SDL_Rect where = {SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, TSR_MIN((int)size.width, room.w),
                            TSR_MIN((int)size.height, room.h - TITLE_BAR)};
    return pane_open(desk->panes, controller_get_state(desk->viewer)->title, where, error);
}

/* Those without a position of their own are laid out in rows. */
static tsr_status open_segments(desktop *desk, const tsr_display *display, tsr_error *error)
{
    const SDL_Rect room = usable_desktop(desk->sdl);
    SDL_Point next = {room.x, room.y};
    for (uint32_t index = 0; index < desk->pane_count; index++) {
        tsr_segment_desc segment = {TSR_DESC(tsr_segment_desc)};
        TSR_TRY(tsr_display_get_segment(display, index, &segment, error));
        SDL_Rect where = {segment.position[0], segment.position[1], (int)segment.width, (int)segment.height};
        if (!segment.has_position) {
            if (next.x > room.x && next.x + where.w > room.x + room.w)
                next = (SDL_Point){room.x, next.y + 2 * where.h > room.y + room.h ? room.y : next.y + where.h};
            where.x = next.x, where.y = next.y, next.x += where.w;
        }
        char title[1024];
        make_title(title, sizeof title, segment.name, controller_get_state(desk->viewer)->title);
        TSR_TRY(pane_open(&desk->panes[index], title, where, error));
    }
    return TSR_OK;
}

static tsr_status open_windows(desktop *desk, const settings *asked, tsr_error *error)
{
    const tsr_display *display = controller_use_segments(desk->viewer);
    tsr_display_info info = {TSR_DESC(tsr_display_info), .segment_count = 1};
    if (display)
        TSR_TRY(tsr_display_get_info(display, &info, error));
    if (!(desk->panes = tsr_alloc(info.segment_count, sizeof *desk->panes, error)))
        return TSR_ERROR_MEMORY;
    desk->pane_count = info.segment_count;
    for (uint32_t index = 0; index < desk->pane_count; index++)
        desk->panes[index].sdl = desk->sdl;
    return display ? open_segments(desk, display, error) : open_one_window(desk, asked->size, error);
}

/* Without a font, the title bar and the terminal stand in for the overlay. A segment may be too small for the keys. */
static void show_elsewhere(window_loop *self, const viewer_state *state)
{
    char title[2048];
    make_title(title, sizeof title, *state->message ? state->message : state->status, state->title);
    if (!self->has_font)
        self->sdl.SetWindowTitle(self->desk.panes->window, title);
    if (state->shows_help && !self->has_printed_keys && (!self->has_font || self->desk.pane_count > 1))
        print_viewer_keys(), fflush(stdout);
    self->has_printed_keys = state->shows_help;
}

/* All windows are painted before any is presented. Only the first has the overlay. */
static tsr_status paint(window_loop *self, const viewer_state *state, tsr_error *error)
{
    static const tsr_color white = {255, 255, 255, 255};
    const tsr_picture blank = {TSR_DESC(tsr_picture), 1, 1, .color = &white};
    desktop *desk = &self->desk;
    const uint32_t count = desk->needs_paint ? desk->pane_count : 1;
    for (uint32_t index = 0; index < count; index++)
        TSR_TRY(pane_paint(&desk->panes[index], self->picture ? &self->picture->screens[index] : &blank,
                           index ? NULL : state, error));
    for (uint32_t index = 0; index < count; index++)
        pane_present(&desk->panes[index]);
    show_elsewhere(self, state);
    desk->needs_paint = false, self->painted_serial = state->serial;
    return TSR_OK;
}

static tsr_status tell_size(desktop *desk, tsr_error *error)
{
    const canvas *paper = &desk->panes->paper;
    TSR_TRY(pane_measure(desk->panes, error));
    controller_input(desk->viewer,
                     &(viewer_input){INPUT_SIZE, .width = (uint32_t)paper->width, .height = (uint32_t)paper->height});
    return TSR_OK;
}

static tsr_status run_loop(window_loop *self, tsr_error *error)
{
    desktop *desk = &self->desk;
    for (desk->needs_paint = true;;) {
        if (desk->needs_paint)
            TSR_TRY(tell_size(desk, error));
        double wait_ms = controller_advance(desk->viewer, viewer_clock_ms());
        const viewer_picture *picture = controller_take_picture(desk->viewer);
        if (picture) {
            self->picture = picture, desk->needs_paint = true;
            wait_ms = controller_advance(desk->viewer, viewer_clock_ms());
        }
        const viewer_state *state = controller_get_state(desk->viewer);
        if (state->has_ended)
            return TSR_OK;
        if (desk->needs_paint || state->serial != self->painted_serial)
            TSR_TRY(paint(self, state, error));

        SDL_Event event;
        const int timeout = wait_ms < 0 ? -1 : (int)ceil(fmin(wait_ms, 1e9));
        for (int more = self->sdl.WaitEventTimeout(&event, timeout); more; more = self->sdl.PollEvent(&event))
            handle_event(desk, &event);
    }
}

tsr_status run_window(const settings *asked, tsr_error *error)
{
    window_loop self = {.desk.sdl = &self.sdl, .has_font = has_font()};
    desktop *desk = &self.desk;
    TSR_TRY(sdl_open(&self.sdl, error));
    tsr_status status = controller_create(asked, &desk->viewer, error);
    if (!status) {
        controller_set_wake(desk->viewer, wake, &self.sdl);
        status = controller_end_on_interrupt(desk->viewer, error);
    }
    if (!status)
        status = open_windows(desk, asked, error);
    if (!status)
        status = run_loop(&self, error);
    /* The windows go at once, even if a step is still being read. */
    if (desk->viewer)
        controller_set_wake(desk->viewer, NULL, NULL);
    for (uint32_t index = 0; index < desk->pane_count; index++)
        pane_close(&desk->panes[index]);
    tsr_free(desk->panes);
    controller_destroy(desk->viewer);
    return status;
}
