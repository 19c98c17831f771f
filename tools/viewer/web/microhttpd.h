/* libmicrohttpd, loaded at run time: it brings GnuTLS along, which no other command should wait for or need. */
#ifndef TSR_TOOLS_VIEWER_WEB_MICROHTTPD_H
#define TSR_TOOLS_VIEWER_WEB_MICROHTTPD_H

#include <microhttpd.h>
#include <tessera/common.h>

#define MICROHTTPD_FUNCTIONS(X)                                                                                        \
    X(add_response_header)                                                                                             \
    X(create_response_from_buffer)                                                                                     \
    X(destroy_response)                                                                                                \
    X(get_connection_info)                                                                                             \
    X(get_daemon_info)                                                                                                 \
    X(get_timeout)                                                                                                     \
    X(lookup_connection_value)                                                                                         \
    X(queue_response)                                                                                                  \
    X(resume_connection)                                                                                               \
    X(run)                                                                                                             \
    X(set_connection_option)                                                                                           \
    X(start_daemon)                                                                                                    \
    X(stop_daemon)                                                                                                     \
    X(suspend_connection)

typedef struct microhttpd {
#define X(name) __typeof__(MHD_##name) *name; // NOLINT(bugprone-macro-parentheses)
    MICROHTTPD_FUNCTIONS(X)
#undef X
} microhttpd;

/* It stays loaded. */
tsr_status load_microhttpd(microhttpd *library, tsr_error *error);

#endif
