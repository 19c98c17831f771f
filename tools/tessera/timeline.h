/* The FILEs as steps in time. A FILE that is no series stands still beside those that are. */
#ifndef TSR_TOOLS_TIMELINE_H
#define TSR_TOOLS_TIMELINE_H

#include "tools/tessera/parts.h"
#include "tools/tessera/settings.h"

#include <tessera/series.h>

/* Starts as zeros. */
typedef struct timeline {
    const settings *asked;
    tsr_series **series; /* one for each FILE */
    size_t file_count;
    const tsr_series *longest;
    size_t first_step, step_count; /* of those that are wanted */
    uint32_t inner_step;           /* where no FILE is a series, --time-step is for a 4D volume */
} timeline;

/* Finds the steps' files, and reads none of them. */
tsr_status timeline_open(timeline *steps, const settings *asked, tsr_error *error);

/* Replaces `parts`, which are none or another step's, with those of a step that counts from the first wanted.
 * Collective among ranks that share the data. */
tsr_status timeline_read(const timeline *steps, size_t step, tsr_runtime *runtime, bool warn, part_list *parts,
                         tsr_error *error);

void timeline_close(timeline *steps);

#endif
