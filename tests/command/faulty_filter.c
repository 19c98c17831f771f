/* A plug-in that misbehaves before its first task, on the thread that draws it, as the environment's FAULT says:
 *   stall    sleeps for a second
 *   opengl   makes a wrong OpenGL call
 *   tell     fails, with the value of LP_NUM_THREADS as its message */
#include <tessera/tessera.h>

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *variable(const char *name)
{
    const char *value = getenv(name); // NOLINT(concurrency-mt-unsafe)
    return value ? value : "unset";
}

static tsr_status misbehave(void *context, tsr_task_info *task, tsr_error *error)
{
    (void)context, (void)task;
    static atomic_bool done;
    if (atomic_exchange(&done, true))
        return TSR_OK;
    if (strcmp(variable("FAULT"), "stall") == 0)
        usleep(999999);
    if (strcmp(variable("FAULT"), "opengl") == 0)
        ((void (*)(unsigned))tsr_opengl_find("glEnable"))(0);
    if (strcmp(variable("FAULT"), "tell") != 0)
        return TSR_OK;
    snprintf(error->message, sizeof error->message, "LP_NUM_THREADS is %s.", variable("LP_NUM_THREADS"));
    return error->status = TSR_ERROR_SYSTEM;
}

const tsr_filter_desc *tessera_filter(void)
{
    static const tsr_filter_desc desc = {TSR_DESC(tsr_filter_desc), .name = "faulty", .before = misbehave};
    return &desc;
}
