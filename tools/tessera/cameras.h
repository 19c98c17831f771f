/* The cameras of a run: the lines of a file, or an orbit, of which a single picture is the shortest. */
#ifndef TSR_TOOLS_CAMERAS_H
#define TSR_TOOLS_CAMERAS_H

#include "tools/tessera/settings.h"

typedef struct camera_path {
    size_t count;
    tsr_camera *listed; /* from a file; NULL for an orbit */
    tsr_camera start;   /* of the orbit */
} camera_path;

/* Does all that needs no scene, so that a mistake is found before a large file is read. */
tsr_status camera_path_prepare(camera_path *path, const settings *asked, tsr_error *error);

/* Takes from the scene what the user left out. */
tsr_status camera_path_aim(camera_path *path, const settings *asked, tsr_scene *scene, tsr_error *error);

tsr_status camera_path_get(const camera_path *path, size_t index, tsr_camera *camera, tsr_error *error);

void camera_path_destroy(camera_path *path);

#endif
