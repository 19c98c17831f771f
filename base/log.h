/* The one way to tell the application something that is no call's result. The library itself never prints. */
#ifndef TSR_BASE_LOG_H
#define TSR_BASE_LOG_H

#include <tessera/common.h>

typedef struct tsr_logger {
    tsr_log_callback *callback; /* NULL: nobody listens */
    void *context;
} tsr_logger;

/* The message becomes one line, as an error's does. */
void tsr_log(const tsr_logger *logger, tsr_log_level level, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
