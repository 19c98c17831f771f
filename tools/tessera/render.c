/* tessera render: a picture, or a sequence. */
#include "base/error.h"
#include "tools/tessera/across.h"
#include "tools/tessera/commands.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/poster.h"
#include "tools/tessera/sequence.h"
#include "tools/tessera/showing.h"
#include "tools/tessera/trace.h"

#include <stdio.h>
#include <string.h>

enum { USUAL_SAMPLES = 4 };

static tsr_status choose_steps(stage *set, tsr_error *error)
{
    const size_t steps = set->steps.step_count, cameras = set->cameras.count;
    if (steps > 1 && cameras > 1 && steps != cameras)
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "%zu cameras do not pair up with %zu steps; give as many, or choose a step with --time-step",
                        cameras, steps);
    if (steps > 1 && cameras == 1 && set->asked->output && !takes_many_frames(set->asked)) {
        print_warning("drawing the first of %zu steps; put %%04d in the name for all, or choose with --time-step",
                      steps);
        set->steps.step_count = 1;
    }
    return TSR_OK;
}

static tsr_status prepare(stage *set, tsr_error *error)
{
    if (set->showing.display && set->asked->title && !set->asked->monitor_output)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--title: of a display, only the --monitor has a colour bar");
    TSR_TRY(check_stereo_options(set, error));
    TSR_TRY(list_pictures(set, stage_frame_count(set), error));
    TSR_TRY(stage_start_runtime(set, error));
    return check_fits_without_bands(set, error);
}

static tsr_status draw_and_save(stage *set, tsr_error *error)
{
    bool in_bands = false;
    TSR_TRY(stage_load(set, error));
    TSR_TRY(agree(set->asked, trace_create(set, &set->events, error), error));
    TSR_TRY(choose_bands(set, &in_bands, error));
    TSR_TRY(in_bands ? render_posters(set, error) : render_sequence(set, error));
    return trace_write(set->events, error);
}

static void print_names(const char *name, const picture_list *pictures)
{
    const char *ending = strrchr(name, '.');
    for (size_t index = 0; index < pictures->count; index++)
        printf("%.*s%s%s\n", (int)(ending - name), name, pictures->items[index].suffix, ending);
}

tsr_status run_render(const settings *asked, tsr_error *error)
{
    settings completed = *asked;
    stage set = {.asked = &completed, .is_figure = true};
    char chosen_name[PATH_MAX];

    tsr_status status = camera_path_prepare(&set.cameras, asked, error);
    if (!status)
        status = stage_open(&set, error);
    if (!status)
        status = choose_steps(&set, error);
    if (!asked->output) {
        choose_output_name(asked->files[0], stage_frame_count(&set), chosen_name);
        completed.output = chosen_name;
    }
    completed.samples = asked->samples ? asked->samples : USUAL_SAMPLES;
    /* In a sequence, a frame is planned while the one before it is drawn. */
    completed.latency = stage_frame_count(&set) > 1;

    status = agree(asked, status ? status : prepare(&set, error), error);
    if (!status)
        status = draw_and_save(&set, error);
    if (!status && !asked->output && is_root(asked))
        print_names(chosen_name, &set.pictures);
    trace_destroy(set.events);
    stage_destroy(&set);
    return status;
}
