/* A thread for each wish: it costs far less than the frame that follows. */
#include "tools/viewer/loader.h"

#include "base/error.h"

static void *load(void *context)
{
    loader *self = context;
    self->status = curator_make(self->source, &self->wish, &self->made, &self->error);
    atomic_store(&self->is_done, true);
    self->on_done(self->context);
    return NULL;
}

tsr_status loader_start(loader *self, const exhibit_wish *wish, tsr_error *error)
{
    self->wish = *wish;
    atomic_store(&self->is_done, false);
    const int code = pthread_create(&self->thread, NULL, load, self);
    self->is_busy = !code;
    return code ? tsr_fail(error, TSR_ERROR_SYSTEM, "cannot start a thread: %s", tsr_errno_text(code)) : TSR_OK;
}

bool loader_is_done(loader *self)
{
    return self->is_busy && atomic_load(&self->is_done);
}

tsr_status loader_collect(loader *self, exhibit *shown, tsr_error *error)
{
    pthread_join(self->thread, NULL);
    self->is_busy = false;
    if (self->status)
        return tsr_fail(error, self->status, "%s", self->error.message);
    tsr_scene_destroy(shown->scene);
    *shown = self->made;
    return TSR_OK;
}
