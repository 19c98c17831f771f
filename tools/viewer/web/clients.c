/* Who has to go when too many connections are open. */
#include "tools/viewer/web/clients.h"

#include <sys/socket.h>

static bool goes_before(const client *one, const client *other)
{
    return one->is_trusted != other->is_trusted ? other->is_trusted : one->since_ms < other->since_ms;
}

client *admit_client(client_table *table, struct MHD_Connection *connection, int socket, double now_ms)
{
    client *vacant = NULL, *first_to_go = NULL;
    size_t count = 0;
    for (client *slot = table->slots; slot < table->slots + CLIENT_SLOTS; slot++) {
        if (!slot->connection) {
            vacant = vacant ? vacant : slot;
        } else if (!slot->is_dismissed) {
            count++;
            first_to_go = !first_to_go || goes_before(slot, first_to_go) ? slot : first_to_go;
        }
    }
    if (count >= MOST_CLIENTS) {
        first_to_go->is_dismissed = true;
        shutdown(first_to_go->socket, SHUT_RDWR);
    }
    if (vacant)
        *vacant = (client){.connection = connection, .socket = socket, .since_ms = now_ms};
    return vacant;
}
