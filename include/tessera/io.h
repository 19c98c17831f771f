/* Files: meshes in, pictures out. Nothing here depends on the locale. An error's message starts with the path. */
#ifndef TESSERA_IO_H
#define TESSERA_IO_H

#include <tessera/frame.h>
#include <tessera/scene.h>

typedef struct tsr_load_desc {
    size_t struct_size;
    const char *path; /* a file in one of the tsr_format_name formats, or a generated mesh such as "demo:iso:1M" */
    tsr_progress_callback *progress; /* over both the reading and the building */
    void *progress_context;
} tsr_load_desc;

typedef enum tsr_plane {
    TSR_PLANE_COLOR = 0, /* written as PNG, with straight alpha */
    TSR_PLANE_DEPTH = 1, /* as NumPy's .npy, float32 */
    TSR_PLANE_IDS = 2,   /* as .npy, uint32 */
} tsr_plane;

/* Reads a file and builds its mesh, both on the runtime's workers. The caller owns one reference. Any thread. */
TSR_API tsr_status tsr_mesh_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_mesh **mesh, tsr_error *error);

/* The names of the formats that tsr_mesh_load reads, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_format_name(size_t index);

/* Writes one plane, on the calling thread. The file appears whole or not at all. Any thread. */
TSR_API tsr_status tsr_picture_write(const tsr_picture *picture, tsr_plane plane, const char *path, tsr_error *error);

#endif
