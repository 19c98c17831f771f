/* dlopen, and the functions' addresses. */
#include "tools/viewer/web/microhttpd.h"

#include "base/error.h"

#include <dlfcn.h>

tsr_status load_microhttpd(microhttpd *library, tsr_error *error)
{
    void *handle = dlopen("libmicrohttpd.so.12", RTLD_NOW | RTLD_LOCAL);
    bool found = handle != NULL;
#define X(name) found = found && (library->name = (__typeof__(library->name))dlsym(handle, "MHD_" #name));
    MICROHTTPD_FUNCTIONS(X)
#undef X
    return found ? TSR_OK
                 : tsr_fail(error, TSR_ERROR_UNSUPPORTED, "--serve needs libmicrohttpd (Debian's libmicrohttpd12): %s",
                            dlerror());
}
