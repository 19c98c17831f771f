/* dlopen, and a short-lived thread. */
#include "raster/gl/library.h"

#include "base/error.h"

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

bool tsr_load_symbols(const char *library, bool may_load, const tsr_symbol *symbols, size_t count, void *table)
{
    void *handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL | (may_load ? RTLD_NODELETE : RTLD_NOLOAD));
    if (!handle)
        return false;
    size_t found = 0;
    for (void *address; found < count && (address = dlsym(handle, symbols[found].name)); found++)
        memcpy((char *)table + symbols[found].offset, &address, sizeof address);
    dlclose(handle);
    return found == count;
}

typedef struct listing {
    tsr_lister *list;
    tsr_adapter *adapters;
    uint32_t *count;
    tsr_error *error;
    tsr_status status;
} listing;

static void *run_listing(void *argument)
{
    listing *self = argument;
    self->status = self->list(self->adapters, self->count, self->error);
    return NULL;
}

tsr_status tsr_list_aside(tsr_lister *list, tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    listing job = {list, adapters, count, error, TSR_OK};
    *count = 0;
    /* The host's signals are for its own threads, but its crash handler should still run. */
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV), sigdelset(&blocked, SIGBUS), sigdelset(&blocked, SIGSYS);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    pthread_t thread;
    const int failure = pthread_create(&thread, NULL, run_listing, &job);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (failure)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot start a thread: %s", tsr_errno_text(failure));
    pthread_join(thread, NULL);
    return job.status;
}
