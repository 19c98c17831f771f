/* What an application may ask of a runtime, or add to it, between frames. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/pipeline.h"

#include <errno.h>
#include <sys/eventfd.h>

tsr_status tsr_runtime_get_info(const tsr_runtime *runtime, tsr_runtime_info *info, tsr_error *error)
{
    TSR_REQUIRE(runtime, error);
    const tsr_runtime_info ours = {.threads = runtime->worker_count,
                                   .groups = runtime->layout->group_count - runtime->device_count,
                                   .backend = runtime->device_count ? runtime->devices[0]->chosen.driver->name : "cpu",
                                   .isa = tsr_isa_name(runtime->isa),
                                   .devices = runtime->device_count};
    return TSR_DESC_WRITE(tsr_runtime_info, &ours, info, error);
}

static tsr_status lock(tsr_runtime *runtime, tsr_error *error)
{
    TSR_TRY(tsr_team_of(runtime, &(tsr_team *){NULL}, error));
    pthread_mutex_lock(&runtime->submitting);
    return TSR_OK;
}

static tsr_status unlock(tsr_runtime *runtime, tsr_status status)
{
    pthread_mutex_unlock(&runtime->submitting);
    return status;
}

tsr_status tsr_runtime_get_descriptor(tsr_runtime *runtime, int *descriptor, tsr_error *error)
{
    TSR_REQUIRE(descriptor, error);
    TSR_TRY(lock(runtime, error));
    if (runtime->descriptor < 0)
        runtime->descriptor = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    *descriptor = runtime->descriptor;
    return unlock(runtime, *descriptor < 0 ? tsr_fail(error, TSR_ERROR_SYSTEM, "cannot make a descriptor: %s",
                                                      tsr_errno_text(errno))
                                           : TSR_OK);
}

tsr_status tsr_runtime_add_filter(tsr_runtime *runtime, const tsr_filter_desc *desc, tsr_error *error)
{
    TSR_TRY(lock(runtime, error));
    return unlock(runtime, tsr_filter_registry_add(&runtime->filters, desc, error));
}

tsr_status tsr_runtime_check_filters(tsr_runtime *runtime, const char *filters, tsr_error *error)
{
    TSR_TRY(lock(runtime, error));
    return unlock(runtime, tsr_filter_chain_parse(&runtime->filters, filters, &(tsr_filter_chain){0}, error));
}
