/* libmicrohttpd in its external epoll mode. A parked request is a suspended connection. */
#include "tools/viewer/web/http.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/error.h"
#include "base/maths.h"
#include "base/number.h"
#include "tools/viewer/web/clients.h"
#include "tools/viewer/web/microhttpd.h"

#include <limits.h>
#include <poll.h>
#include <stdlib.h>

enum {
    HEAD_BYTES = 32 << 10, /* bounds the URL and the headers, among them the cookies of other servers on localhost */
    STRANGER_TIMEOUT_SECONDS = 5,
    TRUSTED_TIMEOUT_SECONDS = 60,
    OVERDUE_MS = 20000,
};

struct http {
    microhttpd mhd;
    struct MHD_Daemon *daemon;
    http_handlers handlers;
    token secret;
    uint16_t port;
    bool has_resumed; /* the daemon must then run before anything sleeps */
    client_table clients;
};

typedef struct exchange {
    http_request request; /* first, so that http_query finds the rest */
    const http *server;
    struct MHD_Connection *connection;
} exchange;

static const char *const usual_headers[][2] = {
    {"Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                                "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                                "require-trusted-types-for 'script'"},
    {"Referrer-Policy", "no-referrer"},
    {"Cache-Control", "no-store"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
};

static double now_ms(void)
{
    return tsr_ms(tsr_now_ns());
}

/* Takes `data`, which is from malloc. A `type` of NULL is plain text. */
static enum MHD_Result send_reply(const http *self, struct MHD_Connection *connection, http_status status,
                                  const char *type, char *data, size_t bytes)
{
    struct MHD_Response *response = self->mhd.create_response_from_buffer(bytes, data, MHD_RESPMEM_MUST_FREE);
    if (!response) {
        free(data);
        return MHD_NO;
    }
    bool good = self->mhd.add_response_header(response, "Content-Type", type ? type : "text/plain; charset=utf-8");
    for (size_t index = 0; good && index < TSR_COUNT(usual_headers); index++)
        good = self->mhd.add_response_header(response, usual_headers[index][0], usual_headers[index][1]);
    if (good && status == HTTP_REDIRECT) {
        char location[TOKEN_DIGITS + sizeof "//"];
        snprintf(location, sizeof location, "/%s/", self->secret.digits);
        good = self->mhd.add_response_header(response, "Location", location);
    }
    good = good && self->mhd.queue_response(connection, status, response);
    self->mhd.destroy_response(response);
    return good ? MHD_YES : MHD_NO;
}

/* Before the body has been read, so the connection is closed afterwards. */
static enum MHD_Result turn_away(const http *self, struct MHD_Connection *connection, http_status status,
                                 const char *reason)
{
    char *copy = strdup(reason);
    return copy ? send_reply(self, connection, status, NULL, copy, strlen(copy)) : MHD_NO;
}

static bool read_count(const char *text, int64_t least, int64_t most, int64_t *value)
{
    const char *end = text + strlen(text);
    return tsr_parse_int64(text, end, value) == end && *value >= least && *value <= most;
}

static enum MHD_Result judge_head(http *self, client *from, const char *path, const char *method)
{
    struct MHD_Connection *connection = from->connection;
    if (!is_loopback_host(self->mhd.lookup_connection_value(connection, MHD_HEADER_KIND, "Host")))
        return turn_away(self, connection, HTTP_FORBIDDEN, "The host must be 127.0.0.1 or localhost.\n");
    const char *rest = skip_token(&self->secret, path);
    if (!rest)
        return turn_away(self, connection, HTTP_FORBIDDEN, "Open the whole URL that tessera has printed.\n");
    if (!*rest)
        return turn_away(self, connection, HTTP_REDIRECT, "The URL ends with a slash.\n");
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0 && strcmp(method, "POST") != 0)
        return turn_away(self, connection, HTTP_WRONG_METHOD, "The method must be GET, HEAD or POST.\n");
    const char *length = self->mhd.lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Length");
    if (length && !read_count(length, 0, MOST_BODY_BYTES, &(int64_t){0}))
        return turn_away(self, connection, HTTP_BODY_TOO_LARGE, "The body is too large.\n");
    if (!from->is_trusted)
        self->mhd.set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, (unsigned)TRUSTED_TIMEOUT_SECONDS);
    from->is_trusted = true, from->since_ms = now_ms(), from->body_bytes = 0;
    return MHD_YES;
}

/* A body in chunks has no length to judge it by, and no reply can be sent in its midst. */
static enum MHD_Result gather_body(client *from, const char *data, size_t *bytes)
{
    if (*bytes > MOST_BODY_BYTES - from->body_bytes)
        return MHD_NO;
    memcpy(from->body + from->body_bytes, data, *bytes);
    from->body_bytes += *bytes;
    *bytes = 0;
    return MHD_YES;
}

static enum MHD_Result answer(http *self, client *from, const char *path, const char *method)
{
    char *data = NULL;
    size_t bytes = 0;
    exchange current = {{.name = path + TOKEN_DIGITS + strlen("//"),
                         .is_post = strcmp(method, "POST") == 0,
                         .is_overdue = now_ms() - from->since_ms >= OVERDUE_MS,
                         .body = from->body,
                         .body_bytes = from->body_bytes,
                         .reply = open_memstream(&data, &bytes)},
                        self,
                        from->connection};
    if (!current.request.reply)
        return MHD_NO;
    const http_status status = self->handlers.answer(self->handlers.context, &current.request);
    const bool failed = ferror(current.request.reply), whole = !fclose(current.request.reply) && !failed;
    if (whole && status != HTTP_LATER)
        return send_reply(self, from->connection, status, current.request.reply_type, data, bytes);
    free(data);
    if (!whole)
        return MHD_NO;
    from->is_parked = true, from->body_bytes = 0;
    self->mhd.suspend_connection(from->connection);
    return MHD_YES;
}

/* Called for the head, for each piece of the body, at its end, and again after each resumption. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *data, size_t *bytes,
                                  void **has_begun)
{
    (void)version;
    http *self = context;
    client *from = self->mhd.get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!from || from->is_dismissed)
        return MHD_NO;
    if (!*has_begun) {
        *has_begun = from;
        return judge_head(self, from, path, method);
    }
    if (!from->is_trusted || !skip_token(&self->secret, path)) /* should a refused request ever come again */
        return MHD_NO;
    return *bytes ? gather_body(from, data, bytes) : answer(self, from, path, method);
}

static void on_connection(void *context, struct MHD_Connection *connection, void **slot,
                          enum MHD_ConnectionNotificationCode event)
{
    http *self = context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        const int socket = self->mhd.get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        *slot = admit_client(&self->clients, connection, socket, now_ms());
    } else if (*slot) {
        ((client *)*slot)->connection = NULL;
    }
}

static tsr_status start(http *self, tsr_error *error)
{
    int listener = -1;
    TSR_TRY(load_microhttpd(&self->mhd, error));
    TSR_TRY(make_token(&self->secret, error));
    TSR_TRY(listen_on_loopback(&self->port, &listener, error));
    self->daemon = self->mhd.start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, self, MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, self, MHD_OPTION_CONNECTION_LIMIT, (unsigned)CLIENT_SLOTS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)HEAD_BYTES, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)STRANGER_TIMEOUT_SECONDS, MHD_OPTION_END);
    return self->daemon ? TSR_OK : tsr_fail(error, TSR_ERROR_SYSTEM, "libmicrohttpd cannot start");
}

tsr_status http_create(uint16_t port, const http_handlers *handlers, http **created, tsr_error *error)
{
    http *self = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    self->port = port, self->handlers = *handlers;
    const tsr_status status = start(self, error);
    if (status)
        http_destroy(self);
    else
        *created = self;
    return status;
}

void http_destroy(http *server)
{
    if (server && server->daemon) {
        http_retry_parked(server); /* none may be suspended when the daemon stops */
        server->mhd.stop_daemon(server->daemon);
    }
    tsr_free(server);
}

uint16_t http_port(const http *server)
{
    return server->port;
}

const token *http_token(const http *server)
{
    return &server->secret;
}

static void resume(http *self, client *parked)
{
    parked->is_parked = false;
    self->has_resumed = true;
    self->mhd.resume_connection(parked->connection);
}

void http_retry_parked(http *server)
{
    for (client *slot = server->clients.slots; slot < server->clients.slots + CLIENT_SLOTS; slot++)
        if (slot->is_parked)
            resume(server, slot);
}

bool http_has_parked(const http *server)
{
    for (const client *slot = server->clients.slots; slot < server->clients.slots + CLIENT_SLOTS; slot++)
        if (slot->is_parked)
            return true;
    return false;
}

/* libmicrohttpd neither watches a suspended connection nor times it out, so that is done here. */
void http_run(http *server, int wake_file, double wait_ms)
{
    enum { OWN_FILES = 2 };
    struct pollfd files[OWN_FILES + CLIENT_SLOTS] = {
        {wake_file, POLLIN, 0},
        {server->mhd.get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, POLLIN, 0}};
    client *parked[CLIENT_SLOTS];
    size_t count = 0;
    double limit_ms = server->has_resumed ? 0 : wait_ms < 0 ? INFINITY : wait_ms;
    for (client *slot = server->clients.slots; slot < server->clients.slots + CLIENT_SLOTS; slot++) {
        if (slot->is_parked) {
            files[OWN_FILES + count] = (struct pollfd){slot->socket, POLLRDHUP, 0};
            parked[count++] = slot;
            limit_ms = fmin(limit_ms, slot->since_ms + OVERDUE_MS - now_ms());
        }
    }
    MHD_UNSIGNED_LONG_LONG daemon_ms = 0;
    if (server->mhd.get_timeout(server->daemon, &daemon_ms))
        limit_ms = fmin(limit_ms, (double)daemon_ms);
    poll(files, OWN_FILES + count, limit_ms > INT_MAX ? -1 : (int)ceil(fmax(limit_ms, 0)));

    for (size_t index = 0; index < count; index++) {
        if (files[OWN_FILES + index].revents) {
            parked[index]->is_dismissed = true;
            server->handlers.on_hang_up(server->handlers.context);
        }
        if (parked[index]->is_dismissed || now_ms() - parked[index]->since_ms >= OVERDUE_MS)
            resume(server, parked[index]);
    }
    server->has_resumed = false;
    server->mhd.run(server->daemon);
}

bool http_query(const http_request *request, const char *key, int64_t least, int64_t most, int64_t *value)
{
    const exchange *current = (const exchange *)request;
    const char *text = current->server->mhd.lookup_connection_value(current->connection, MHD_GET_ARGUMENT_KIND, key);
    return text && read_count(text, least, most, value);
}
