/* What can be chosen from a list, or switched on and off. */
#include "tools/viewer/actions.h"
#include "tools/viewer/insides.h"

#include <string.h>

bool has_bar(const controller *viewer)
{
    return viewer->shows_bar && viewer->shown.has_bar && viewer->place.stereo != TSR_STEREO_SIDE_BY_SIDE;
}

viewer_choice get_choice(const controller *viewer, choice_kind kind)
{
    const curator *source = &viewer->source;
    const exhibit_wish *wish = &viewer->wish;
    const room *place = &viewer->place;
    const split_menu *splits = &place->splits[place->stereo != TSR_MONO];
    switch (kind) {
    case CHOICE_FIELD:
        return (viewer_choice){"Field", source->fields.count, wish->field, source->fields.labels};
    case CHOICE_COLORMAP:
        return (viewer_choice){"Colour map", viewer->shown.uses_colormap ? source->colormap_count : 0, wish->colormap,
                               source->colormaps};
    case CHOICE_STEP:
        return (viewer_choice){"Time step", source->step_count, wish->step, NULL};
    case CHOICE_SPLIT:
        return (viewer_choice){"Split", splits->count, splits->current, splits->names};
    case CHOICE_STEREO:
        return (viewer_choice){"Stereo", place->stereo_count, place->stereo, place->stereos};
    case CHOICE_LAYOUT:
        return (viewer_choice){"Layout", place->info.layout_count, place->layout, place->layouts};
    default:
        return (viewer_choice){.label = ""};
    }
}

void choose(controller *viewer, choice_kind kind, size_t index)
{
    const viewer_choice offer = get_choice(viewer, kind);
    if (index >= offer.count || index == offer.current)
        return;
    room *place = &viewer->place;
    size_t *const chosen[CHOICE_KINDS] = {
        [CHOICE_FIELD] = &viewer->wish.field, [CHOICE_COLORMAP] = &viewer->wish.colormap,
        [CHOICE_STEP] = &viewer->wish.step,   [CHOICE_SPLIT] = &place->splits[place->stereo != TSR_MONO].current,
        [CHOICE_STEREO] = &place->stereo,     [CHOICE_LAYOUT] = &place->layout,
    };
    *chosen[kind] = index;
    viewer->state.serial++;
    if (kind == CHOICE_LAYOUT)
        room_enter_layout(place);
    if (kind == CHOICE_LAYOUT || kind == CHOICE_STEREO)
        refit(viewer);
    else if (kind == CHOICE_SPLIT) /* the others change the picture once the loader is done */
        note_change(viewer);
}

static void step_through(controller *viewer, choice_kind kind, bool forwards)
{
    static const char *const why_not[CHOICE_KINDS] = {
        [CHOICE_FIELD] = "The data has no other field",
        [CHOICE_COLORMAP] = "Nothing is coloured through a colour map; f chooses a field",
        [CHOICE_STEP] = "The data has only one time step",
        [CHOICE_SPLIT] = "There is no other split",
        [CHOICE_STEREO] = "There is no other kind of stereo",
        [CHOICE_LAYOUT] = "There is no other layout; they come from --config",
    };
    const viewer_choice offer = get_choice(viewer, kind);
    if (offer.count < 2) {
        say(viewer, "%s", why_not[kind]);
        return;
    }
    const size_t index = (offer.current + (forwards ? 1 : offer.count - 1)) % offer.count;
    if (offer.names)
        say(viewer, "%s: %s", offer.label, offer.names[index]);
    else
        viewer->state.is_playing = false;
    choose(viewer, kind, index);
}

void next_choice(controller *viewer, int argument)
{
    step_through(viewer, (choice_kind)argument, true);
}

void previous_choice(controller *viewer, int argument)
{
    step_through(viewer, (choice_kind)argument, false);
}

void switch_play(controller *viewer, int argument)
{
    (void)argument;
    if (viewer->source.step_count < 2)
        step_through(viewer, CHOICE_STEP, true);
    else
        viewer->state.is_playing ^= true, viewer->step_due_ms = -INFINITY, viewer->state.serial++;
}

void switch_bar(controller *viewer, int argument)
{
    (void)argument;
    if (!viewer->shown.has_bar || viewer->place.stereo == TSR_STEREO_SIDE_BY_SIDE) {
        say(viewer, "There is no colour bar for this picture");
        return;
    }
    viewer->shows_bar ^= true;
    note_change(viewer);
}

void switch_edges(controller *viewer, int argument)
{
    (void)argument;
    if (viewer->shown.has_triangles)
        viewer->wish.edges ^= true;
    else
        say(viewer, "Edges are for triangles, and the data has none");
}

void switch_show_split(controller *viewer, int argument)
{
    (void)argument;
    viewer->state.shows_split ^= true;
    note_change(viewer);
}

void switch_chart(controller *viewer, int argument)
{
    (void)argument;
    viewer->shows_chart ^= true, viewer->state.threads = (thread_chart){0};
    note_change(viewer);
}

void switch_help(controller *viewer, int argument)
{
    (void)argument;
    viewer->state.shows_help ^= true, viewer->state.serial++;
}

/* With an argument, it first closes the help. A page ends its server only while it shows the question. */
void quit(controller *viewer, int argument)
{
    static const char question[] = "Press q again to end the server";
    if (argument && viewer->state.shows_help)
        switch_help(viewer, 0);
    else if (argument && viewer->asked->serve.given) /* a browser has too many other uses for Escape */
        say(viewer, "Press q twice to end the server");
    else if (viewer->asked->serve.given && strcmp(viewer->message, question) != 0)
        say(viewer, "%s", question);
    else
        controller_end(viewer);
}
