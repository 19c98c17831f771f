/* From a tree of compounds to the levels of a mode. */
#ifndef TSR_IO_EQC_LEVELS_H
#define TSR_IO_EQC_LEVELS_H

#include "io/eqc/reading.h"

enum { TSR_EQC_MOST_WEIGHTS = 64 };

typedef struct tsr_eqc_levels {
    char mode[TSR_EQC_MODE_BYTES]; /* empty if nothing is divided */
    uint32_t depth;
    uint32_t sources;               /* compounds that draw */
    const tsr_eqc_entry *equalizer; /* the outermost that moves cuts */
    bool has_fixed_cuts, has_layers, alternates, ends_in_queue;
    double weights[TSR_EQC_MOST_WEIGHTS]; /* of the outermost level, if they are unequal */
    uint32_t weight_count;
} tsr_eqc_levels;

/* How many compounds of this tree draw any of these eyes. */
uint32_t tsr_eqc_count_sources(const tsr_eqc_entry *compound, uint32_t eyes);

/* How these destinations, which share a view and a segment, divide the drawing of these eyes. */
tsr_status tsr_eqc_read_levels(tsr_eqc_reading *reading, const tsr_eqc_destination *destinations, size_t count,
                               uint32_t eyes, tsr_eqc_levels *levels);

#endif
