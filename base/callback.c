/* Knows, for each thread, whether it is inside one of the application's functions. */
#include "base/callback.h"

#include "base/error.h"

static _Thread_local unsigned callback_depth;

tsr_status tsr_refuse_in_callback(const char *action, tsr_error *error)
{
    return callback_depth ? tsr_fail(error, TSR_ERROR_ARGUMENT, "a callback must not %s", action) : TSR_OK;
}

tsr_error *tsr_callback_begin(tsr_error *error)
{
    callback_depth++;
    error->message[0] = 0;
    return error;
}

tsr_status tsr_callback_end(tsr_status status, const char *who, tsr_error *error)
{
    callback_depth--;
    if (!status)
        return TSR_OK;
    const tsr_error theirs = *error;
    return tsr_fail(error, status, "%s failed%s%.900s", who, theirs.message[0] ? ": " : "", theirs.message);
}
