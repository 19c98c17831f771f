/* What a stage is shown on: one picture, the display of --config or a --wall; in mono or in stereo. */
#ifndef TSR_TOOLS_SHOWING_H
#define TSR_TOOLS_SHOWING_H

#include "tools/tessera/stage.h"

/* Fills the stage's `showing`, `stereo`, `wishes` and `across`, and prints the config's warning. The cameras must be
 * prepared. A second call does nothing, and stage_start_runtime and stage_open make the first for a command that has
 * not. */
tsr_status stage_open_display(stage *set, tsr_error *error);
void stage_close_display(stage *set);

/* For a command that cannot switch to stereo later: refuses the options of stereo in mono. */
tsr_status check_stereo_options(const stage *set, tsr_error *error);

/* The size of what one eye sees through one camera: a half of side by side, all of a --wall, or a first segment. */
picture_size stage_view_size(const stage *set);

/* For a stage with a display. */
picture_size stage_monitor_size(const stage *set);

/* What divides the frames: on a display, those of its first view's first segment. No text is NULL that the settings
 * have, and `mode` is the one for the stage's stereo. */
tsr_split_desc stage_split(const stage *set);

/* Whether a FILE is one of Equalizer's, by its name or its first words. It reads no pipe. */
bool is_config_file(const char *path);

#endif
