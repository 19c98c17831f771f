/* The token, the Host header and the address to listen on. */
#include "tools/viewer/web/guard.h"

#include "base/error.h"
#include "base/maths.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

enum { MOST_PORT_DIGITS = 5 };

tsr_status make_token(token *made, tsr_error *error)
{
    uint8_t bytes[TOKEN_DIGITS / 2];
    if (getrandom(bytes, sizeof bytes, 0) != (ssize_t)sizeof bytes)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot make a random token: %s", tsr_errno_text(errno));
    for (size_t index = 0; index < sizeof bytes; index++)
        snprintf(made->digits + 2 * index, 3, "%02x", bytes[index]);
    return TSR_OK;
}

const char *skip_token(const token *secret, const char *path)
{
    if (path[0] != '/' || strcspn(path + 1, "/") != TOKEN_DIGITS)
        return NULL;
    volatile int differences = 0; /* so that the compiler cannot stop at the first */
    for (size_t index = 0; index < TOKEN_DIGITS; index++)
        differences |= path[1 + index] ^ secret->digits[index];
    return differences ? NULL : path + 1 + TOKEN_DIGITS;
}

static bool is_port_or_nothing(const char *text)
{
    const size_t digits = text[0] == ':' ? strspn(text + 1, "0123456789") : 0;
    return !text[0] || (digits && digits <= MOST_PORT_DIGITS && !text[1 + digits]);
}

bool is_loopback_host(const char *host)
{
    static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};
    for (size_t index = 0; host && index < TSR_COUNT(names); index++)
        if (strncasecmp(host, names[index], strlen(names[index])) == 0)
            return is_port_or_nothing(host + strlen(names[index]));
    return false;
}

tsr_status listen_on_loopback(uint16_t *port, int *listener, tsr_error *error)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(*port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t address_bytes = sizeof address;
    const int file = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* SO_REUSEADDR lets a new server follow one that has just ended. Two can still not listen at once. */
    if (file >= 0 && !setsockopt(file, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) &&
        !bind(file, (struct sockaddr *)&address, sizeof address) && !listen(file, SOMAXCONN) &&
        !getsockname(file, (struct sockaddr *)&address, &address_bytes)) {
        *port = ntohs(address.sin_port), *listener = file;
        return TSR_OK;
    }
    const int number = errno;
    if (file >= 0)
        close(file);
    if (number == EADDRINUSE && *port)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "port %u is in use; give another, or --serve alone for a free one",
                        *port);
    return tsr_fail(error, TSR_ERROR_SYSTEM, "cannot listen on 127.0.0.1:%u: %s", *port, tsr_errno_text(number));
}
