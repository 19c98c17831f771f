/* A front end that never sleeps on the clock. */
#include "tests/viewer/hands.h"

#include "base/maths.h"
#include "tools/tessera/arguments.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

int hands_set_up(void **state)
{
    static hands user;
    const char *parent = getenv("TMPDIR");
    user = (hands){0};
    *state = &user;
    snprintf(user.folder, sizeof user.folder, "%s/tessera-XXXXXX", parent ? parent : "/tmp");
    return !mkdtemp(user.folder) || chdir(user.folder) || sem_init(&user.woken, 0, 0);
}

int hands_tear_down(void **state)
{
    hands *user = *state;
    controller_destroy(user->viewer);
    sem_destroy(&user->woken);
    DIR *folder = opendir(user->folder);
    if (!folder)
        return 1;
    for (const struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    return chdir("/") || rmdir(user->folder);
}

void write_file(const char *name, const char *format, ...)
{
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    assert_int_equal(fclose(file), 0);
}

void write_square(const char *name, double heat)
{
    write_file(
        name,
        "# vtk DataFile Version 3.0\nsquare\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n-1 -1 0 1 -1 0 1 1 0 -1 1 0\n"
        "POLYGONS 1 5\n4 0 1 2 3\nPOINT_DATA 4\nSCALARS heat float\nLOOKUP_TABLE default\n%g %g %g %g\n"
        "VECTORS wind float\n3 4 0 3 4 0 3 4 0 3 4 0\n",
        heat, heat, heat, heat);
}

static const command *parse(hands *user, const char *name, const char *line)
{
    const command *chosen = NULL;
    size_t count = 0;
    snprintf(user->line, sizeof user->line, "%s %s --backend cpu --threads 2", name, line);
    for (char *rest = user->line; rest; count++)
        user->words[count] = strsep(&rest, " ");
    user->words[count] = NULL;
    const size_t first = !*name;
    assert_ok(find_command(user->words[first], &chosen, &error));
    assert_ok(parse_arguments(chosen, user->words + first + 1, &user->asked, &error));
    return chosen;
}

void run_command(const char *line)
{
    hands other = {0};
    assert_ok(parse(&other, "", line)->run(&other.asked, &error));
}

static void wake(void *context)
{
    sem_post(context);
}

void start_viewer(hands *user, const char *line)
{
    controller_destroy(user->viewer);
    user->viewer = NULL;
    parse(user, "view", line);
    assert_ok(controller_create(&user->asked, &user->viewer, &error));
    controller_set_wake(user->viewer, wake, &user->woken);
    final_picture(user);
}

void give(hands *user, viewer_input input)
{
    controller_input(user->viewer, &input);
}

void tap(hands *user, const char *key)
{
    give(user, (viewer_input){INPUT_KEY_DOWN, .key = key});
    give(user, (viewer_input){INPUT_KEY_UP, .key = key});
}

void drag_between(hands *user, pointer_button button, double from_x, double from_y, double to_x, double to_y)
{
    give(user, (viewer_input){INPUT_PRESS, .x = from_x, .y = from_y, .button = button});
    give(user, (viewer_input){INPUT_MOVE, .x = to_x, .y = to_y});
    give(user, (viewer_input){.kind = INPUT_RELEASE});
}

const viewer_picture *next_picture(hands *user)
{
    for (;;) {
        const double wait_ms = controller_advance(user->viewer, user->now_ms);
        const viewer_picture *picture = controller_take_picture(user->viewer);
        if (picture)
            return user->picture = picture;
        if (wait_ms >= 0 && wait_ms <= 1000)
            user->now_ms += wait_ms + 1e-6;
        else if (sem_timedwait(&user->woken, &(struct timespec){.tv_sec = time(NULL) + 100}))
            fail_msg("no picture came: %s", controller_get_state(user->viewer)->message);
    }
}

const viewer_picture *final_picture(hands *user)
{
    while (!next_picture(user)->is_final)
        continue;
    return user->picture;
}

static uint32_t pack(tsr_color color)
{
    return (uint32_t)(color.red << 16 | color.green << 8 | color.blue);
}

uint32_t color_at(const tsr_picture *screen, double x, double y)
{
    return pack(screen->color[(size_t)(y * screen->height) * screen->width + (size_t)(x * screen->width)]);
}

uint64_t hash_of(const tsr_picture *screen)
{
    uint64_t hash = screen->width;
    for (size_t index = 0; index < (size_t)screen->width * screen->height; index++)
        hash += pack(screen->color[index]), hash = random_bits(&hash);
    return hash;
}

void expect_outline(const tsr_picture *screen, double left, double top, double right, double bottom)
{
    const double width = screen->width, height = screen->height;
    double seen[4] = {width, height, 0, 0};
    for (uint32_t y = 0; y < screen->height; y++)
        for (uint32_t x = 0; x < screen->width; x++)
            if (pack(screen->color[y * screen->width + x]) != 0xFFFFFF) {
                seen[0] = fmin(seen[0], x), seen[1] = fmin(seen[1], y);
                seen[2] = fmax(seen[2], x + 1), seen[3] = fmax(seen[3], y + 1);
            }
    const double wanted[4] = {left * width, top * height, right * width, bottom * height};
    for (int side = 0; side < 4; side++)
        if (fabs(seen[side] - wanted[side]) > 1.01)
            fail_msg("the outline is %g %g %g %g, not %g %g %g %g", seen[0], seen[1], seen[2], seen[3], wanted[0],
                     wanted[1], wanted[2], wanted[3]);
}

void expect_message(hands *user, const char *part)
{
    const char *message = controller_get_state(user->viewer)->message;
    if (!strstr(message, part))
        fail_msg("expected '%s' in '%s'", part, message);
}

void expect_same_files(const char *first, const char *second)
{
    FILE *files[2] = {fopen(first, "rb"), fopen(second, "rb")};
    assert_true(files[0] && files[1]);
    int bytes[2];
    do
        bytes[0] = fgetc(files[0]), bytes[1] = fgetc(files[1]);
    while (bytes[0] == bytes[1] && bytes[0] != EOF);
    fclose(files[0]), fclose(files[1]);
    assert_int_equal(bytes[0], bytes[1]);
}
