/* The library's version, which the build passes in. */
#include <tessera/common.h>

const char *tsr_version(void)
{
    return TSR_VERSION_TEXT;
}
