/* The viewer without its screen: input goes in, and pictures and a state come out. The window and the page share it.
 *
 * A front end's loop, all on one thread:
 *
 *     controller_input(...) for each event that has come
 *     wait_ms = controller_advance(viewer, viewer_clock_ms())
 *     if it has room for a picture, and controller_take_picture(viewer) gives one: advance again, and show the picture
 *     show controller_get_state(viewer) if its serial is new, and end if that says so
 *     sleep until an event or a wake, but no longer than wait_ms
 *
 * Input only changes what the next frame will show, so none queues up. One frame is in flight at most, and the next
 * starts only when its picture has been taken. */
#ifndef TSR_TOOLS_VIEWER_CONTROLLER_H
#define TSR_TOOLS_VIEWER_CONTROLLER_H

#include "tools/tessera/settings.h"

enum { VIEWER_LEAST_SIDE = 16, VIEWER_MOST_SIDE = 8192 };

typedef struct controller controller;

typedef enum choice_kind {
    CHOICE_FIELD,
    CHOICE_COLORMAP,
    CHOICE_STEP,
    CHOICE_SPLIT,
    CHOICE_STEREO,
    CHOICE_LAYOUT,
    CHOICE_KINDS,
} choice_kind;

typedef enum input_kind {
    INPUT_PRESS,        /* x, y, button, shift and control: a drag begins */
    INPUT_MOVE,         /* x and y, also outside the picture; nothing happens without a drag */
    INPUT_RELEASE,      /* the drag ends */
    INPUT_WHEEL,        /* x, y and amount */
    INPUT_DOUBLE_CLICK, /* x and y */
    INPUT_KEY_DOWN,     /* key and shift; leave out the keyboard's own repeats */
    INPUT_KEY_UP,       /* key */
    INPUT_LEAVE,        /* the focus or the client has gone, so nothing is held any more */
    INPUT_SIZE,         /* width and height, which are clamped to the sides above */
    INPUT_CHOOSE,       /* choice and index */
    INPUT_REFRESH,      /* asks for the picture once more, as a new client does */
} input_kind;

typedef enum pointer_button { BUTTON_LEFT, BUTTON_MIDDLE, BUTTON_RIGHT } pointer_button;

/* Any values are safe: what makes no sense is dropped. */
typedef struct viewer_input {
    input_kind kind;
    uint64_t number; /* the front end's own, which pictures give back; 0: that of the input before */
    uint32_t screen; /* which of a picture's screens the pointer is on */
    double x, y;     /* as fractions of the screen's width and height, from its top left corner */
    pointer_button button;
    bool shift, control;
    double amount;          /* notches of the wheel; above 0 is closer */
    const char *key;        /* as a browser's KeyboardEvent.key: "w", "W", "?", " ", "ArrowLeft", "Escape" */
    uint32_t width, height; /* in the screen's real pixels */
    choice_kind choice;
    size_t index;
} viewer_input;

/* A screen has the colour bar, and no other overlay. Its pixels are opaque. */
typedef struct viewer_picture {
    uint64_t serial;       /* counts from 1 */
    uint64_t input_number; /* of the last input before its frame began */
    bool is_moving;        /* another will follow it soon */
    bool is_final;         /* none will follow until something changes */
    uint32_t screen_count; /* 1, but see controller_use_segments */
    const tsr_picture *screens;
} viewer_picture;

typedef struct viewer_choice {
    const char *label; /* such as "Colour map" */
    size_t count;      /* below 2, there is nothing to choose */
    size_t current;
    const char *const *names; /* NULL for the steps, which may be very many */
} viewer_choice;

/* A stretch of one thread's work. The submitter's row is 0, and the workers' follow. */
typedef struct thread_span {
    uint32_t row;
    tsr_phase phase; /* never TSR_PHASE_WAIT */
    float begin_ms, end_ms;
} thread_span;

enum { MOST_THREAD_ROWS = 65, MOST_THREAD_SPANS = 2048 };

typedef struct thread_chart {
    uint32_t row_count; /* 0 while the chart is hidden */
    double length_ms;
    size_t span_count;
    const thread_span *spans;
} thread_chart;

/* Texts are never NULL. They hold file and field names as they are, which need not be valid UTF-8. */
typedef struct viewer_state {
    uint64_t serial; /* grows whenever anything below changes */
    const char *title;
    const char *status;  /* one line: the step, the split and the last frame's time */
    const char *message; /* what has just happened, or empty; the controller clears it after a while */
    bool message_is_error;
    viewer_choice choices[CHOICE_KINDS];
    bool is_playing, shows_help, shows_split;
    thread_chart threads;
    bool has_ended; /* by a key or by controller_end */
} viewer_state;

/* One row of the help. */
typedef struct key_help {
    const char *topic; /* the heading, for this row and those that follow; else NULL */
    const char *keys;  /* as a user reads them, such as "w a s d" or "Drag" */
    const char *help;
} key_help;

/* NULL past the last. */
const key_help *viewer_key_help(size_t index);

/* The keys that do anything, so that a page can leave the others to the browser; NULL past the last. */
const char *viewer_key_name(size_t index);

/* A phase's name and colour in the chart of threads; NULL past the last. */
const char *viewer_phase_name(size_t phase);
tsr_color viewer_phase_color(size_t phase);

/* CLOCK_MONOTONIC. */
double viewer_clock_ms(void);

/* Loads the FILEs. The settings must outlast the controller. Its screen has their size until an input says otherwise.
 */
tsr_status controller_create(const settings *asked, controller **created, tsr_error *error);

/* Accepts NULL. */
void controller_destroy(controller *viewer);

/* `wake` is called on any thread when controller_advance has something to do, and must not call the controller. Once
 * this function has returned, the one before is no longer running. NULL: none. */
typedef void wake_callback(void *context);
void controller_set_wake(controller *viewer, wake_callback *wake, void *context);

/* With a display, a picture's one screen is the monitor. This gives it a screen for each segment instead, which keeps
 * the segment's size. Returns the display, or NULL if there is none. Before the first advance. */
const tsr_display *controller_use_segments(controller *viewer);

void controller_input(controller *viewer, const viewer_input *input);

/* Collects a frame that has ended, and starts the next. Returns the milliseconds after which it wants to be called even
 * without an input or a wake, or TSR_FOREVER. A failure becomes the state's message. */
double controller_advance(controller *viewer, double now_ms);

/* Whether the view has changed since the last frame began, so that another picture is sure to follow. */
bool controller_owes_picture(const controller *viewer);

/* NULL unless there is a new one. It lasts until another has been taken, and any thread may read it until then. */
const viewer_picture *controller_take_picture(controller *viewer);

/* Lasts until the next input or advance. */
const viewer_state *controller_get_state(controller *viewer);

/* Draws the view at full quality, with its alpha, and gives each screen to `take`. It blocks until then. */
typedef tsr_status still_callback(void *context, const tsr_picture *screen, tsr_error *error);
tsr_status controller_draw_still(controller *viewer, still_callback *take, void *context, tsr_error *error);

/* The camera as a line for --cameras, with its newline. */
enum { CAMERA_LINE_BYTES = 1024 };
void controller_camera_line(const controller *viewer, char line[CAMERA_LINE_BYTES]);

/* Has the state say that the viewer has ended, and wakes the front end. Any thread. */
void controller_end(controller *viewer);

/* From now on, the first SIGINT, SIGTERM or SIGHUP does that, and only a second ends the process. Call it once. */
tsr_status controller_end_on_interrupt(controller *viewer, tsr_error *error);

#endif
