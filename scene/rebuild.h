/* What a refit does where the tree cannot be kept. */
#ifndef TSR_SCENE_REBUILD_H
#define TSR_SCENE_REBUILD_H

#include "scene/build.h"

/* Completes the build's source with the arrays that `earlier` was made from, and runs all stages. */
tsr_status tsr_rebuild(tsr_build *build, const tsr_mesh *earlier);

#endif
