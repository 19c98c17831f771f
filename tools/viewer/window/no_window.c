/* Stands in for the window in a build that found no SDL2. */
#include "base/error.h"
#include "tools/viewer/window/window.h"

tsr_status run_window(const settings *asked, tsr_error *error)
{
    (void)asked;
    return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                    "this build has no window: add --serve for a browser, or install SDL2's headers (Debian's "
                    "libsdl2-dev) and build Tessera again");
}
