/* What the controller's own files share. Front ends see controller.h alone. */
#ifndef TSR_TOOLS_VIEWER_INSIDES_H
#define TSR_TOOLS_VIEWER_INSIDES_H

#include "tools/viewer/keys.h"
#include "tools/viewer/loader.h"
#include "tools/viewer/room.h"
#include "tools/viewer/screens.h"
#include "tools/viewer/turntable.h"

#include <semaphore.h>

enum { FINAL_SAMPLES = 4 };

/* A view goes through these in turn, until something changes. */
typedef enum quality { QUALITY_NONE, QUALITY_QUICK, QUALITY_FULL_SIZE, QUALITY_FINAL } quality;

/* The frame in flight. */
typedef struct flight {
    tsr_frame *frame;
    atomic_bool has_ended; /* set by the frame's callback; publishes nothing, since a wait follows */
    quality aim;
    bool is_cancelled;
    tsr_camera camera;   /* of the last frame that was submitted */
    bool follows_camera; /* its camera is new, so it holds the frame rate */
    uint64_t input_number;
} flight;

typedef struct drag {
    bool is_on;
    motion moves; /* MOTION_FLY pans */
    uint32_t screen;
    double x, y;
    double gain; /* of a pan */
} drag;

struct controller {
    const settings *asked;
    curator source; /* the loader's, while that is busy */
    loader loading;
    tsr_runtime *runtime;
    tsr_frame_desc usual_frame; /* as the settings have it */

    /* What the user wants to see. */
    exhibit_wish wish;
    turntable table;
    bool is_at_home; /* the camera is the first one, and is fitted again if the size changes */
    size_t listed_camera;
    picture_size size;
    room place;
    bool shows_bar, shows_chart;

    /* What the user is doing. */
    uint64_t input_number;
    drag pointer;
    bool held[MOTION_KINDS][3][2]; /* by direction, and then against it or along it */
    double flown_ms;               /* up to when the held keys have acted; NAN if they are new */

    /* What is being done about it. */
    exhibit_wish granted; /* the last that the loader was given */
    exhibit shown;
    bool has_changed;  /* since the last frame began */
    quality reached;   /* by the last frame that ended */
    double changed_ms; /* when the last quick frame ended */
    double step_due_ms;
    flight flying;
    screen_set screens[2]; /* the front end has one, and the other is filled */
    size_t filled;
    bool has_picture; /* that has not been taken */
    uint64_t picture_count;
    tsr_frame_stats stats;

    viewer_state state;
    char title[512], status[1024], message[sizeof(tsr_error)];
    double message_ends_ms; /* NAN until an advance has seen the message */
    thread_span spans[MOST_THREAD_SPANS];

    pthread_mutex_t wake_lock;
    wake_callback *wake;
    void *wake_context;
    atomic_bool must_end; /* publishes nothing else */
    sem_t interrupted;
    pthread_t watcher;
    bool has_watcher;
};

/* controller.c */
void wake_front_end(void *viewer);

/* Waits until what is shown is what the user has chosen, or that has failed. */
void finish_loading(controller *viewer);

/* frames.c: the camera is the turntable's. */
tsr_frame_desc describe_frame(controller *viewer, quality aim);

/* Waits for such a frame. */
tsr_status fill_screens(const controller *viewer, tsr_frame *frame, screen_set *set, tsr_error *error);

/* Both leave no frame in flight. A dropped one is drawn again. */
void collect_frame(controller *viewer, double now_ms);
void drop_frame(controller *viewer);

/* Starts the frame that is due, or returns the time until one will be, or infinity. */
double start_frame(controller *viewer, double now_ms);

/* Cancels a frame that the change should not wait for. */
void note_change(controller *viewer);
void note_move(controller *viewer);

/* inputs.c */
void apply_held_keys(controller *viewer, double now_ms);

/* views.c: the camera that the settings ask for, at the present size. */
tsr_status go_home(controller *viewer, tsr_error *error);

/* Notes a change in the space that the scene has. A camera that is still at home is fitted to it. */
void refit(controller *viewer);

/* pointing.c */
picture_size screen_size(const controller *viewer, uint32_t screen);
void centre_on(controller *viewer, const viewer_input *click);

/* How much more of the scene the screen spans than the turntable's camera would. */
double pan_gain(controller *viewer, const viewer_input *press);

/* choices.c */
bool has_bar(const controller *viewer);
viewer_choice get_choice(const controller *viewer, choice_kind kind);
void choose(controller *viewer, choice_kind kind, size_t index);

/* state.c */
void name_viewer(controller *viewer);
void say(controller *viewer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Shows the error if the status is one, and returns whether it is. */
bool report(controller *viewer, tsr_status status, const tsr_error *error);

/* Returns the time until the message is to go, or infinity. */
double age_message(controller *viewer, double now_ms);

#endif
