/* The filter `log`: a line for each task, in the runtime's log. */
#include "raster/filters/filters.h"

static tsr_status before(void *context, tsr_task_info *task, tsr_error *error)
{
    (void)error;
    tsr_log(context, TSR_LOG_INFO, "frame %llu, thread %u: %ux%u pixels at %d,%d, data from %u to %u in 1000",
            (unsigned long long)task->frame_number, task->thread, task->width, task->height, task->rect[0],
            task->rect[1], (unsigned)lrint(1000 * task->range[0]), (unsigned)lrint(1000 * task->range[1]));
    return TSR_OK;
}

const tsr_filter_desc tsr_log_filter = {TSR_DESC(tsr_filter_desc), .name = "log", .before = before};
