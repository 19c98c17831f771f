/* The demo's solid: one of the two labyrinths of the gyroid (Schoen, "Infinite Periodic Minimal Surfaces Without
 * Self-Intersections", 1970), whose branches thin out and end inside the unit sphere. It is sampled on a cubic grid. */
#ifndef TSR_IO_GYROID_H
#define TSR_IO_GYROID_H

#include <tessera/common.h>

typedef struct tsr_gyroid {
    size_t side;      /* grid points along each axis; the outermost lie outside the solid */
    size_t row_words; /* that hold a bit for each point of a row */
    float spacing, radians_per_cell;
    float *coordinates, *sines, *cosines; /* of the points along any axis, padded to whole words */
} tsr_gyroid;

/* The ball's diameter spans so many of the gyroid's periods, and so many cells. */
tsr_status tsr_gyroid_init(tsr_gyroid *field, double periods, double cells, tsr_error *error);
void tsr_gyroid_free(tsr_gyroid *field);

/* Sets the bits of the row's points that lie inside the solid, and clears the others. */
void tsr_gyroid_row(const tsr_gyroid *field, size_t y, size_t z, uint64_t *inside);

/* Gives the point on the surface near `offset`, which is measured in cells from the grid point `cell`. */
void tsr_gyroid_project(const tsr_gyroid *field, const size_t cell[3], const float offset[3], float position[3]);

#endif
