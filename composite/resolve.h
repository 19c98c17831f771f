/* The last step for a pixel: its samples become one colour, and its key a depth. */
#ifndef TSR_COMPOSITE_RESOLVE_H
#define TSR_COMPOSITE_RESOLVE_H

#include "composite/foreign.h"
#include "composite/kernels.h"

/* What a frame's layers are merged into. Once it is resolved, sample 0's planes are the picture. */
typedef struct tsr_target {
    tsr_layer layer;
    const tsr_composite_kernels *kernels;
    tsr_output output; /* where resolved colours go as well */
    bool wants_depth, orthographic;
    bool takes_surfaces; /* its layers are blended, and have keys or ids for it all the same */
    bool is_unfinished;  /* it is merged with other ranks', and resolved only after that */
} tsr_target;

static inline bool tsr_target_needs_resolving(const tsr_target *target)
{
    return !target->is_unfinished &&
           (target->wants_depth || target->output.top_row || target->layer.samples > 1 || target->takes_surfaces);
}

/* Once for each pixel, when all layers have been merged there. A window of the target that has only one
 * sample holds colours that are resolved already. */
void tsr_resolve(const tsr_target *target, const tsr_layer *window);

#endif
