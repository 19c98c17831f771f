/* Volumes: numbers on a regular grid, drawn as a glowing and absorbing medium. Like a mesh, a volume never changes, and
 * belongs to no runtime.
 *
 * Voxels are points, so a volume of n voxels along an axis is n - 1 spacings long; with one voxel it is one spacing
 * thick. Values between them are trilinear. A voxel that is not finite is transparent, and so is what it touches.
 *
 * A volume that is made or loaded with `ranks` is a brick: it holds only this rank's box of the whole, and is drawn in
 * a committed scene. Its info is the whole's, but for memory and times. To suggest a transfer function for it, or to
 * extract a mesh from it, is collective; that mesh is a share. */
#ifndef TESSERA_VOLUME_H
#define TESSERA_VOLUME_H

#include <tessera/scene.h>

#define TSR_MAX_VOLUME_SIDE 16384
#define TSR_MAX_TRANSFER_POINTS 65536
#define TSR_SUGGESTED_POINTS 256

typedef struct tsr_volume tsr_volume;

typedef struct tsr_volume_desc {
    size_t struct_size;
    uint32_t dims[3]; /* voxels along x, y and z */
    /* Of any type (default TSR_FLOAT32); its stride is that along x. Integers of 8 and 16 bits are kept as they are,
     * and all else as 32-bit floats. */
    tsr_array values;
    ptrdiff_t y_stride_bytes, z_stride_bytes; /* 0: tightly packed */
    double spacing[3];                        /* zeros: 1 */
    double origin[3];                         /* of the first voxel */
    const double *directions; /* of x, y and z, three numbers each, which `spacing` multiplies; NULL: the axes */
    double scale, offset;     /* a voxel stands for its number * scale + offset; a scale of 0: 1 */
    tsr_progress_callback *progress;
    void *progress_context;
    /* Makes the call collective, and the volume this rank's brick of the whole. `dims` and `values` are then those of
     * this rank's block, which may have no voxels; all else is the whole's, and the same on all ranks. The blocks must
     * fill a box that starts at voxel 0. They may overlap where their values agree. */
    tsr_ranks *ranks;
    uint32_t first_voxel[3]; /* of that block, in the whole */
} tsr_volume_desc;

typedef struct tsr_volume_info {
    size_t struct_size;
    uint32_t dims[3];
    tsr_type type;        /* as it is kept */
    double transform[12]; /* from a voxel's indices to its place: 3 rows of 4, the translation last in each row */
    double spacing[3];    /* the lengths of that's columns */
    double bounds[6];     /* three minima, then three maxima, of the voxels */
    bool has_range;       /* whether any voxel is finite */
    double range[2];      /* of those, scaled; zeros without any */
    uint64_t memory_bytes;
    double read_ms, build_ms;
} tsr_volume_info;

/* All but the value are from 0 to 1. Opacity is that of a step as long as the volume's smallest spacing. */
typedef struct tsr_transfer_point {
    double value, red, green, blue, opacity;
} tsr_transfer_point;

/* How a scene shows a volume. Lengths are the volume's own, so a transform changes nothing but its place. */
typedef struct tsr_medium_desc {
    size_t struct_size;
    tsr_volume *volume;
    const double *transform; /* as an instance's; it must have an inverse */
    /* The transfer function, by rising value. It is linear in between, and constant beyond its ends. */
    const tsr_transfer_point *points;
    size_t point_count;
    double step;            /* between samples, in smallest spacings; 0: 1, or longer if a ray would take over 16384 */
    bool maximum_intensity; /* each ray shows only its greatest value, unlit, with that value's opacity as it stands */
} tsr_medium_desc;

/* What a suggested transfer function is to show. */
typedef struct tsr_transfer_desc {
    size_t struct_size;
    const tsr_volume *volume;
    const char *colormap; /* this and the next two are as a look's, but the colours' alpha always scales the opacity */
    const tsr_color *colors;
    size_t color_count;
    double range[2]; /* the values of the first colour and of the last; zeros: the volume's, without its outliers */
    bool maximum_intensity;
} tsr_transfer_desc;

/* Copies the values, on the runtime's workers. The caller owns one reference to the volume. Any thread. */
TSR_API tsr_status tsr_volume_create(tsr_runtime *runtime, const tsr_volume_desc *desc, tsr_volume **volume,
                                     tsr_error *error);

/* Gives up the caller's reference; scenes and frames hold their own. Accepts NULL. Any thread. */
TSR_API void tsr_volume_release(tsr_volume *volume);

/* Any thread. */
TSR_API tsr_status tsr_volume_get_info(const tsr_volume *volume, tsr_volume_info *info, tsr_error *error);

/* A scene has at most one volume, which this replaces; NULL leaves it none. It takes a reference to the volume, and
 * reads no voxel, so it may be called for every frame. A volume has no depth or ids in a picture. Any thread. */
TSR_API tsr_status tsr_scene_set_medium(tsr_scene *scene, const tsr_medium_desc *desc, tsr_error *error);

/* Fills TSR_SUGGESTED_POINTS points from the volume's histogram: what surrounds the data is clear, and the rest is as
 * dense as suits the volume's size. It reads only a sample of the voxels, and always the same. Any thread. */
TSR_API tsr_status tsr_transfer_suggest(const tsr_transfer_desc *desc, tsr_transfer_point *points, tsr_error *error);

/* Reads a text file with a point a line: value, red, green, blue and opacity. It fails if there are more points than
 * `room`; TSR_MAX_TRANSFER_POINTS is enough for any. Any thread. */
TSR_API tsr_status tsr_transfer_read(const char *path, tsr_transfer_point *points, size_t room, size_t *count,
                                     tsr_error *error);

/* The colours from the first point to the last, without their opacity, for a colour bar. Any thread. */
TSR_API tsr_status tsr_transfer_get_legend(const tsr_transfer_point *points, size_t count, tsr_legend *legend,
                                           tsr_error *error);

/* The surface on which the volume has this value, which must be within its range. It faces the lower values, and is
 * closed except where it meets the volume's sides or a voxel that is not finite. The mesh's `read_ms` is the time of
 * the extraction. The caller owns one reference to the mesh. Any thread. */
TSR_API tsr_status tsr_volume_extract_surface(tsr_runtime *runtime, const tsr_volume *volume, double value,
                                              tsr_mesh **mesh, tsr_error *error);

/* The part of the plane Ax + By + Cz + D = 0 that is inside the volume, which it must meet, with a vertex for each
 * voxel. The values are a field of this name (NULL: "value"). The caller owns one reference. Any thread. */
TSR_API tsr_status tsr_volume_extract_slice(tsr_runtime *runtime, const tsr_volume *volume, const double plane[4],
                                            const char *field, tsr_mesh **mesh, tsr_error *error);

#endif
