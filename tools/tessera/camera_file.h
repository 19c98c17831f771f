/* Camera files: on each line an eye, a target, an up direction and a vertical field of view in degrees. */
#ifndef TSR_TOOLS_CAMERA_FILE_H
#define TSR_TOOLS_CAMERA_FILE_H

#include <tessera/camera.h>

/* Gives at least one camera, all of them valid. The caller frees them with tsr_free, after a failure too. */
tsr_status read_camera_file(const char *path, tsr_camera **cameras, size_t *count, tsr_error *error);

#endif
