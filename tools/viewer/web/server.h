/* The viewer in a browser. */
#ifndef TSR_TOOLS_VIEWER_WEB_SERVER_H
#define TSR_TOOLS_VIEWER_WEB_SERVER_H

#include "tools/tessera/settings.h"

/* Takes the port, loads the FILEs, prints the URL, and serves until SIGINT or SIGTERM. */
tsr_status serve_viewer(const settings *asked, tsr_error *error);

#endif
