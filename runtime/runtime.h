/* The runtime's insides. */
#ifndef TSR_RUNTIME_RUNTIME_H
#define TSR_RUNTIME_RUNTIME_H

#include "numa/team.h"
#include "raster/renderer.h"
#include "runtime/crews.h"
#include "runtime/split.h"

#include <pthread.h>

struct tsr_runtime {
    tsr_team *team; /* first; see tsr_team_of */
    /* What frames are planned for: the team's layout, or that of a modelled machine. */
    const tsr_layout *layout;
    tsr_layout modelled;
    tsr_crews crews;
    tsr_isa isa;
    const tsr_renderer *renderer;
    void **renderer_states; /* one for each of the team's workers */
    uint32_t latency;
    bool may_spin; /* as the team's layout says */

    pthread_mutex_t submitting; /* guards what follows; workers never take it */
    tsr_frame *frames;          /* all that were ever made, the latest submitted first */
    tsr_cost_map costs;
};

static inline bool tsr_runtime_is_model(const tsr_runtime *runtime)
{
    return runtime->layout == &runtime->modelled;
}

#endif
