/* The table of built-in renderers. */
#include "raster/renderer.h"

#include "base/error.h"

#include <string.h>
#include <tessera/runtime.h>

/* The best first. */
static const tsr_renderer *const renderers[] = {&tsr_cpu_renderer};

const char *tsr_backend_name(size_t index)
{
    return index < TSR_COUNT(renderers) ? renderers[index]->name : NULL;
}

tsr_status tsr_renderer_choose(const char *name, const tsr_renderer **renderer, tsr_error *error)
{
    for (size_t i = 0; i < TSR_COUNT(renderers); i++) {
        *renderer = renderers[i];
        if (!name || strcmp(name, "auto") == 0 || strcmp(name, renderers[i]->name) == 0)
            return TSR_OK;
    }
    return tsr_fail_unknown(error, "back end", name, strlen(name), tsr_backend_name);
}
