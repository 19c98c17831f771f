/* A plug-in that misbehaves once, on the thread that draws or reads a task, as the environment's FAULT says:
 *   stall    sleeps for a second
 *   opengl   makes a wrong OpenGL call
 *   meet     holds the reading of the first frame and the drawing of the second until both have begun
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

/* Gives up after ten seconds, so that the test fails and does not hang. */
static void meet(const tsr_task_info *task, uint64_t frame_number)
{
    static atomic_int arrivals; /* publishes nothing else */
    if (strcmp(variable("FAULT"), "meet") != 0 || task->frame_number != frame_number)
        return;
    atomic_fetch_add(&arrivals, 1);
    for (int waited_ms = 0; waited_ms < 10000 && atomic_load(&arrivals) < 2; waited_ms++)
        usleep(1000);
}

static tsr_status hold_reading(void *context, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)context, (void)layer, (void)error;
    meet(task, 0);
    return TSR_OK;
}

static tsr_status misbehave(void *context, tsr_task_info *task, tsr_error *error)
{
    (void)context;
    meet(task, 1);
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
    static const tsr_filter_desc desc = {TSR_DESC(tsr_filter_desc), .name = "faulty", .before = misbehave,
                                         .after = hold_reading};
    return &desc;
}
