/* Stands in for the server in a build without libmicrohttpd's headers. */
#include "base/error.h"
#include "tools/viewer/web/server.h"

tsr_status serve_viewer(const settings *asked, tsr_error *error)
{
    (void)asked;
    return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                    "--serve needs libmicrohttpd, and this tessera was built without it; install libmicrohttpd-dev "
                    "and build again");
}
