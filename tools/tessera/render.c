/* tessera render: a picture, or a sequence. */
#include "base/error.h"
#include "tools/tessera/commands.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/sequence.h"
#include "tools/tessera/trace.h"

#include <stdio.h>

enum { USUAL_SAMPLES = 4 };

static tsr_status draw_and_save(stage *set, tsr_error *error)
{
    TSR_TRY(check_outputs(set->asked, set->cameras.count, error));
    TSR_TRY(stage_start_runtime(set, error));
    TSR_TRY(stage_load(set, error));
    TSR_TRY(trace_create(set, &set->events, error));
    TSR_TRY(render_sequence(set, error));
    return trace_write(set->events, error);
}

tsr_status run_render(const settings *asked, tsr_error *error)
{
    settings completed = *asked;
    stage set = {.asked = &completed};
    char chosen_name[PATH_MAX];

    tsr_status status = camera_path_prepare(&set.cameras, asked, error);
    if (!asked->output) {
        choose_output_name(asked->files[0], set.cameras.count, chosen_name);
        completed.output = chosen_name;
    }
    completed.samples = asked->samples ? asked->samples : USUAL_SAMPLES;
    /* In a sequence, a frame is planned while the one before it is drawn. */
    completed.latency = set.cameras.count > 1;

    if (!status)
        status = draw_and_save(&set, error);
    if (!status && !asked->output)
        puts(chosen_name);
    trace_destroy(set.events);
    stage_destroy(&set);
    return status;
}
