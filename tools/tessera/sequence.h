/* Draws and saves a frame for each camera or step, encoding some frames while the workers draw others. */
#ifndef TSR_TOOLS_SEQUENCE_H
#define TSR_TOOLS_SEQUENCE_H

#include "tools/tessera/stage.h"

/* Stops at the first error. */
tsr_status render_sequence(stage *set, tsr_error *error);

#endif
