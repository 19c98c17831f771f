/* Parses the page's input. */
#include "tools/viewer/web/inputs.h"

#include "base/error.h"
#include "base/maths.h"
#include "base/number.h"

enum { MOST_VALUES = 5, KEY_BYTES = 32, FARTHEST = 1000 /* in screens, or in notches */ };

typedef enum value_kind { NONE, X, Y, NOTCHES, BUTTON, SHIFT, CONTROL, WIDTH, HEIGHT, MENU, INDEX, KEY } value_kind;

typedef struct event_form {
    const char *name;
    input_kind kind;
    value_kind values[MOST_VALUES];
} event_form;

static const event_form forms[] = {
    {"press", INPUT_PRESS, {X, Y, BUTTON, SHIFT, CONTROL}},
    {"move", INPUT_MOVE, {X, Y}},
    {"release", INPUT_RELEASE, {NONE}},
    {"wheel", INPUT_WHEEL, {X, Y, NOTCHES}},
    {"centre", INPUT_DOUBLE_CLICK, {X, Y}},
    {"down", INPUT_KEY_DOWN, {SHIFT, KEY}},
    {"up", INPUT_KEY_UP, {KEY}},
    {"leave", INPUT_LEAVE, {NONE}},
    {"refresh", INPUT_REFRESH, {NONE}},
    {"size", INPUT_SIZE, {WIDTH, HEIGHT}},
    {"choose", INPUT_CHOOSE, {MENU, INDEX}},
};

static const double most_of[KEY] = {
    [X] = FARTHEST,
    [Y] = FARTHEST,
    [NOTCHES] = FARTHEST,
    [BUTTON] = BUTTON_RIGHT,
    [SHIFT] = 1,
    [CONTROL] = 1,
    [WIDTH] = VIEWER_MOST_SIDE,
    [HEIGHT] = VIEWER_MOST_SIDE,
    [MENU] = CHOICE_KINDS - 1,
    [INDEX] = UINT32_MAX,
};

/* Each of these returns the position after what it has read, or NULL. */
static const char *read_number(const char *at, const char *end, value_kind kind, double *number)
{
    at = tsr_parse_double(at, end, number);
    const bool is_count = kind >= BUTTON;
    return at && fabs(*number) <= most_of[kind] && (!is_count || *number == floor(fabs(*number))) ? at : NULL;
}

static const char *read_key(const char *at, const char *end, char key[KEY_BYTES])
{
    if (at == end || end - at >= KEY_BYTES)
        return NULL;
    memcpy(key, at, (size_t)(end - at));
    key[end - at] = '\0';
    return end;
}

static const event_form *find_form(const char *at, const char *end)
{
    const char *space = memchr(at, ' ', (size_t)(end - at));
    const size_t length = (size_t)((space ? space : end) - at);
    for (const event_form *form = forms; form < forms + TSR_COUNT(forms); form++)
        if (strlen(form->name) == length && memcmp(form->name, at, length) == 0)
            return form;
    return NULL;
}

static bool read_line(const char *at, const char *end, viewer_input *input, char key[KEY_BYTES])
{
    const event_form *form = find_form(at, end);
    if (!form)
        return false;
    double numbers[KEY] = {0};
    at += strlen(form->name);
    for (const value_kind *kind = form->values; kind < form->values + MOST_VALUES && *kind; kind++) {
        if (at == end || *at++ != ' ')
            return false;
        at = *kind == KEY ? read_key(at, end, key) : read_number(at, end, *kind, &numbers[*kind]);
        if (!at)
            return false;
    }
    *input = (viewer_input){.kind = form->kind,
                            .x = numbers[X],
                            .y = numbers[Y],
                            .button = (pointer_button)numbers[BUTTON],
                            .shift = numbers[SHIFT] != 0,
                            .control = numbers[CONTROL] != 0,
                            .amount = numbers[NOTCHES],
                            .key = key,
                            .width = (uint32_t)numbers[WIDTH],
                            .height = (uint32_t)numbers[HEIGHT],
                            .choice = (choice_kind)numbers[MENU],
                            .index = (size_t)numbers[INDEX]};
    return at == end;
}

/* Without a controller, it only checks. */
static tsr_status read_lines(controller *viewer, const char *text, size_t bytes, uint64_t number, tsr_error *error)
{
    for (size_t done = 0, line = 1; done < bytes; line++) {
        const char *newline = memchr(text + done, '\n', bytes - done), *end = newline ? newline : text + bytes;
        viewer_input input;
        char key[KEY_BYTES] = "";
        if (!read_line(text + done, end, &input, key))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "line %zu is not an event, or has a value out of range", line);
        input.number = number;
        if (viewer)
            controller_input(viewer, &input);
        done = (size_t)(end - text) + 1;
    }
    return TSR_OK;
}

tsr_status apply_inputs(controller *viewer, const char *text, size_t bytes, uint64_t number, tsr_error *error)
{
    TSR_TRY(read_lines(NULL, text, bytes, number, error));
    return read_lines(viewer, text, bytes, number, error);
}
