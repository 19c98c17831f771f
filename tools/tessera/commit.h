/* Joins the scenes of ranks that share the data. */
#ifndef TSR_TOOLS_COMMIT_H
#define TSR_TOOLS_COMMIT_H

#include "tools/tessera/stage.h"

/* Where the data is shared, replaces the stage's scene with a committed one. The cameras must have been aimed.
 * Collective. */
tsr_status commit_scene(stage *set, tsr_error *error);

#endif
