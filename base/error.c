/* Error records. */
#include "base/error.h"

#include <stdio.h>
#include <string.h>

void tsr_error_set_list(tsr_error *error, tsr_status status, const char *format, va_list arguments)
{
    if (!error)
        return;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    error->status = status;
    for (char *at = error->message; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7f)
            *at = '?';
}

void tsr_error_set(tsr_error *error, tsr_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    tsr_error_set_list(error, status, format, arguments);
    va_end(arguments);
}

void tsr_error_prefix(tsr_error *error, const char *subject)
{
    if (!error)
        return;
    /* A long path loses its beginning, so that the file's name and the cause both fit. */
    const size_t length = strlen(subject), most = sizeof error->message / 2;
    const tsr_error cause = *error;
    if (length > most)
        tsr_error_set(error, cause.status, "...%s: %s", subject + length - most, cause.message);
    else
        tsr_error_set(error, cause.status, "%s: %s", subject, cause.message);
}

tsr_status tsr_fail_unknown(tsr_error *error, const char *kind, const char *name, size_t length,
                            const char *(*known)(size_t index))
{
    char list[256] = "";
    for (size_t i = 0; known(i); i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", i ? ", " : "", known(i));
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "unknown %s '%.*s'; choose from %s", kind,
                    length < 64 ? (int)length : 64, name, list);
}

const char *tsr_errno_text(int number)
{
#if defined(__GLIBC__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 232
    const char *text = strerrordesc_np(number);
    return text ? text : "unknown error";
#else
    return strerror(number);
#endif
}
