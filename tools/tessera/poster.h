/* Pictures that would take too much memory in one piece, drawn and written in bands. */
#ifndef TSR_TOOLS_POSTER_H
#define TSR_TOOLS_POSTER_H

#include "tools/tessera/stage.h"

/* Stereo and displays are drawn whole, so this refuses those whose single pictures would need bands. */
tsr_status check_fits_without_bands(const stage *set, tsr_error *error);

/* Whether a stage that is loaded needs bands. Collective, as is the next. */
tsr_status choose_bands(const stage *set, bool *needed, tsr_error *error);

/* Saves each frame, one after another. Stops at the first error. */
tsr_status render_posters(stage *set, tsr_error *error);

#endif
