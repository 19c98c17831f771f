/* A medium as one view sees it: the ray through each pixel, in voxels' indices. */
#ifndef TSR_RASTER_BEAM_H
#define TSR_RASTER_BEAM_H

#include "base/rect.h"
#include "scene/medium.h"
#include "scene/view.h"

typedef struct tsr_beam {
    const tsr_medium *medium; /* NULL: none is in view */
    tsr_rect rect;            /* the pixels that it may cover */
    /* Rays start at this distance along the view axis, where the volume does, so that floats serve for a distant eye.
     */
    float start_distance, far_distance;
    /* For each axis, a row that takes (x, y, 1) to the ray's start, and one that takes it to the ray's course over a
     * unit of `reach`. x and y are pixels from `centre`. */
    float starts[3][3], courses[3][3];
    int32_t centre[2];
    float reach;                              /* a distance along the view axis, about the volume's size */
    float lengths[3][3];                      /* takes a course to one whose length is counted in steps */
    float normal_rows[3][3];                  /* takes a gradient to the axes of the view's lights */
    float planes[6 + TSR_MAX_CLIP_PLANES][4]; /* the box's and the frame's: it shows where none is negative */
    uint32_t plane_count;
    bool keys_by_maximum; /* a layer's keys rise with each ray's greatest value, so that a depth test keeps that */
} tsr_beam;

/* `medium` may be NULL. */
void tsr_beam_init(tsr_beam *beam, const tsr_view *view, const tsr_medium *medium, const double (*clip_planes)[4],
                   uint32_t clip_plane_count);

#define TSR_FLAT_SLOPE 0.004F /* of the volume's range, over a voxel: a gentler gradient is lit less and less */

#endif
