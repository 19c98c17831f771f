/* Messages for the application's log. */
#include "base/log.h"

#include "base/error.h"

void tsr_log(const tsr_logger *logger, tsr_log_level level, const char *format, ...)
{
    if (!logger->callback)
        return;
    tsr_error line;
    va_list arguments;
    va_start(arguments, format);
    tsr_error_set_list(&line, TSR_OK, format, arguments);
    va_end(arguments);
    logger->callback(logger->context, level, line.message);
}
