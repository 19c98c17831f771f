/* The one way to fail: fill the caller's record, and return the status. */
#ifndef TSR_BASE_ERROR_H
#define TSR_BASE_ERROR_H

#include <stdarg.h>
#include <tessera/common.h>

/* `error` may be NULL. Control characters become '?', so that the message stays one line. */
void tsr_error_set(tsr_error *error, tsr_status status, const char *format, ...) __attribute__((format(printf, 3, 4)));
void tsr_error_set_list(tsr_error *error, tsr_status status, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

/* Puts "`subject`: " in front of a message that is already there. */
void tsr_error_prefix(tsr_error *error, const char *subject);

/* Fails with TSR_ERROR_ARGUMENT for a name, `length` bytes long, that is not in a table, and lists those that are. */
tsr_status tsr_fail_unknown(tsr_error *error, const char *kind, const char *name, size_t length,
                            const char *(*known)(size_t index));

/* The C locale's words for an errno value. */
const char *tsr_errno_text(int number);

/* A macro, so that static analysis sees which status comes back. */
#define tsr_fail(error, status, ...) (tsr_error_set(error, status, __VA_ARGS__), (tsr_status)(status))

/* For functions that have nothing to clean up. */
#define TSR_TRY(call)                                                                                                  \
    do {                                                                                                               \
        tsr_status tried = (call);                                                                                     \
        if (tried)                                                                                                     \
            return tried;                                                                                              \
    } while (0)

#define TSR_REQUIRE(pointer, error)                                                                                    \
    do {                                                                                                               \
        if (!(pointer))                                                                                                \
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: %s is NULL", __func__, #pointer);                          \
    } while (0)

#endif
