/* The words that a front end shows. */
#include "tools/tessera/messages.h"
#include "tools/tessera/words.h"
#include "tools/viewer/insides.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define MESSAGE_MS 4000.0
#define ERROR_MS 10000.0

void name_viewer(controller *viewer)
{
    const settings *asked = viewer->asked;
    const char *slash = strrchr(asked->files[0], '/');
    snprintf(viewer->title, sizeof viewer->title, "%.300s%s - Tessera", slash ? slash + 1 : asked->files[0],
             asked->file_count > 1 ? phrase_of(" and %zu more", asked->file_count - 1).text : "");
}

void say(controller *viewer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(viewer->message, sizeof viewer->message, format, arguments);
    va_end(arguments);
    viewer->state.message_is_error = false, viewer->message_ends_ms = NAN, viewer->state.serial++;
}

/* The terminal keeps what the screen shows only for a while. */
bool report(controller *viewer, tsr_status status, const tsr_error *error)
{
    if (!status)
        return false;
    if (strcmp(viewer->message, error->message) != 0)
        print_warning("%s", error->message);
    say(viewer, "%s", error->message);
    return viewer->state.message_is_error = true;
}

double age_message(controller *viewer, double now_ms)
{
    if (isnan(viewer->message_ends_ms) && viewer->picture_count)
        viewer->message_ends_ms = now_ms + (viewer->state.message_is_error ? ERROR_MS : MESSAGE_MS);
    if (*viewer->message && now_ms >= viewer->message_ends_ms)
        say(viewer, "%s", "");
    return *viewer->message && !isnan(viewer->message_ends_ms) ? viewer->message_ends_ms - now_ms : INFINITY;
}

static phrase describe_step(const controller *viewer)
{
    const curator *source = &viewer->source;
    const size_t step = viewer->shown.wish.step;
    if (source->step_count < 2)
        return (phrase){""};
    const double time = source->series ? tsr_series_time(source->series, step) : (double)step;
    const bool is_reading = viewer->loading.is_busy && viewer->granted.step != step && !viewer->state.is_playing;
    return phrase_of("step %zu (0 to %zu)%s%s  ·  ", step, source->step_count - 1,
                     time == (double)step ? "" : phrase_of(", t = %.7g", time).text,
                     is_reading ? phrase_of(", reading %zu", viewer->granted.step).text : "");
}

static phrase describe_quality(const tsr_frame_stats *stats)
{
    if (!stats->samples)
        return phrase_of("drawing");
    return phrase_of("%.1f ms%s", stats->frame_ms,
                     stats->scale < 1     ? phrase_of(" at %.0f%% size", 100 * stats->scale).text
                     : stats->samples > 1 ? phrase_of(" with %u samples", stats->samples).text
                                          : "");
}

const viewer_state *controller_get_state(controller *viewer)
{
    viewer_state *state = &viewer->state;
    if (!state->has_ended && atomic_load(&viewer->must_end))
        state->has_ended = true, state->serial++;
    for (choice_kind kind = 0; kind < CHOICE_KINDS; kind++)
        state->choices[kind] = get_choice(viewer, kind);
    const viewer_choice *split = &state->choices[CHOICE_SPLIT];
    const room *place = &viewer->place;
    snprintf(viewer->status, sizeof viewer->status, "%s%s%s%s  ·  %s", describe_step(viewer).text,
             place->info.layout_count > 1 ? phrase_of("%s  ·  ", place->layouts[place->layout]).text : "",
             place->stereo ? phrase_of("%s  ·  ", place->stereos[place->stereo]).text : "",
             split->names[split->current], describe_quality(&viewer->stats).text);
    state->title = viewer->title, state->status = viewer->status, state->message = viewer->message;
    return state;
}
