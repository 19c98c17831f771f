/* Calls into the application. */
#ifndef TSR_BASE_CALLBACK_H
#define TSR_BASE_CALLBACK_H

#include <tessera/common.h>

/* These two go around each call of one of the application's functions. The first readies a record for it. The second
 * passes on what it returned, and gives a failure one line that starts with `who`. */
tsr_error *tsr_callback_begin(tsr_error *error);
tsr_status tsr_callback_end(tsr_status status, const char *who, tsr_error *error);

/* Fails between the two, where waiting for the workers would be waiting for oneself. */
tsr_status tsr_refuse_in_callback(const char *action, tsr_error *error);

#endif
