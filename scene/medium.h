/* A medium: a volume with its place in a scene, and its transfer function as a table. Immutable, and shared by the
 * versions of the scene. */
#ifndef TSR_SCENE_MEDIUM_H
#define TSR_SCENE_MEDIUM_H

#include "scene/affine.h"
#include "scene/volume.h"

enum { TSR_TRANSFER_ENTRIES = 4096 };

typedef struct tsr_medium {
    /* Red, green and blue from 0 to 255, premultiplied, and then opacity: all of one whole step. A number takes the
     * entry nearest (number - start) * slope, or the nearer end. One more, of zeros, is for where nothing is. */
    float table[TSR_TRANSFER_ENTRIES + 1][4];
    float start, slope;
    float shown_places[2]; /* among the entries: all below the first and above the second are transparent */
    tsr_affine to_scene, to_voxels;
    double bounds[6]; /* in the scene */
    double step;      /* in the volume's own lengths */
    bool maximum_intensity;
    /* All above is the same for any box of the volume. */
    atomic_size_t references;
    int64_t born_ns; /* as a volume's */
    tsr_volume *volume;
    /* A byte for each brick. It is 0 if the brick may show, and else the distance to the nearest that may, along the
     * axis where that is greatest. */
    tsr_block clearances;
} tsr_medium;

/* `desc` is the caller's, unchecked. */
tsr_status tsr_medium_create(const tsr_medium_desc *desc, tsr_medium **medium, tsr_error *error);

/* The same, of a volume that holds another box of the same whole. */
tsr_status tsr_medium_create_like(const tsr_medium *model, tsr_volume *volume, tsr_medium **medium, tsr_error *error);

/* Both accept NULL. */
tsr_medium *tsr_medium_retain(tsr_medium *medium);
void tsr_medium_release(tsr_medium *medium);

static inline tsr_vec3 tsr_medium_corner(const tsr_medium *medium, int index)
{
    double box[6];
    tsr_volume_box(medium->volume, box);
    return tsr_affine_point(&medium->to_scene, tsr_bounds_corner(box, index));
}

/* How far outside a box, along an axis and in voxels, the rays within it may read with this step. */
double tsr_medium_reach(const tsr_volume *volume, double step, int axis);

/* In a volume's own lengths, from a desc's. */
double tsr_medium_step(const tsr_volume *volume, double spacings);

/* clearances.c: fills them in from the table. */
void tsr_medium_find_clearances(tsr_medium *medium);

#endif
