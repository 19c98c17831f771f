/* The page's input as text, an event a line. Each value follows one space, and a key is the rest of its line.
 *
 *     press X Y BUTTON SHIFT CONTROL     wheel X Y NOTCHES     down SHIFT KEY     size WIDTH HEIGHT     leave
 *     move X Y                           centre X Y            up KEY             choose MENU INDEX     release
 *     refresh
 */
#ifndef TSR_TOOLS_VIEWER_WEB_INPUTS_H
#define TSR_TOOLS_VIEWER_WEB_INPUTS_H

#include "tools/viewer/controller.h"

/* Gives the controller all of the events, each with `number`; or none, if a line is wrong. */
tsr_status apply_inputs(controller *viewer, const char *text, size_t bytes, uint64_t number, tsr_error *error);

#endif
