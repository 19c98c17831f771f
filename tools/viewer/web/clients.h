/* The table of connections. When it is crowded, a newcomer displaces the oldest that has not shown the token, so that
 * holding connections open locks nobody out. */
#ifndef TSR_TOOLS_VIEWER_WEB_CLIENTS_H
#define TSR_TOOLS_VIEWER_WEB_CLIENTS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    MOST_CLIENTS = 128,
    CLIENT_SLOTS = MOST_CLIENTS + 32, /* for those that have been dismissed, and are not closed yet */
    MOST_BODY_BYTES = 8192,
};

typedef struct client {
    struct MHD_Connection *connection; /* NULL: the slot is free */
    int socket;
    bool is_trusted, is_parked, is_dismissed;
    double since_ms; /* when it connected, or began its last request with the token */
    size_t body_bytes;
    char body[MOST_BODY_BYTES];
} client;

typedef struct client_table {
    client slots[CLIENT_SLOTS];
} client_table;

/* NULL if no slot is free. Whoever is displaced has its socket shut down, which makes libmicrohttpd close it. */
client *admit_client(client_table *table, struct MHD_Connection *connection, int socket, double now_ms);

#endif
