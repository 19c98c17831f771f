/* The triangles of a volume's isosurfaces and slices. The caller frees the geometry, after a failure too. */
#ifndef TSR_SCENE_EXTRACT_H
#define TSR_SCENE_EXTRACT_H

#include "ranks/ranks.h"
#include "scene/geometry.h"
#include "scene/volume.h"

/* Both make their triangles row by row. Of a divided volume each rank makes a run of those rows, so that its triangles
 * follow the rank's before, as in a single process. */
static inline void tsr_own_rows(const tsr_volume *volume, uint32_t count, uint32_t *first, uint32_t *end)
{
    const uint32_t rank = volume->ranks ? volume->ranks->rank : 0, ranks = volume->ranks ? volume->ranks->count : 1;
    *first = count * rank / ranks, *end = count * (rank + 1) / ranks;
}

/* These two check the arguments, and give the voxels that the volume must hold for the next two. */
tsr_status tsr_flying_edges_plan(const tsr_volume *volume, double value, tsr_voxel_box *needed, tsr_error *error);
tsr_status tsr_slice_plan(const tsr_volume *volume, const double plane[4], tsr_voxel_box *needed, tsr_error *error);

/* `own_vertices` leaves out those that another rank counts. */
tsr_status tsr_flying_edges(tsr_team *team, const tsr_volume *volume, double value, tsr_geometry *geometry,
                            size_t *own_vertices, tsr_error *error);
tsr_status tsr_slice(tsr_team *team, const tsr_volume *volume, const double plane[4], const char *field,
                     tsr_geometry *geometry, size_t *own_vertices, tsr_error *error);

#endif
