/* Pictures and cameras, saved in the current folder under the first FILE's name. Nothing is ever overwritten. */
#include "base/error.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/signals.h"
#include "tools/tessera/words.h"
#include "tools/viewer/actions.h"
#include "tools/viewer/insides.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_STEM_BYTES = 200, MOST_PICTURES = 99999 };

static void name_file(const controller *viewer, const char *ending, char path[PATH_MAX])
{
    choose_output_name(viewer->asked->files[0], 1, path);
    const size_t stem = TSR_MIN(strlen(path) - strlen(".png"), MOST_STEM_BYTES);
    snprintf(path + stem, PATH_MAX - stem, "%s", ending);
}

static tsr_status fail_to_write(const char *path, tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_IO, "%s: %s", path, tsr_errno_text(errno));
}

/* An empty file holds the name against another viewer, until the picture takes its place. */
static tsr_status claim_name(const controller *viewer, char path[PATH_MAX], tsr_error *error)
{
    for (int number = 1; number <= MOST_PICTURES; number++) {
        name_file(viewer, phrase_of("-%03d.png", number).text, path);
        const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0) {
            close(file);
            return TSR_OK;
        }
        if (errno != EEXIST)
            break;
    }
    return fail_to_write(path, error);
}

static tsr_status write_screen(void *context, const tsr_picture *screen, tsr_error *error)
{
    controller *viewer = context;
    char path[PATH_MAX];
    postpone_interrupts();
    tsr_status status = claim_name(viewer, path, error);
    if (!status && (status = tsr_picture_write(screen, TSR_PLANE_COLOR, path, error)))
        unlink(path);
    allow_interrupts();
    TSR_TRY(status);
    say(viewer, "Saved %s", path);
    puts(path), fflush(stdout);
    return TSR_OK;
}

tsr_status controller_draw_still(controller *viewer, still_callback *take, void *context, tsr_error *error)
{
    drop_frame(viewer);
    finish_loading(viewer);
    const tsr_frame_desc desc = describe_frame(viewer, QUALITY_FINAL);
    screen_set saved = {0};
    tsr_frame *frame = NULL;
    tsr_status status = tsr_frame_submit(viewer->runtime, &desc, &frame, error);
    if (!status)
        status = fill_screens(viewer, frame, &saved, error);
    for (uint32_t screen = 0; screen < saved.picture.screen_count && !status; screen++)
        status = take(context, &saved.screens[screen], error);
    tsr_frame_release(frame);
    screen_set_destroy(&saved);
    return status;
}

/* A page downloads what it wants to keep, and writes nothing on the server. */
void save_picture(controller *viewer, int argument)
{
    (void)argument;
    tsr_error error;
    if (!viewer->asked->serve.given)
        report(viewer, controller_draw_still(viewer, write_screen, viewer, &error), &error);
}

/* The fewest digits that give the number back. */
static phrase exactly(double number)
{
    phrase text = phrase_of("%.15g", number + 0.0);
    for (int digits = 16; digits <= 17 && strtod(text.text, NULL) != number; digits++)
        text = phrase_of("%.*g", digits, number);
    return text;
}

static tsr_status append_line(const char *path, const char *line, tsr_error *error)
{
    FILE *file = fopen(path, "ae");
    if (!file)
        return fail_to_write(path, error);
    const bool is_written = fputs(line, file) >= 0;
    return fclose(file) == 0 && is_written ? TSR_OK : fail_to_write(path, error);
}

/* The line's comment has what else it takes to get the same view. */
void controller_camera_line(const controller *viewer, char line[CAMERA_LINE_BYTES])
{
    const tsr_camera *camera = &viewer->table.camera;
    const double *const vectors[] = {camera->eye, camera->target, camera->up};
    size_t used = 0;
    for (size_t index = 0; index < TSR_COUNT(vectors); index++)
        used += (size_t)snprintf(line + used, CAMERA_LINE_BYTES - used, "%s %s %s  ", exactly(vectors[index][0]).text,
                                 exactly(vectors[index][1]).text, exactly(vectors[index][2]).text);
    const picture_size size = screen_size(viewer, 0);
    const bool is_monitor = viewer->place.display && !viewer->place.uses_segments;
    snprintf(line + used, CAMERA_LINE_BYTES - used, "%s  #%s%s\n", exactly(camera->fov_degrees).text,
             is_monitor ? "" : phrase_of(" --size %ux%u", size.width, size.height).text,
             camera->orthographic ? " --ortho" : "");
}

void save_camera(controller *viewer, int argument)
{
    (void)argument;
    if (viewer->asked->serve.given)
        return;
    char line[CAMERA_LINE_BYTES], path[PATH_MAX];
    controller_camera_line(viewer, line);
    fputs(line, stdout), fflush(stdout);
    name_file(viewer, "-cameras.txt", path);
    tsr_error error;
    if (!report(viewer, append_line(path, line, &error), &error))
        say(viewer, "Added the camera to %s", path);
}
