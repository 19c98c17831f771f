/* What a volume's histogram says about how to show it. */
#ifndef TSR_SCENE_HISTOGRAM_H
#define TSR_SCENE_HISTOGRAM_H

#include "scene/volume.h"

/* All are values, and not the numbers that are kept. */
typedef struct tsr_histogram {
    double *samples; /* finite and sorted; the caller frees them, even on failure */
    size_t count;
    double low, high;  /* without outliers and padding */
    double background; /* what surrounds the data */
    double noise;      /* how far that strays */
    double level_gap;  /* for labels and masks, from the background to the nearest other value; else 0 */
} tsr_histogram;

/* Collective for a rank's brick, so it takes the status so far. */
tsr_status tsr_histogram_take(const tsr_volume *volume, tsr_status status, tsr_histogram *histogram, tsr_error *error);

#endif
