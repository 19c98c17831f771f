/* SDL2, loaded at run time so that no other command needs it. */
#ifndef TSR_TOOLS_VIEWER_WINDOW_SDL_H
#define TSR_TOOLS_VIEWER_WINDOW_SDL_H

#include <SDL.h>
#include <tessera/common.h>

/* clang-format off */
#define SDL_FUNCTIONS(F)                                                                                               \
    F(CaptureMouse) F(ConvertPixels) F(CreateRGBSurfaceWithFormatFrom) F(CreateWindow) F(FreeSurface)                  \
    F(GetCurrentVideoDriver) F(GetDisplayDPI) F(GetDisplayUsableBounds) F(GetError) F(GetModState) F(GetMouseState)    \
    F(GetWindowDisplayIndex) F(GetWindowFlags) F(GetWindowID) F(GetWindowSize) F(GetWindowSurface) F(HideWindow)       \
    F(PollEvent) F(PushEvent) F(SetHint) F(SetWindowFullscreen) F(SetWindowMinimumSize) F(SetWindowTitle)              \
    F(SoftStretchLinear) F(UpdateWindowSurface) F(VideoInit) F(WaitEventTimeout)
/* clang-format on */

typedef struct sdl_library {
#define MEMBER(name) __typeof__(&SDL_##name) name; /* NOLINT(bugprone-macro-parentheses) */
    SDL_FUNCTIONS(MEMBER)
#undef MEMBER
} sdl_library;

/* Loads the library, and connects to the user's display. A failure suggests --serve.
 *
 * The connection and its windows last until the process ends. On X, SDL wakes itself by writing to a window through a
 * second connection; if the window is destroyed before the server has read that, Xlib exits with status 1. */
tsr_status sdl_open(sdl_library *sdl, tsr_error *error);

/* For a call that has just failed. */
tsr_status sdl_fail(const sdl_library *sdl, const char *what, tsr_error *error);

#endif
