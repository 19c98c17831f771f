/* Loads a driver's library, and looks at it without touching the application's thread. */
#ifndef TSR_RASTER_GL_LIBRARY_H
#define TSR_RASTER_GL_LIBRARY_H

#include "raster/driver.h"

typedef struct tsr_symbol {
    const char *name;
    size_t offset; /* of its pointer, in a table of functions */
} tsr_symbol;

/* Fills a table from a library, which then stays for good: drivers leave threads behind. False if the library or a
 * symbol is missing, or if the library is not loaded yet and `may_load` is false. */
bool tsr_load_symbols(const char *library, bool may_load, const tsr_symbol *symbols, size_t count, void *table);

typedef tsr_status tsr_lister(tsr_adapter *adapters, uint32_t *count, tsr_error *error);

/* Runs `list` on a thread of its own, so that the caller's current context stays, whatever its kind. The threads that
 * a software driver starts for its first context get the caller's CPUs, rather than a pinned draw thread's. */
tsr_status tsr_list_aside(tsr_lister *list, tsr_adapter *adapters, uint32_t *count, tsr_error *error);

#endif
