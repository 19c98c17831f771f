/* The controller's tables and state, as JSON. */
#include "tools/viewer/web/report.h"

#include "tools/tessera/json.h"

static void report_help(json *writer)
{
    json_begin_array(writer, "help");
    for (size_t index = 0; viewer_key_help(index); index++) {
        const key_help *row = viewer_key_help(index);
        json_begin_object(writer, NULL);
        json_string(writer, "topic", row->topic);
        json_string(writer, "keys", row->keys);
        json_string(writer, "help", row->help);
        json_end_object(writer);
    }
    json_end_array(writer);
}

static void report_phases(json *writer)
{
    json_begin_array(writer, "phases");
    for (size_t phase = 0; viewer_phase_name(phase); phase++) {
        const tsr_color color = viewer_phase_color(phase);
        char text[sizeof "#rrggbb"];
        snprintf(text, sizeof text, "#%02x%02x%02x", color.red, color.green, color.blue);
        json_begin_object(writer, NULL);
        json_string(writer, "name", viewer_phase_name(phase));
        json_string(writer, "color", text);
        json_end_object(writer);
    }
    json_end_array(writer);
}

void report_constants(FILE *stream)
{
    json writer = {.stream = stream};
    json_begin_line(&writer, NULL);
    json_count(&writer, "least_side", VIEWER_LEAST_SIDE);
    json_count(&writer, "most_side", VIEWER_MOST_SIDE);
    json_begin_array(&writer, "keys");
    for (size_t index = 0; viewer_key_name(index); index++)
        json_string(&writer, NULL, viewer_key_name(index));
    json_end_array(&writer);
    report_help(&writer);
    report_phases(&writer);
    json_end_object(&writer);
}

static void report_menu(json *writer, const viewer_choice *menu)
{
    json_begin_object(writer, NULL);
    json_string(writer, "label", menu->label);
    json_count(writer, "count", menu->count);
    json_count(writer, "current", menu->current);
    if (menu->names) {
        json_begin_array(writer, "names");
        for (size_t index = 0; index < menu->count; index++)
            json_string(writer, NULL, menu->names[index]);
        json_end_array(writer);
    }
    json_end_object(writer);
}

/* A span is its row, its phase, and when it began and ended. */
static void report_threads(json *writer, const thread_chart *chart)
{
    json_begin_object(writer, "threads");
    json_count(writer, "rows", chart->row_count);
    json_measurement(writer, "length_ms", chart->length_ms);
    json_begin_array(writer, "spans");
    for (size_t index = 0; index < chart->span_count; index++) {
        const thread_span *span = &chart->spans[index];
        json_begin_array(writer, NULL);
        json_count(writer, NULL, span->row);
        json_count(writer, NULL, span->phase);
        json_measurement(writer, NULL, span->begin_ms);
        json_measurement(writer, NULL, span->end_ms);
        json_end_array(writer);
    }
    json_end_array(writer);
    json_end_object(writer);
}

void report_state(FILE *stream, const viewer_state *state)
{
    json writer = {.stream = stream};
    json_begin_line(&writer, NULL);
    json_string(&writer, "title", state->title);
    json_string(&writer, "status", state->status);
    json_string(&writer, "message", state->message);
    json_bool(&writer, "message_is_error", state->message_is_error);
    json_bool(&writer, "is_playing", state->is_playing);
    json_bool(&writer, "shows_split", state->shows_split);
    json_bool(&writer, "shows_help", state->shows_help);
    json_begin_array(&writer, "menus");
    for (size_t kind = 0; kind < CHOICE_KINDS; kind++)
        report_menu(&writer, &state->choices[kind]);
    json_end_array(&writer);
    if (state->threads.row_count)
        report_threads(&writer, &state->threads);
    json_end_object(&writer);
}

void report_news(FILE *stream, const viewer_picture *picture, uint64_t state_serial)
{
    json writer = {.stream = stream};
    json_begin_line(&writer, NULL);
    json_count(&writer, "state_serial", state_serial);
    if (picture) {
        json_begin_object(&writer, "picture");
        json_count(&writer, "serial", picture->serial);
        json_count(&writer, "input", picture->input_number);
        json_count(&writer, "width", picture->screens->width);
        json_count(&writer, "height", picture->screens->height);
        json_bool(&writer, "is_final", picture->is_final);
        json_end_object(&writer);
    }
    json_end_object(&writer);
}
