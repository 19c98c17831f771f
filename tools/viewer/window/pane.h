/* One window, which shows one of a picture's screens. */
#ifndef TSR_TOOLS_VIEWER_WINDOW_PANE_H
#define TSR_TOOLS_VIEWER_WINDOW_PANE_H

#include "tools/viewer/window/overlay.h"
#include "tools/viewer/window/sdl.h"

/* Starts as zeros but for `sdl`. */
typedef struct pane {
    const sdl_library *sdl;
    SDL_Window *window;
    canvas paper; /* of the window's size in real pixels */
    size_t capacity;
    double density; /* real pixels to one of the pointer's units */
    SDL_Rect place; /* of the screen on the canvas, where it keeps its shape */
} pane;

/* `where` is in the desktop's units, and may have SDL_WINDOWPOS_UNDEFINED. */
tsr_status pane_open(pane *self, const char *title, SDL_Rect where, tsr_error *error);

/* Takes in the window's size. */
tsr_status pane_measure(pane *self, tsr_error *error);

/* Makes ready what pane_present will show. Without a state there is no overlay. */
tsr_status pane_paint(pane *self, const tsr_picture *screen, const viewer_state *state, tsr_error *error);
void pane_present(const pane *self);

/* Sets the input's x and y from the pointer's. */
void pane_locate(const pane *self, int x, int y, viewer_input *input);

void pane_switch_full_screen(const pane *self);
void pane_close(pane *self);

#endif
