/* Finishes a part of the picture. */
#include "composite/resolve.h"

void tsr_resolve(const tsr_target *target, const tsr_layer *window)
{
    if (window->samples > 1)
        target->kernels->average(window);
    if (target->wants_depth)
        target->kernels->keys_to_depth(window, target->orthographic);
    if (target->output.top_row)
        tsr_layer_export(window, &target->output);
}
