/* Round values along a scale, and their labels. */
#ifndef TSR_IO_WRITERS_TICKS_H
#define TSR_IO_WRITERS_TICKS_H

#include <tessera/common.h>

enum { TSR_MOST_TICKS = 96, TSR_LABEL_BYTES = 40 };

typedef struct tsr_tick {
    double position;             /* from 0 at the low end to 1 */
    char label[TSR_LABEL_BYTES]; /* UTF-8; empty for a minor tick */
} tsr_tick;

typedef struct tsr_ticks {
    tsr_tick ticks[TSR_MOST_TICKS]; /* rising */
    size_t count;
    char factor[TSR_LABEL_BYTES]; /* a power of ten that all labels share, or empty */
} tsr_ticks;

/* The limits are finite, in order, and positive if `logarithmic`. Labels are at least `least_gap` apart, which is from
 * 1/32 to 1/12 of the scale. Limits that agree to twelve digits get one tick, in the middle. */
void tsr_ticks_choose(double low, double high, bool logarithmic, double least_gap, tsr_ticks *ticks);

#endif
