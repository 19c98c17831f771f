/* The answers to the page's requests. */
#include "tools/viewer/web/routes.h"

#include "base/maths.h"
#include "tools/viewer/web/inputs.h"
#include "tools/viewer/web/page.h"
#include "tools/viewer/web/pictures.h"
#include "tools/viewer/web/report.h"

#include <inttypes.h>
#include <string.h>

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

static http_status take_input(session *self, http_request *request)
{
    tsr_error error;
    if (apply_inputs(self->viewer, request->body, request->body_bytes, self->input_count + 1, &error))
        return refuse(request, HTTP_BAD_REQUEST, error.message);
    self->input_count += request->body_bytes > 0;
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
    const viewer_state *state = controller_get_state(self->viewer);
    const bool new_picture = self->picture && self->picture->serial != (uint64_t)had_picture;
    const bool new_state = state->serial != (uint64_t)had_state;
    if (!new_picture && !new_state && !request->is_overdue)
        return HTTP_LATER;
    request->reply_type = "application/octet-stream";
    report_news(request->reply, new_picture ? self->picture : NULL, new_state ? state : NULL);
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
    static const struct {
        const char *name;
        bool is_post;
        http_status (*answer)(session *self, http_request *request);
    } routes[] = {
        {"constants", false, give_constants}, {"input", true, take_input},  {"news", false, give_news},
        {"strip", false, give_strip},         {"still", false, give_still}, {"camera", false, give_camera},
    };
    for (size_t index = 0; index < TSR_COUNT(routes); index++)
        if (strcmp(request->name, routes[index].name) == 0 && request->is_post == routes[index].is_post)
            return routes[index].answer(context, request);
    return request->is_post ? refuse(request, HTTP_WRONG_METHOD, "only input is posted") : give_page_file(request);
}

void release_held_input(void *context)
{
    const session *self = context;
    controller_input(self->viewer, &(viewer_input){.kind = INPUT_LEAVE});
}
