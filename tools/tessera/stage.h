/* What the commands that draw have in common: a runtime, the files as one scene, and the cameras. */
#ifndef TSR_TOOLS_STAGE_H
#define TSR_TOOLS_STAGE_H

#include "tools/tessera/appearance.h"
#include "tools/tessera/cameras.h"
#include "tools/tessera/pictures.h"
#include "tools/tessera/timeline.h"

typedef struct trace trace;

/* Starts as zeros but for `asked`. The command prepares `cameras`, then calls the functions below in their order. */
typedef struct stage {
    const settings *asked;
    camera_path cameras;
    tsr_runtime *runtime;
    tsr_runtime_info resources;
    uint32_t frames_in_flight; /* that keep the runtime busy */
    bool is_figure;            /* set by the command: it draws every wanted step, and a colour bar */
    const char *other_mode;    /* in place of the one in the settings; or NULL */
    bool is_turn;              /* it repeats no warnings */
    tsr_showing_desc showing;  /* its display is NULL without --config or --wall; see showing.h */
    tsr_stereo stereo;
    tsr_across_desc across; /* its ranks are NULL in a process that is alone; see across.h */
    tsr_config *config;     /* or NULL */
    tsr_config_info wishes; /* of its layout; the command chooses whether to take the rate */
    picture_list pictures;  /* for the commands that save */
    timeline steps;
    appearance style;
    part_list parts; /* of the step that is in the scene */
    tsr_scene *scene;
    trace *events; /* NULL unless the command traces; the command owns it */
} stage;

/* TSR_PLACEMENT_AUTO for an option that was left out. */
tsr_placement placement_of(choice chosen);

/* Finds the steps and reads the colour map. stage_load does it for a command that has not. */
tsr_status stage_open(stage *set, tsr_error *error);

/* Settings without a back end get the CPU renderer, and load no driver. Refuses options that the runtime cannot use. */
tsr_status stage_start_runtime(stage *set, tsr_error *error);

/* Reads the first step, and chooses the look and the cameras. Where those depend on the data, it reads every step.
 * Among ranks this is collective, as is all below that submits. */
tsr_status stage_load(stage *set, tsr_error *error);

/* Replaces the scene with one of the parts and the style as they are now. */
tsr_status stage_build_scene(stage *set, tsr_error *error);

/* Puts a later step into the scene. Collective. */
tsr_status stage_read_step(stage *set, size_t step, tsr_error *error);

/* All that the settings say of a frame, which the caller may change and submit. It points into the stage, and to
 * `camera`. Any thread. */
tsr_frame_desc stage_frame_desc(const stage *set, const tsr_camera *camera);

/* The caller releases the frame. Any thread. */
tsr_status stage_submit(const stage *set, size_t camera_index, tsr_frame **frame, tsr_error *error);

/* A figure has a frame for each camera or each step; if there are several of both, they go in pairs. */
size_t stage_frame_count(const stage *set);

/* Submits some rows of a figure's frame, or with a count of 0 all of them. Frames and their bands must come in order,
 * since the first band reads the frame's step. One thread at a time. */
tsr_status stage_submit_band(stage *set, size_t number, uint32_t first_row, uint32_t row_count, tsr_frame **frame,
                             tsr_error *error);

/* What frames are drawn with. The chain may be NULL. */
const char *stage_mode(const stage *set);
const char *stage_filters(const stage *set);

/* Frees the runtime and the scene, and keeps the cameras. Only a turn loses its display. */
void stage_unload(stage *set);

/* A turn in a comparison: a runtime and a load of its own, warmed up, that borrows cameras which are already aimed.
 * It repeats no warnings. The caller ends it with stage_unload, after a failure too. */
tsr_status stage_begin_turn(stage *turn, const settings *asked, const camera_path *cameras, tsr_error *error);

/* Refuses a pipe, which only the first of several turns could read. */
tsr_status check_files_can_be_reread(const settings *asked, tsr_error *error);

/* Draws the first camera `count` times, at most TSR_MAX_LATENCY + 2, and holds all of the frames at once. So as many
 * later frames find their memory ready. */
tsr_status stage_warm_up(const stage *set, size_t count, tsr_error *error);

/* Accepts a stage at any step. */
void stage_destroy(stage *set);

#endif
