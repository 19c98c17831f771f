/* What the ray caster is asked, and what it answers.
 *
 * A ray gathers light from the eye onward. What it has gathered by some key depends on nothing else that it is asked,
 * so one ray serves all of a pixel's samples, whatever surfaces each of them meets on the way. */
#ifndef TSR_RASTER_CPU_RAYS_H
#define TSR_RASTER_CPU_RAYS_H

#include "raster/task.h"

enum { TSR_RAY_ROWS = 4 };

/* Red, green and blue from 0 to 255, premultiplied; then the share of the light from behind that gets through. */
enum { TSR_GLOW_CLEAR = 3, TSR_GLOW_PARTS };

typedef struct tsr_stop {
    float key;
    float glow[TSR_GLOW_PARTS];
} tsr_stop;

/* Of a few rows. The pixel (left + x, top + y * row_step) has the place y * stride + x in each array. */
typedef struct tsr_rays {
    int32_t left, top, row_step;
    int32_t width, rows;    /* up to TSR_RAY_ROWS */
    size_t stride;          /* a multiple of 4; the places past the width may be read and written */
    const tsr_faces *faces; /* only what lies in their cell counts */
    const float *end_keys;
    float *glow[TSR_GLOW_PARTS]; /* at the ends */
    float *maxima;               /* or NULL: as keys, for a beam that keys by them */
    /* Or NULL. Place i also wants its glow at stops[stop_runs[i][0]] to before stops[stop_runs[i][1]], whose keys fall,
     * and are none below its end. */
    const uint32_t (*stop_runs)[2];
    tsr_stop *stops;
    uint32_t geometry_node; /* see tsr_volume_voxels_for */
} tsr_rays;

#endif
