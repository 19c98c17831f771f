/* Draws on the window's surface, which waits for no vertical blank and needs no GPU. */
#include "tools/viewer/window/pane.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"

#include <string.h>

#define USUAL_DPI 96.0

tsr_status pane_open(pane *self, const char *title, SDL_Rect where, tsr_error *error)
{
    const sdl_library *sdl = self->sdl;
    self->window =
        sdl->CreateWindow(title, where.x, where.y, where.w, where.h, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (!self->window)
        return sdl_fail(sdl, "open a window", error);
    sdl->SetWindowMinimumSize(self->window, VIEWER_LEAST_SIDE, VIEWER_LEAST_SIDE);
    return pane_measure(self, error);
}

/* Wayland scales a window's units, and X only says how dense its pixels are. */
static double text_scale(const pane *self)
{
    const sdl_library *sdl = self->sdl;
    float dpi = 0;
    if (strcmp(sdl->GetCurrentVideoDriver(), "x11") != 0 ||
        sdl->GetDisplayDPI(sdl->GetWindowDisplayIndex(self->window), NULL, &dpi, NULL) != 0)
        return self->density;
    const double quarters = round(4 * dpi / USUAL_DPI);
    return TSR_CLAMP(quarters / 4, 1, 3);
}

tsr_status pane_measure(pane *self, tsr_error *error)
{
    const SDL_Surface *surface = self->sdl->GetWindowSurface(self->window);
    if (!surface)
        return sdl_fail(self->sdl, "draw in the window", error);
    TSR_TRY(TSR_GROW(self->paper.pixels, self->capacity, (size_t)surface->w * (size_t)surface->h, error));
    int width = 0;
    self->sdl->GetWindowSize(self->window, &width, NULL);
    self->density = (double)surface->w / TSR_MAX(width, 1);
    self->paper.width = surface->w, self->paper.height = surface->h, self->paper.scale = text_scale(self);
    if (!self->place.w)
        self->place = (SDL_Rect){0, 0, surface->w, surface->h};
    return TSR_OK;
}

static SDL_Surface *wrap(const sdl_library *sdl, const tsr_color *pixels, int width, int height)
{
    return sdl->CreateRGBSurfaceWithFormatFrom((void *)pixels, width, height, 32, 4 * width, SDL_PIXELFORMAT_RGBA32);
}

/* The margins take the colour of the screen's corner, which is mostly the background. */
static tsr_status stretch(pane *self, const tsr_picture *screen, tsr_error *error)
{
    const sdl_library *sdl = self->sdl;
    const canvas *paper = &self->paper;
    for (size_t index = 0; index < (size_t)paper->width * (size_t)paper->height; index++)
        paper->pixels[index] = screen->color[0];
    SDL_Surface *from = wrap(sdl, screen->color, (int)screen->width, (int)screen->height);
    SDL_Surface *to = wrap(sdl, paper->pixels, paper->width, paper->height);
    const bool is_done = from && to && sdl->SoftStretchLinear(from, NULL, to, &self->place) == 0;
    sdl->FreeSurface(from), sdl->FreeSurface(to);
    return is_done ? TSR_OK : sdl_fail(sdl, "scale the picture", error);
}

tsr_status pane_paint(pane *self, const tsr_picture *screen, const viewer_state *state, tsr_error *error)
{
    const sdl_library *sdl = self->sdl;
    const canvas *paper = &self->paper;
    TSR_TRY(pane_measure(self, error));
    const double zoom = fmin((double)paper->width / screen->width, (double)paper->height / screen->height);
    const int width = (int)fmax(round(zoom * screen->width), 1), height = (int)fmax(round(zoom * screen->height), 1);
    self->place = (SDL_Rect){(paper->width - width) / 2, (paper->height - height) / 2, width, height};
    if (paper->width == (int)screen->width && paper->height == (int)screen->height)
        memcpy(paper->pixels, screen->color, (size_t)width * (size_t)height * sizeof *paper->pixels);
    else
        TSR_TRY(stretch(self, screen, error));
    if (state)
        draw_overlay(paper, state);
    SDL_Surface *surface = sdl->GetWindowSurface(self->window);
    if (sdl->ConvertPixels(paper->width, paper->height, SDL_PIXELFORMAT_RGBA32, paper->pixels, 4 * paper->width,
                           surface->format->format, surface->pixels, surface->pitch) != 0)
        return sdl_fail(sdl, "draw in the window", error);
    return TSR_OK;
}

/* It fails only if the window has just been resized, and then an event follows. */
void pane_present(const pane *self)
{
    self->sdl->UpdateWindowSurface(self->window);
}

void pane_locate(const pane *self, int x, int y, viewer_input *input)
{
    input->x = ((x + 0.5) * self->density - self->place.x) / self->place.w;
    input->y = ((y + 0.5) * self->density - self->place.y) / self->place.h;
}

void pane_switch_full_screen(const pane *self)
{
    const bool is_full = self->sdl->GetWindowFlags(self->window) & SDL_WINDOW_FULLSCREEN;
    self->sdl->SetWindowFullscreen(self->window, is_full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

void pane_close(pane *self)
{
    if (self->window)
        self->sdl->HideWindow(self->window); /* see sdl_open */
    tsr_free(self->paper.pixels);
}
