/* From SDL's events to the controller's inputs. */
#ifndef TSR_TOOLS_VIEWER_WINDOW_EVENTS_H
#define TSR_TOOLS_VIEWER_WINDOW_EVENTS_H

#include "tools/viewer/window/pane.h"

/* Starts as zeros but for the first four. */
typedef struct desktop {
    const sdl_library *sdl;
    controller *viewer;
    pane *panes; /* one for each screen */
    uint32_t pane_count;

    bool needs_paint;
    SDL_Point pressed_at;
    SDL_Scancode typing;               /* a key that is down, and whose character has not yet come; or 0 */
    char typed[SDL_NUM_SCANCODES][16]; /* what each key was called when it went down */
} desktop;

void handle_event(desktop *self, const SDL_Event *event);

#endif
