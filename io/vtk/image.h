/* VTK's image data, as both formats describe it: one of its arrays becomes a volume. */
#ifndef TSR_IO_VTK_IMAGE_H
#define TSR_IO_VTK_IMAGE_H

#include "io/vtk/dataset.h"

/* The best of the arrays that have been offered: the one that was asked for, else the scalars, else the first. */
typedef struct tsr_vtk_choice {
    int merit; /* 0: there is none */
    tsr_vtk_array array;
    tsr_vtk_attribute attribute; /* without its name, which is the load's field */
} tsr_vtk_choice;

typedef struct tsr_vtk_image {
    tsr_reader *reader;                            /* of the whole image */
    double origin[3], spacing[3], direction[3][3]; /* the matrix's columns are the axes */
    int64_t first[3];                              /* the indices of the first point */
    uint64_t dims[3];                              /* in points */
    tsr_vtk_choice choice;
    size_t array_count;
    tsr_grid grid;
    double voxels_read; /* of those that the volume holds; shared ones count twice */
} tsr_vtk_image;

/* Fails if the caller wants no volume. */
tsr_status tsr_vtk_image_init(tsr_vtk_image *image, tsr_reader *reader);

void tsr_vtk_image_offer(tsr_vtk_image *image, const tsr_vtk_array *array, const tsr_vtk_attribute *attribute);

/* After all offers: lays out the grid of the chosen array, and says which that is. */
tsr_status tsr_vtk_image_plan(tsr_vtk_image *image);

/* Reads the chosen array of a box of points within the image, from the source of `reader`. The first call allocates. */
tsr_status tsr_vtk_image_read(tsr_vtk_image *image, tsr_reader *reader, tsr_vtk_array array, const uint64_t corner[3],
                              const uint64_t dims[3]);

/* How many values an array has along an axis of so many points. */
static inline uint64_t tsr_vtk_image_side(const tsr_vtk_image *image, uint64_t points)
{
    return points - (image->choice.attribute.on_cells && points > 1);
}

#endif
