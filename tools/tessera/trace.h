/* --trace: events are kept in memory during the run, and written after it. */
#ifndef TSR_TOOLS_TRACE_H
#define TSR_TOOLS_TRACE_H

#include "tools/tessera/stage.h"

/* Gives NULL if no trace was asked for, and on all ranks but the root. The caller destroys it, after a failure too. */
tsr_status trace_create(const stage *set, trace **made, tsr_error *error);

/* All of these accept a NULL trace. One thread at a time. */
tsr_status trace_add_frame(trace *log, tsr_frame *frame, size_t number, tsr_error *error);
tsr_status trace_write(trace *log, tsr_error *error);
void trace_destroy(trace *log);

#endif
