/* A user without a screen: starts a controller in a folder of its own, gives it input, and keeps its clock. */
#ifndef TSR_TESTS_VIEWER_HANDS_H
#define TSR_TESTS_VIEWER_HANDS_H

#include "tests/support/test.h"
#include "tools/viewer/controller.h"

#include <semaphore.h>

typedef struct hands {
    char folder[256], line[512], *words[32];
    settings asked;
    controller *viewer;
    sem_t woken;
    double now_ms;
    const viewer_picture *picture; /* the last that was taken */
} hands;

int hands_set_up(void **state);
int hands_tear_down(void **state);
#define viewer_test(name) cmocka_unit_test_setup_teardown(name, hands_set_up, hands_tear_down)

void write_file(const char *name, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A 2 x 2 square about the origin, facing +z. `heat` has this value all over it, and `wind` is (3, 4, 0). */
void write_square(const char *name, double heat);

/* `line` is what follows "tessera view". Both end the viewer before, and the first waits for a final picture. */
void start_viewer(hands *user, const char *line);
void run_command(const char *line);

void give(hands *user, viewer_input input);
void tap(hands *user, const char *key);
void drag_between(hands *user, pointer_button button, double from_x, double from_y, double to_x, double to_y);

/* The clock jumps to wherever the controller asks, up to a second ahead. */
const viewer_picture *next_picture(hands *user);
const viewer_picture *final_picture(hands *user);

/* As 0xRRGGBB, at fractions of a screen. */
uint32_t color_at(const tsr_picture *screen, double x, double y);
uint64_t hash_of(const tsr_picture *screen);

/* Of the pixels that are not white, as fractions: left, top, right and bottom. */
void expect_outline(const tsr_picture *screen, double left, double top, double right, double bottom);

void expect_message(hands *user, const char *part);
void expect_same_files(const char *first, const char *second);

#endif
