/* Makes exhibits on a thread of its own, so that the camera stays in the hand while a step is read. */
#ifndef TSR_TOOLS_VIEWER_LOADER_H
#define TSR_TOOLS_VIEWER_LOADER_H

#include "tools/viewer/exhibit.h"

#include <pthread.h>
#include <stdatomic.h>

/* Starts as zeros but for the first three. */
typedef struct loader {
    curator *source;
    void (*on_done)(void *context); /* on the loader's thread */
    void *context;

    bool is_busy; /* from a start until its result has been collected */
    pthread_t thread;
    atomic_bool is_done; /* publishes the three results to loader_is_done's caller */
    exhibit_wish wish;
    tsr_status status;
    tsr_error error;
    exhibit made;
} loader;

/* Only while it is not busy. */
tsr_status loader_start(loader *self, const exhibit_wish *wish, tsr_error *error);

bool loader_is_done(loader *self);

/* Waits for a busy loader. On success, destroys the scene of `shown`, and puts the new exhibit there. */
tsr_status loader_collect(loader *self, exhibit *shown, tsr_error *error);

#endif
