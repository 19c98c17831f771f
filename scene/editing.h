/* A scene's insides, for its edits. Those hold its lock around each of these calls. */
#ifndef TSR_SCENE_EDITING_H
#define TSR_SCENE_EDITING_H

#include "scene/scene.h"

#include <pthread.h>

struct tsr_scene {
    pthread_mutex_t lock;
    tsr_scene_version *version;
    uint64_t next_number;
    size_t gaps; /* removed instances, without a mesh, that the version's instance_count still includes */
    bool stale_ids, stale_bounds;
};

/* An instance in a version holds its mesh and its palette, unless it has been removed. */
void tsr_instance_retain(const tsr_instance *instance);
void tsr_instance_release(const tsr_instance *instance);

void tsr_version_enclose(tsr_scene_version *version, const tsr_instance *instance);

/* Closes the gaps too. */
void tsr_scene_settle_ids(tsr_scene *scene);

/* Gives the scene a version that nobody else holds. */
tsr_status tsr_scene_make_editable(tsr_scene *scene, tsr_error *error);

tsr_status tsr_scene_check_uncommitted(const tsr_scene *scene, tsr_error *error);

#endif
