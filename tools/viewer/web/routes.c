/* The answers to the page's requests. */
#include "tools/viewer/web/routes.h"

#include "base/maths.h"
#include "tools/viewer/web/inputs.h"
#include "tools/viewer/web/page.h"
#include "tools/viewer/web/pictures.h"
#include "tools/viewer/web/report.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Short of memory, it keeps the old text, and tries again next time. */
bool update_state(session *self)
{
    const viewer_state *state = controller_get_state(self->viewer);
    char *text = NULL;
    size_t bytes = 0;
    FILE *stream = self->state && state->serial == self->controller_serial ? NULL : open_memstream(&text, &bytes);
    if (!stream)
        return false;
    report_state(stream, state);
    const bool failed = ferror(stream), is_whole = !fclose(stream) && !failed && text;
    const bool is_new = is_whole && (!self->state || strcmp(text, self->state) != 0);
    if (is_whole)
        self->controller_serial = state->serial;
    free(is_new ? self->state : text);
    if (is_new)
        self->state = text, self->state_serial++;
    return is_new;
}

/* In place of whatever has been written. */
static http_status refuse(http_request *request, http_status status, const char *reason)
{
    fseek(request->reply, 0, SEEK_SET);
    fprintf(request->reply, "%s\n", reason);
    request->reply_type = NULL;
    return status;
}

static http_status give_constants(session *self, http_request *request)
{
    (void)self;
    request->reply_type = "application/json";
    report_constants(request->reply);
    return HTTP_OK;
}

static http_status give_input_count(session *self, http_request *request)
{
    fprintf(request->reply, "%" PRIu64 "\n", self->input_count);
    return HTTP_OK;
}

static http_status give_news(session *self, http_request *request)
{
    int64_t had_picture, had_state, shrink;
    if (!http_query(request, "picture", 0, INT64_MAX, &had_picture) ||
        !http_query(request, "state", 0, INT64_MAX, &had_state) ||
        !http_query(request, "shrink", 1, MOST_SHRINK, &shrink))
        return refuse(request, HTTP_BAD_REQUEST, "picture, state or shrink is missing, or out of range");
    self->last_asked_ms = viewer_clock_ms();
    const bool new_picture = self->picture && self->picture->serial != (uint64_t)had_picture;
    const bool new_state = self->state && self->state_serial != (uint64_t)had_state;
    /* With the older picture for a reply, the page would stay a picture behind for the rest of a drag. */
    const bool brings_change = request->body_bytes && controller_owes_picture(self->viewer);
    if (brings_change || (!new_picture && !new_state && !request->is_overdue))
        return HTTP_LATER;
    request->reply_type = "application/octet-stream";
    report_news(request->reply, new_picture ? self->picture : NULL, self->state_serial);
    fputs(new_state ? self->state : "null\n", request->reply);
    tsr_error error;
    if (new_picture && write_jpeg(request->reply, self->picture->screens, (uint32_t)shrink, &error))
        return refuse(request, HTTP_FAILED, error.message);
    return HTTP_OK;
}

static http_status give_strip(session *self, http_request *request)
{
    int64_t serial, row, rows;
    if (!http_query(request, "picture", 1, INT64_MAX, &serial))
        return refuse(request, HTTP_BAD_REQUEST, "picture is missing, or out of range");
    if (!self->picture || self->picture->serial != (uint64_t)serial)
        return refuse(request, HTTP_GONE, "that picture is not the newest");
    const tsr_picture *screen = self->picture->screens;
    if (!http_query(request, "row", 0, screen->height, &row) ||
        !http_query(request, "rows", 1, screen->height - row, &rows))
        return refuse(request, HTTP_BAD_REQUEST, "row or rows is missing, or outside the picture");
    request->reply_type = "image/png";
    tsr_error error;
    return write_png(request->reply, screen, (uint32_t)row, (uint32_t)rows, false, &error)
               ? refuse(request, HTTP_FAILED, error.message)
               : HTTP_OK;
}

static tsr_status write_still(void *stream, const tsr_picture *screen, tsr_error *error)
{
    return write_png(stream, screen, 0, screen->height, true, error);
}

static http_status give_still(session *self, http_request *request)
{
    request->reply_type = "image/png";
    tsr_error error;
    return controller_draw_still(self->viewer, write_still, request->reply, &error)
               ? refuse(request, HTTP_FAILED, error.message)
               : HTTP_OK;
}

static http_status give_camera(session *self, http_request *request)
{
    char line[CAMERA_LINE_BYTES];
    controller_camera_line(self->viewer, line);
    fputs(line, request->reply);
    return HTTP_OK;
}

static http_status give_page_file(http_request *request)
{
    const char *name = *request->name ? request->name : "index.html";
    for (const page_file *file = page_files; file->name; file++) {
        if (strcmp(name, file->name) == 0) {
            request->reply_type = file->type;
            fwrite(file->data, 1, file->bytes, request->reply);
            return HTTP_OK;
        }
    }
    return refuse(request, HTTP_NOT_FOUND, "there is no such thing here");
}

http_status answer_request(void *context, http_request *request)
{
    static const struct route {
        const char *name;
        http_status (*answer)(session *self, http_request *request);
        bool takes_input;
    } routes[] = {
        {"constants", give_constants, false}, {"input", give_input_count, true}, {"news", give_news, true},
        {"strip", give_strip, false},         {"still", give_still, false},      {"camera", give_camera, false},
    };
    session *self = context;
    const struct route *found = NULL;
    for (size_t index = 0; index < TSR_COUNT(routes); index++)
        found = strcmp(request->name, routes[index].name) == 0 ? &routes[index] : found;
    if (request->is_post && !(found && found->takes_input))
        return refuse(request, HTTP_WRONG_METHOD, "only input is posted");
    if (request->is_post && request->body_bytes) {
        tsr_error error;
        if (apply_inputs(self->viewer, request->body, request->body_bytes, self->input_count + 1, &error))
            return refuse(request, HTTP_BAD_REQUEST, error.message);
        self->input_count++;
    }
    return found ? found->answer(self, request) : give_page_file(request);
}

void release_held_input(void *context)
{
    const session *self = context;
    controller_input(self->viewer, &(viewer_input){.kind = INPUT_LEAVE});
}
