/* Pictures that would take too much memory in one piece, drawn and written in bands. */
#ifndef TSR_TOOLS_POSTER_H
#define TSR_TOOLS_POSTER_H

#include "tools/tessera/stage.h"

/* Stereo and displays are drawn whole, so this refuses those whose single pictures would need bands. */
tsr_status check_fits_without_bands(const stage *set, tsr_error *error);

/* For a stage that is loaded. */
bool needs_bands(const stage *set);

/* Saves each frame, one after another. Stops at the first error. */
tsr_status render_posters(stage *set, tsr_error *error);

#endif
