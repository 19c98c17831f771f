/* Who may talk to the server. Other users of the machine can reach its port, and so can any site that the owner's
 * browser has open. */
#ifndef TSR_TOOLS_VIEWER_WEB_GUARD_H
#define TSR_TOOLS_VIEWER_WEB_GUARD_H

#include <tessera/common.h>

enum { TOKEN_DIGITS = 32 }; /* hexadecimal, so 128 bits */

typedef struct token {
    char digits[TOKEN_DIGITS + 1];
} token;

tsr_status make_token(token *made, tsr_error *error);

/* What follows "/TOKEN" in a URL's path, or NULL if it starts otherwise. The time taken tells nothing of the token. */
const char *skip_token(const token *secret, const char *path);

/* Whether a Host header, which may be NULL, names loopback. A site that points its own name at 127.0.0.1 fails this.
 * Any port will do, since a tunnel may change it. */
bool is_loopback_host(const char *host);

/* A socket that listens on 127.0.0.1. A `port` of 0 becomes a free one. */
tsr_status listen_on_loopback(uint16_t *port, int *listener, tsr_error *error);

#endif
