/* From the pointer and the keys to the turntable. */
#include "tools/viewer/insides.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* For a drag across the screen's height. */
#define DRAG_DEGREES 180.0
#define DRAG_ZOOM 16.0

#define NOTCH_ZOOM 1.15
#define MOST_NOTCHES 50.0
#define MOST_SCREENS_AWAY 100.0

/* For a second with a key held. */
#define KEY_DEGREES 90.0
#define KEY_ZOOM 3.0
#define KEY_DISTANCES 0.5
#define KEY_METRES 0.5

#define TAP_SECONDS 0.03
#define LONGEST_STRIDE_SECONDS 0.25

static double aspect_of(const controller *viewer, uint32_t screen)
{
    const picture_size size = screen_size(viewer, screen);
    return (double)size.width / size.height;
}

static void begin_drag(controller *viewer, const viewer_input *input)
{
    const bool is_left = input->button == BUTTON_LEFT;
    const bool zooms = input->button == BUTTON_RIGHT || (is_left && input->control);
    const motion moves = zooms ? MOTION_ZOOM : is_left && !input->shift ? MOTION_ORBIT : MOTION_FLY;
    viewer->pointer = (drag){true, moves, input->screen, input->x, input->y, pan_gain(viewer, input)};
}

static void move_pointer(controller *viewer, const viewer_input *input)
{
    drag *pointer = &viewer->pointer;
    const double right = (input->x - pointer->x) * aspect_of(viewer, pointer->screen), down = input->y - pointer->y;
    if (!pointer->is_on || input->screen != pointer->screen || (right == 0 && down == 0))
        return;
    if (pointer->moves == MOTION_ORBIT)
        turntable_orbit(&viewer->table, DRAG_DEGREES * right, DRAG_DEGREES * down);
    else if (pointer->moves == MOTION_ZOOM)
        turntable_zoom(&viewer->table, pow(DRAG_ZOOM, -down), 0, 0);
    else
        turntable_pan(&viewer->table, pointer->gain * right, -pointer->gain * down);
    pointer->x = input->x, pointer->y = input->y;
    note_move(viewer);
}

/* On a display it zooms about the target, and side by side about the same place in both halves. */
static void turn_wheel(controller *viewer, const viewer_input *input)
{
    if (!isfinite(input->amount) || input->amount == 0)
        return;
    const double factor = pow(NOTCH_ZOOM, TSR_CLAMP(input->amount, -MOST_NOTCHES, MOST_NOTCHES));
    const double middle = viewer->place.stereo != TSR_STEREO_SIDE_BY_SIDE ? 0.5 : input->x < 0.5 ? 0.25 : 0.75;
    if (viewer->place.display)
        turntable_zoom(&viewer->table, factor, 0, 0);
    else
        turntable_zoom(&viewer->table, factor, (input->x - middle) * aspect_of(viewer, 0), 0.5 - input->y);
    note_move(viewer);
}

static void move_head(controller *viewer, const double seconds[3])
{
    tsr_vec3 *head = &viewer->place.head;
    *head = tsr_add(*head, tsr_scale(tsr_vec3_of(seconds), KEY_METRES));
    say(viewer, "The head has moved by %.2f, %.2f, %.2f m", head->x, head->y, head->z);
    note_change(viewer);
}

static void move_camera(controller *viewer, motion moves, const double seconds[3])
{
    turntable *table = &viewer->table;
    if (moves == MOTION_ORBIT)
        turntable_orbit(table, KEY_DEGREES * seconds[0], KEY_DEGREES * seconds[1]);
    else if (moves == MOTION_ZOOM)
        turntable_zoom(table, pow(KEY_ZOOM, seconds[0]), 0, 0);
    else
        turntable_fly(table, KEY_DISTANCES * seconds[0], KEY_DISTANCES * seconds[1], KEY_DISTANCES * seconds[2]);
    note_move(viewer);
}

static void move_for(controller *viewer, motion moves, const double seconds[3])
{
    if (moves == MOTION_HEAD)
        move_head(viewer, seconds);
    else
        move_camera(viewer, moves, seconds);
}

static bool *held_flag(controller *viewer, const key_binding *binding)
{
    return &viewer->held[binding->moves][abs(binding->argument) - 1][binding->argument > 0];
}

static bool get_held(const controller *viewer, motion moves, double seconds, double amounts[3])
{
    for (int direction = 0; direction < 3; direction++)
        amounts[direction] = seconds * (viewer->held[moves][direction][1] - viewer->held[moves][direction][0]);
    return amounts[0] != 0 || amounts[1] != 0 || amounts[2] != 0;
}

/* Called as a frame begins, so that each moves as far as the time since the one before. */
void apply_held_keys(controller *viewer, double now_ms)
{
    const double seconds = isnan(viewer->flown_ms) ? 0 : (now_ms - viewer->flown_ms) / 1e3;
    viewer->flown_ms = NAN;
    for (motion moves = MOTION_ORBIT; moves < MOTION_KINDS; moves++) {
        double amounts[3];
        if (!get_held(viewer, moves, TSR_CLAMP(seconds, 1e-9, LONGEST_STRIDE_SECONDS), amounts))
            continue;
        move_for(viewer, moves, amounts);
        viewer->flown_ms = now_ms;
    }
}

/* A tap that ends before the next frame still moves a little. */
static void press_key(controller *viewer, const viewer_input *input)
{
    const key_binding *binding = find_binding(input->key, input->shift);
    if (binding && binding->act) {
        binding->act(viewer, binding->argument);
    } else if (binding && binding->moves == MOTION_HEAD && !viewer->place.display) {
        say(viewer, "Only a display has an observer; give --config or --wall");
    } else if (binding && !*held_flag(viewer, binding)) {
        double seconds[3] = {0};
        seconds[abs(binding->argument) - 1] = copysign(TAP_SECONDS, binding->argument);
        *held_flag(viewer, binding) = true;
        move_for(viewer, binding->moves, seconds);
    }
}

/* Shift may have come or gone meanwhile. */
static void release_key(controller *viewer, const char *key)
{
    for (int shift = 0; shift < 2; shift++) {
        const key_binding *binding = find_binding(key, shift);
        if (binding && binding->moves)
            *held_flag(viewer, binding) = false;
    }
    /* And with it, a browser may name a key that zooms by any other sign. */
    if (key && key[0] && !key[1] && ispunct((unsigned char)key[0]))
        memset(viewer->held[MOTION_ZOOM], 0, sizeof viewer->held[MOTION_ZOOM]);
}

static void resize(controller *viewer, const viewer_input *input)
{
    const picture_size size = {TSR_CLAMP(input->width, VIEWER_LEAST_SIDE, VIEWER_MOST_SIDE),
                               TSR_CLAMP(input->height, VIEWER_LEAST_SIDE, VIEWER_MOST_SIDE)};
    if (viewer->place.uses_segments || (size.width == viewer->size.width && size.height == viewer->size.height))
        return;
    viewer->size = size;
    refit(viewer);
}

void controller_input(controller *viewer, const viewer_input *input)
{
    viewer->input_number = input->number ? input->number : viewer->input_number;
    const bool has_place = fabs(input->x) < MOST_SCREENS_AWAY && fabs(input->y) < MOST_SCREENS_AWAY;
    if (input->kind == INPUT_PRESS && has_place)
        begin_drag(viewer, input);
    else if (input->kind == INPUT_MOVE && has_place)
        move_pointer(viewer, input);
    else if (input->kind == INPUT_WHEEL && has_place)
        turn_wheel(viewer, input);
    else if (input->kind == INPUT_DOUBLE_CLICK)
        centre_on(viewer, input);
    else if (input->kind == INPUT_KEY_DOWN)
        press_key(viewer, input);
    else if (input->kind == INPUT_KEY_UP)
        release_key(viewer, input->key);
    else if (input->kind == INPUT_SIZE)
        resize(viewer, input);
    else if (input->kind == INPUT_CHOOSE)
        choose(viewer, input->choice, input->index);
    else if (input->kind == INPUT_REFRESH)
        note_change(viewer);
    if (input->kind == INPUT_RELEASE || input->kind == INPUT_LEAVE)
        viewer->pointer.is_on = false;
    if (input->kind == INPUT_LEAVE)
        memset(viewer->held, 0, sizeof viewer->held);
}
