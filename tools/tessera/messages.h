/* Lines for stderr, the command's own and the library's. Any thread may write one. */
#ifndef TSR_TOOLS_MESSAGES_H
#define TSR_TOOLS_MESSAGES_H

#include <tessera/tessera.h>

const char *program_name(bool in_job);

/* Makes this process a rank of tessera-mpi. Call it before any line is written. */
void speak_as_rank(uint32_t rank);

/* The library's lines are about one runtime, so every rank writes its own. */
tsr_log_callback print_log_line;

/* Only the root writes these two. */
void print_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
void print_failure(const tsr_error *error);

/* Fails if an error has been logged. Runtimes should be gone by then, since stopping a device is validated too. */
tsr_status check_log(tsr_error *error);

/* Whether the library has warned, as it does when it gives up a device. */
bool driver_may_be_stuck(void);

#endif
