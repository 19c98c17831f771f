/* The table of formats. A new format is a file that defines one tsr_format, and a line in formats.c. */
#ifndef TSR_IO_FORMATS_H
#define TSR_IO_FORMATS_H

#include "io/reader.h"

typedef struct tsr_format {
    const char *name;
    const char *endings; /* in small letters, between blanks; they decide where no format recognises the contents */
    bool (*recognises)(const tsr_source *source); /* NULL if nothing marks the format */
    tsr_status (*read)(tsr_reader *reader);       /* fills the reader's geometry or its volume, or its error */
} tsr_format;

extern const tsr_format tsr_ply_format, tsr_stl_format, tsr_obj_format, tsr_off_format, tsr_table_format,
    tsr_vrml_format, tsr_gltf_format, tsr_assimp_format;

/* Fills the geometry of a reader whose source is open, in whichever format that has. */
tsr_status tsr_read_by_format(tsr_reader *reader);

/* Reads the file, or generates the mesh, that `path` names. `chunk_bytes` is TSR_CHUNK_BYTES except in tests. The
 * caller owns the geometry, which is empty on failure. A volume goes to `load`, and still lacks its ranges. Not from a
 * worker. With the division's ranks it is collective, but may still fail on one alone. */
tsr_status tsr_read_divided(tsr_team *team, const char *path, size_t chunk_bytes, tsr_progress *progress,
                            tsr_division division, tsr_geometry *geometry, struct tsr_volume_load *load,
                            tsr_error *error);

/* Likewise, for all of it. */
static inline tsr_status tsr_read_model(tsr_team *team, const char *path, size_t chunk_bytes, tsr_progress *progress,
                                        tsr_geometry *geometry, struct tsr_volume_load *load, tsr_error *error)
{
    return tsr_read_divided(team, path, chunk_bytes, progress, (tsr_division){0}, geometry, load, error);
}

/* Likewise, but refuses a volume. */
static inline tsr_status tsr_read_geometry(tsr_team *team, const char *path, size_t chunk_bytes, tsr_progress *progress,
                                           tsr_geometry *geometry, tsr_error *error)
{
    return tsr_read_model(team, path, chunk_bytes, progress, geometry, NULL, error);
}

#endif
