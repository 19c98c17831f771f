/* The steps of a commit. Each is collective, and fails on all ranks or on none. */
#ifndef TSR_SCENE_SHARES_COMMIT_H
#define TSR_SCENE_SHARES_COMMIT_H

#include "numa/team.h"
#include "ranks/ranks.h"
#include "scene/scene.h"
#include "scene/shares/partition.h"

typedef struct tsr_commit {
    tsr_team *team;
    tsr_ranks *ranks;
    tsr_scene_version *version; /* which nobody else has seen yet */
    tsr_error *error;
} tsr_commit;

static inline const tsr_instance *tsr_instances_end(const tsr_scene_version *version)
{
    return version->info.instance_count ? version->instances + version->info.instance_count : version->instances;
}

/* commit_cells.c: gives the version its partition, and the geometry of this rank's cell. */
tsr_status tsr_commit_cells(const tsr_commit *commit);

#endif
