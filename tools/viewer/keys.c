/* The table of keys. */
#include "tools/viewer/keys.h"

#include "base/maths.h"
#include "tools/viewer/actions.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_IN_A_ROW = 8 };

#define ACT(name, function, value)                                                                                     \
    {                                                                                                                  \
        .key = (name), .act = (function), .argument = (value)                                                          \
    }
#define HOLD(name, kind, direction)                                                                                    \
    {                                                                                                                  \
        .key = (name), .moves = (kind), .argument = (direction)                                                        \
    }
#define HEAD(name, direction)                                                                                          \
    {                                                                                                                  \
        .key = (name), .moves = MOTION_HEAD, .argument = (direction), .needs_shift = true                              \
    }

static const struct {
    key_help text;
    key_binding bindings[MOST_IN_A_ROW];
} rows[] = {
    {{"Mouse", "Drag", "Orbit"}, {{0}}},
    {{NULL, "Shift+drag, middle drag", "Pan"}, {{0}}},
    {{NULL, "Wheel, right drag", "Zoom"}, {{0}}},
    {{NULL, "Double-click", "Centre, and orbit about that point"}, {{0}}},

    {{"Moving", "Arrows", "Orbit"},
     {HOLD("ArrowLeft", MOTION_ORBIT, -1), HOLD("ArrowRight", MOTION_ORBIT, 1), HOLD("ArrowUp", MOTION_ORBIT, -2),
      HOLD("ArrowDown", MOTION_ORBIT, 2)}},
    {{NULL, "+ / -", "Zoom"}, {HOLD("+", MOTION_ZOOM, 1), HOLD("=", MOTION_ZOOM, 1), HOLD("-", MOTION_ZOOM, -1)}},
    {{NULL, "w / s, a / d, e / c", "Fly ahead / back, left / right, up / down"},
     {HOLD("w", MOTION_FLY, 3), HOLD("s", MOTION_FLY, -3), HOLD("a", MOTION_FLY, -1), HOLD("d", MOTION_FLY, 1),
      HOLD("e", MOTION_FLY, 2), HOLD("c", MOTION_FLY, -2)}},
    {{NULL, "x y z / X Y Z / i", "Look from an axis / from behind / a corner"},
     {ACT("x", look_from, 1), ACT("y", look_from, 2), ACT("z", look_from, 3), ACT("X", look_from, -1),
      ACT("Y", look_from, -2), ACT("Z", look_from, -3), ACT("i", look_from, 0)}},
    {{NULL, "u", "Next up axis"}, {ACT("u", next_up_axis, 0)}},
    {{NULL, "o", "Orthographic or perspective"}, {ACT("o", switch_projection, 0)}},
    {{NULL, "n / N", "Next / previous of --cameras"}, {ACT("n", next_camera, 1), ACT("N", next_camera, -1)}},
    {{NULL, "r", "Reset"}, {ACT("r", reset_view, 0)}},

    {{"Data", "f / F", "Next / previous field"},
     {ACT("f", next_choice, CHOICE_FIELD), ACT("F", previous_choice, CHOICE_FIELD)}},
    {{NULL, "m / M", "Next / previous colour map"},
     {ACT("m", next_choice, CHOICE_COLORMAP), ACT("M", previous_choice, CHOICE_COLORMAP)}},
    {{NULL, ". / ,", "Next / previous time step"},
     {ACT(".", next_choice, CHOICE_STEP), ACT(",", previous_choice, CHOICE_STEP)}},
    {{NULL, "Space", "Play or pause"}, {ACT(" ", switch_play, 0)}},
    {{NULL, "b", "Colour bar"}, {ACT("b", switch_bar, 0)}},
    {{NULL, "g", "Edges"}, {ACT("g", switch_edges, 0)}},

    {{"Threads", "j / J", "Next / previous split"},
     {ACT("j", next_choice, CHOICE_SPLIT), ACT("J", previous_choice, CHOICE_SPLIT)}},
    {{NULL, "h", "Show the split"}, {ACT("h", switch_show_split, 0)}},
    {{NULL, "t", "Timeline of the threads"}, {ACT("t", switch_chart, 0)}},

    {{"Displays", "3", "Next kind of stereo"}, {ACT("3", next_choice, CHOICE_STEREO)}},
    {{NULL, "l / L", "Next / previous layout"},
     {ACT("l", next_choice, CHOICE_LAYOUT), ACT("L", previous_choice, CHOICE_LAYOUT)}},
    {{NULL, "Shift+arrows, PgUp / PgDn", "Move the observer's head"},
     {HEAD("ArrowLeft", -1), HEAD("ArrowRight", 1), HEAD("ArrowUp", 2), HEAD("ArrowDown", -2),
      HOLD("PageUp", MOTION_HEAD, -3), HOLD("PageDown", MOTION_HEAD, 3)}},

    {{"Viewer", "p", "Save the picture"}, {ACT("p", save_picture, 0)}},
    {{NULL, "k", "Keep the camera, for --cameras"}, {ACT("k", save_camera, 0)}},
    {{NULL, "F11", "Full screen"}, {{0}}}, /* the front end's own */
    {{NULL, "?", "These keys"}, {ACT("?", switch_help, 0)}},
    {{NULL, "q, Esc", "Quit; in a browser, only q, twice"}, {ACT("q", quit, false), ACT("Escape", quit, true)}},
};

const key_help *viewer_key_help(size_t index)
{
    return index < TSR_COUNT(rows) ? &rows[index].text : NULL;
}

static const key_binding *binding_at(size_t index)
{
    for (size_t row = 0; row < TSR_COUNT(rows); row++)
        for (size_t place = 0; place < MOST_IN_A_ROW && rows[row].bindings[place].key; place++)
            if (index-- == 0)
                return &rows[row].bindings[place];
    return NULL;
}

const char *viewer_key_name(size_t index)
{
    const key_binding *binding = binding_at(index);
    return binding ? binding->key : NULL;
}

const key_binding *find_binding(const char *key, bool shift)
{
    const key_binding *found = NULL, *each;
    for (size_t index = 0; key && (each = binding_at(index)); index++)
        if ((each->moves ? strcasecmp : strcmp)(key, each->key) == 0 && (shift || !each->needs_shift))
            found = found && !each->needs_shift ? found : each;
    return found;
}

void print_viewer_keys(void)
{
    for (size_t row = 0; row < TSR_COUNT(rows); row++) {
        if (rows[row].text.topic)
            printf("\n%s:\n", rows[row].text.topic);
        printf("  %-27s%s\n", rows[row].text.keys, rows[row].text.help);
    }
}
