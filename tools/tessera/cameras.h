/* The cameras of a run: the lines of a file, or an orbit, of which a single picture is the shortest. */
#ifndef TSR_TOOLS_CAMERAS_H
#define TSR_TOOLS_CAMERAS_H

#include "tools/tessera/settings.h"

typedef struct camera_path {
    size_t count;
    tsr_camera *listed;         /* from a file; NULL for an orbit */
    tsr_camera start;           /* of the orbit */
    const tsr_display *display; /* that a camera is fitted to, in place of a picture; or NULL */
    uint32_t layout;
} camera_path;

/* The names that --view takes, as a name_list. */
const char *view_name(size_t index);

/* Does all that needs no scene, so that a mistake is found before a large file is read. */
tsr_status camera_path_prepare(camera_path *path, const settings *asked, tsr_error *error);

/* Whether the user has left anything out. */
bool camera_path_needs_scene(const settings *asked);

/* Takes that from the scene. A fitted camera keeps the scene out of `spared_columns` at the picture's right side. */
tsr_status camera_path_aim(camera_path *path, const settings *asked, tsr_scene *scene, uint32_t spared_columns,
                           tsr_error *error);

tsr_status camera_path_get(const camera_path *path, size_t index, tsr_camera *camera, tsr_error *error);

void camera_path_destroy(camera_path *path);

#endif
