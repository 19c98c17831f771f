/* What the commands that draw have in common: a runtime, the files as one scene, and the cameras. */
#ifndef TSR_TOOLS_STAGE_H
#define TSR_TOOLS_STAGE_H

#include "tools/tessera/cameras.h"

/* Starts as zeros but for `asked`. The command prepares `cameras`, then calls the functions below in their order. */
typedef struct stage {
    const settings *asked;
    camera_path cameras;
    tsr_runtime *runtime;
    tsr_runtime_info resources;
    tsr_scene *scene;
} stage;

/* TSR_PLACEMENT_AUTO for an option that was left out. */
tsr_placement placement_of(choice chosen);

tsr_status stage_start_runtime(stage *set, tsr_error *error);

/* Reads the files, and aims the cameras at them. */
tsr_status stage_load(stage *set, tsr_error *error);

/* The caller releases the frame. Any thread. */
tsr_status stage_submit(const stage *set, size_t camera_index, tsr_frame **frame, tsr_error *error);

/* Accepts a stage at any step. */
void stage_destroy(stage *set);

/* Reads one file, and warns on stderr of what will not be drawn. The caller releases the mesh, after a failure too. */
tsr_status load_mesh(tsr_runtime *runtime, const char *path, tsr_mesh **mesh, tsr_mesh_info *info, tsr_error *error);

#endif
