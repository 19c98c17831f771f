/* Letters come from the keys, which no input method holds back. Signs come as text, since layouts differ in them. */
#include "tools/viewer/window/events.h"

#include "base/maths.h"

#include <stdio.h>

static const struct {
    SDL_Keycode code;
    const char *name;
} named_keys[] = {{SDLK_LEFT, "ArrowLeft"}, {SDLK_RIGHT, "ArrowRight"}, {SDLK_UP, "ArrowUp"},
                  {SDLK_DOWN, "ArrowDown"}, {SDLK_PAGEUP, "PageUp"},    {SDLK_PAGEDOWN, "PageDown"},
                  {SDLK_ESCAPE, "Escape"},  {SDLK_SPACE, " "}};

static uint32_t screen_of(const desktop *self, Uint32 window)
{
    for (uint32_t screen = 0; screen < self->pane_count; screen++)
        if (self->sdl->GetWindowID(self->panes[screen].window) == window)
            return screen;
    return 0;
}

static void give_at(desktop *self, viewer_input input, Uint32 window, int x, int y)
{
    const SDL_Keymod held = self->sdl->GetModState();
    input.screen = screen_of(self, window), input.shift = held & KMOD_SHIFT, input.control = held & KMOD_CTRL;
    pane_locate(&self->panes[input.screen], x, y, &input);
    controller_input(self->viewer, &input);
}

/* A captured pointer can drag on beyond the window. But SDL captures it for the window with the keyboard's focus, and
 * without a window manager that may be another segment's. */
static void press_button(desktop *self, const SDL_MouseButtonEvent *event)
{
    if (self->sdl->GetWindowFlags(self->panes[screen_of(self, event->windowID)].window) & SDL_WINDOW_INPUT_FOCUS)
        self->sdl->CaptureMouse(SDL_TRUE);
    const pointer_button button = event->button == SDL_BUTTON_RIGHT    ? BUTTON_RIGHT
                                  : event->button == SDL_BUTTON_MIDDLE ? BUTTON_MIDDLE
                                                                       : BUTTON_LEFT;
    if (event->button <= SDL_BUTTON_RIGHT)
        give_at(self, (viewer_input){INPUT_PRESS, .button = button}, event->windowID, event->x, event->y);
}

/* SDL counts a quick second drag from the same place as a click too. */
static void release_button(desktop *self, const SDL_MouseButtonEvent *event)
{
    enum { SLIP = 4 };
    self->sdl->CaptureMouse(SDL_FALSE);
    controller_input(self->viewer, &(viewer_input){.kind = INPUT_RELEASE});
    const bool is_click = abs(event->x - self->pressed_at.x) <= SLIP && abs(event->y - self->pressed_at.y) <= SLIP;
    if (event->button == SDL_BUTTON_LEFT && event->clicks == 2 && is_click)
        give_at(self, (viewer_input){.kind = INPUT_DOUBLE_CLICK}, event->windowID, event->x, event->y);
}

static void turn_wheel(desktop *self, const SDL_MouseWheelEvent *event)
{
    int x = 0, y = 0;
    self->sdl->GetMouseState(&x, &y);
    give_at(self, (viewer_input){INPUT_WHEEL, .amount = event->preciseY}, event->windowID, x, y);
}

static void give_key(desktop *self, SDL_Scancode place, const char *name, bool shift)
{
    snprintf(self->typed[place], sizeof self->typed[place], "%.15s", name);
    controller_input(self->viewer, &(viewer_input){INPUT_KEY_DOWN, .key = name, .shift = shift});
    self->typing = 0;
}

static void press_key(desktop *self, const SDL_KeyboardEvent *event)
{
    const SDL_Keysym key = event->keysym;
    const bool shift = key.mod & KMOD_SHIFT;
    self->typing = 0;
    if (event->repeat || key.mod & (KMOD_LCTRL | KMOD_LALT | KMOD_GUI))
        return;
    self->typing = key.scancode;
    if (key.sym == SDLK_F11)
        pane_switch_full_screen(&self->panes[screen_of(self, event->windowID)]);
    if (key.sym >= 'a' && key.sym <= 'z' && !(key.mod & (KMOD_RALT | KMOD_MODE)))
        give_key(self, key.scancode, (char[]){(char)(shift ? key.sym - 'a' + 'A' : key.sym), 0}, shift);
    for (size_t index = 0; index < TSR_COUNT(named_keys); index++)
        if (named_keys[index].code == key.sym)
            give_key(self, key.scancode, named_keys[index].name, shift);
}

static void release_key(desktop *self, SDL_Scancode place)
{
    controller_input(self->viewer, &(viewer_input){INPUT_KEY_UP, .key = self->typed[place]});
    self->typed[place][0] = 0;
    self->typing = self->typing == place ? 0 : self->typing;
}

static void handle_window(desktop *self, const SDL_WindowEvent *event)
{
    if (event->event == SDL_WINDOWEVENT_CLOSE)
        controller_end(self->viewer);
    self->needs_paint |= event->event == SDL_WINDOWEVENT_EXPOSED || event->event == SDL_WINDOWEVENT_SIZE_CHANGED;
}

/* SDL itself releases the keys when the focus goes. */
void handle_event(desktop *self, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_MOUSEBUTTONDOWN:
        self->pressed_at = (SDL_Point){event->button.x, event->button.y};
        press_button(self, &event->button);
        break;
    case SDL_MOUSEBUTTONUP:
        release_button(self, &event->button);
        break;
    case SDL_MOUSEMOTION:
        give_at(self, (viewer_input){.kind = event->motion.state ? INPUT_MOVE : INPUT_RELEASE}, event->motion.windowID,
                event->motion.x, event->motion.y);
        break;
    case SDL_MOUSEWHEEL:
        turn_wheel(self, &event->wheel);
        break;
    case SDL_KEYDOWN:
        press_key(self, &event->key);
        break;
    case SDL_TEXTINPUT:
        if (self->typing)
            give_key(self, self->typing, event->text.text, false);
        break;
    case SDL_KEYUP:
        release_key(self, event->key.keysym.scancode);
        break;
    case SDL_WINDOWEVENT:
        handle_window(self, &event->window);
        break;
    case SDL_QUIT:
        controller_end(self->viewer);
        break;
    default:
        break;
    }
}
