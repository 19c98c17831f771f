/* The viewer in a window. */
#ifndef TSR_TOOLS_VIEWER_WINDOW_WINDOW_H
#define TSR_TOOLS_VIEWER_WINDOW_WINDOW_H

#include "tools/tessera/settings.h"

/* Finds a display, loads the FILEs, and runs until the user ends it. */
tsr_status run_window(const settings *asked, tsr_error *error);

#endif
