/* Names the video driver itself. Left alone, SDL falls back on one that shows nothing, or takes over the console. */
#include "tools/viewer/window/sdl.h"

#include "base/error.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define OR_SERVE "; add --serve to see it in a browser"

static tsr_status load(sdl_library *sdl, tsr_error *error)
{
    void *library = dlopen("libSDL2-2.0.so.0", RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a window needs SDL2 (Debian's libsdl2-2.0-0): %s" OR_SERVE,
                        dlerror());
    bool has_all = true;
#define FIND(name) has_all &= (sdl->name = (__typeof__(sdl->name))dlsym(library, "SDL_" #name)) != NULL;
    SDL_FUNCTIONS(FIND)
#undef FIND
    /* The wheel's fractions came with this function, in 2.0.18. */
    if (!has_all || !dlsym(library, "SDL_GetTicks64"))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a window needs SDL 2.0.18 or later" OR_SERVE);
    return TSR_OK;
}

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

tsr_status sdl_open(sdl_library *sdl, tsr_error *error)
{
    const char *chosen = variable("SDL_VIDEODRIVER"), *x11 = variable("DISPLAY"),
               *wayland = variable("WAYLAND_DISPLAY");
    if (!chosen && !x11 && !wayland)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "there is no display for a window" OR_SERVE);
    TSR_TRY(load(sdl, error));
    sdl->SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    sdl->SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    sdl->SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    sdl->SetHint(SDL_HINT_VIDEO_MINIMIZE_ON_FOCUS_LOSS, "0");
    sdl->SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    sdl->SetHint("SDL_MOUSE_AUTO_CAPTURE", "0"); /* see press_button; older headers have no name for it */
    const bool is_open = chosen ? sdl->VideoInit(chosen) == 0
                                : (x11 && sdl->VideoInit("x11") == 0) || (wayland && sdl->VideoInit("wayland") == 0);
    const char *display = x11 ? x11 : wayland;
    if (!is_open)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "cannot open the display '%s': %s" OR_SERVE,
                        chosen ? chosen : display, sdl->GetError());
    /* X takes pixels as they are. OpenGL would load a driver for that, which over SSH is a software one. */
    if (strcmp(sdl->GetCurrentVideoDriver(), "x11") == 0)
        sdl->SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    return TSR_OK;
}

tsr_status sdl_fail(const sdl_library *sdl, const char *what, tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot %s: %s", what, sdl->GetError());
}
