/* A guarded HTTP server on loopback that runs on its caller's thread. Only a whole request, of bounded size, with the
 * token and a proper Host, reaches the handler. */
#ifndef TSR_TOOLS_VIEWER_WEB_HTTP_H
#define TSR_TOOLS_VIEWER_WEB_HTTP_H

#include "tools/viewer/web/guard.h"

#include <stdio.h>

typedef struct http http;

typedef enum http_status {
    HTTP_LATER = 0, /* parks the request, which comes again without its body after http_retry_parked, or when overdue */
    HTTP_OK = 200,
    HTTP_REDIRECT = 307,
    HTTP_BAD_REQUEST = 400,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_WRONG_METHOD = 405,
    HTTP_GONE = 410,
    HTTP_BODY_TOO_LARGE = 413,
    HTTP_FAILED = 500,
} http_status;

typedef struct http_request {
    const char *name; /* what follows "/TOKEN/" in the path */
    bool is_post;     /* else it is a GET */
    bool is_overdue;  /* it has been parked for so long that the client needs a sign of life */
    const char *body;
    size_t body_bytes;
    FILE *reply;            /* for the handler to write to */
    const char *reply_type; /* for the handler to set, unless it is plain text */
} http_request;

typedef struct http_handlers {
    http_status (*answer)(void *context, http_request *request);
    void (*on_hang_up)(void *context); /* the client of a parked request has gone */
    void *context;
} http_handlers;

/* Takes the port, or with 0 a free one. Clients wait until http_run is called. */
tsr_status http_create(uint16_t port, const http_handlers *handlers, http **created, tsr_error *error);

/* Accepts NULL. */
void http_destroy(http *server);

uint16_t http_port(const http *server);
const token *http_token(const http *server);

/* Sleeps until a client needs attention or `wake_file` can be read, but no longer than `wait_ms`, which may be
 * TSR_FOREVER. Then calls the handlers. */
void http_run(http *server, int wake_file, double wait_ms);

/* Has the next http_run, without sleeping, give all parked requests to the handler again. */
void http_retry_parked(http *server);

bool http_has_parked(const http *server);

/* Reads a whole number from the URL's query. False if it is missing, or not from `least` to `most`. */
bool http_query(const http_request *request, const char *key, int64_t least, int64_t most, int64_t *value);

#endif
