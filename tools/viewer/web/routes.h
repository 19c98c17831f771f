/* What the page may ask for, below /TOKEN/:
 *
 *     GET  (nothing), or a file's name      the embedded page
 *     GET  constants                        JSON
 *     POST input                            events, as inputs.h has them; the reply is their number
 *     GET  news?picture=N&state=N&shrink=N  waits for a picture or a state with another serial than these. The reply is
 *                                           a line of JSON, a line with the state or null, and any new picture's JPEG.
 *     POST news?...                         input, and then that; if the view has changed, older news is passed over
 *     GET  strip?picture=N&row=N&rows=N     rows of that picture as a PNG, while it is the newest
 *     GET  still                            the view as a PNG of full quality, with its alpha
 *     GET  camera                           a line for --cameras
 *
 * Nothing is pushed, so nothing queues up on a slow link. */
#ifndef TSR_TOOLS_VIEWER_WEB_ROUTES_H
#define TSR_TOOLS_VIEWER_WEB_ROUTES_H

#include "tools/viewer/controller.h"
#include "tools/viewer/web/http.h"

/* All pages share one view. */
typedef struct session {
    controller *viewer;
    const viewer_picture *picture; /* the newest; NULL at first */
    char *state;                   /* as JSON; from malloc */
    uint64_t state_serial;         /* grows only when that text changes, which the controller's own need not mean */
    uint64_t controller_serial;
    uint64_t input_count;
    double last_asked_ms; /* when a page last asked for news */
} session;

/* Whether the session's state has changed. */
bool update_state(session *self);

/* The context of both is a session. */
http_status answer_request(void *context, http_request *request);
void release_held_input(void *context);

#endif
