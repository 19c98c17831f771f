/* Layouts and views, and with them the display. In Equalizer each canvas switches among its own layouts; here
 * one layout holds for all canvases that list it, and the others keep their first. */
#include "base/alloc.h"
#include "io/eqc/reading.h"

#include <stdio.h>

enum { OFF = TSR_MAX_LAYOUTS, AT_START, CHOICES }; /* beside the indices of the file's layouts */
enum { MOST_SPLITS = 65536 };

typedef struct canvas_layouts {
    bool lists[CHOICES];
    uint32_t first; /* AT_START if it lists none */
    bool has_places;
} canvas_layouts;

typedef struct builder {
    tsr_eqc_reading *reading;
    const tsr_eqc_entry *stereo_mode; /* the global one */
    const tsr_eqc_entry *layouts[CHOICES];
    canvas_layouts canvases[TSR_MAX_VIEWS];
    uint32_t choices[CHOICES], choice_count; /* the display's layouts */
    tsr_layout_desc descs[TSR_MAX_LAYOUTS];
    char names[TSR_MAX_LAYOUTS][TSR_EQC_NAME_BYTES];
    size_t split_count;
    tsr_observer_desc observers[TSR_MAX_OBSERVERS];
    tsr_segment_desc segments[TSR_MAX_SEGMENTS];
} builder;

/* What the views of one layout ask of frames. */
typedef struct wishes {
    bool has_stereo, has_anaglyph;
    double target_fps;
    uint32_t keeping_segments;
} wishes;

static uint32_t index_in(const tsr_eqc_entry *block, const tsr_eqc_entry *wanted)
{
    uint32_t index = 0;
    for (const tsr_eqc_entry *at = tsr_eqc_first(block, wanted->keyword->name); at != wanted; at = tsr_eqc_next(at))
        index++;
    return index;
}

static void offer(builder *self, uint32_t choice)
{
    for (uint32_t index = 0; index < self->choice_count; index++)
        if (self->choices[index] == choice)
            return;
    self->choices[self->choice_count++] = choice;
}

static void read_list(builder *self, const tsr_eqc_entry *canvas, canvas_layouts *list)
{
    const tsr_eqc_reading *reading = self->reading;
    list->first = AT_START;
    TSR_EQC_EACH (reference, canvas, "layout") {
        const tsr_eqc_entry *layout =
            tsr_eqc_says(reference, "off") ? NULL : tsr_eqc_referred(reading->config, reference);
        const uint32_t choice = layout ? index_in(reading->config, layout) : OFF;
        self->layouts[choice] = layout, list->lists[choice] = true;
        list->first = list->first == AT_START ? choice : list->first;
        offer(self, choice);
    }
}

/* The first of the display's layouts shows each canvas's first. */
static tsr_status read_lists(builder *self)
{
    tsr_eqc_reading *reading = self->reading;
    for (uint32_t canvas = 0; canvas < reading->canvas_count; canvas++)
        read_list(self, reading->canvases[canvas], &self->canvases[canvas]);
    bool starts_otherwise = !self->choice_count;
    for (const canvas_layouts *list = self->canvases; list < self->canvases + reading->canvas_count; list++)
        starts_otherwise |= list->lists[self->choices[0]] && list->first != self->choices[0];
    if (starts_otherwise) {
        memmove(self->choices + 1, self->choices, self->choice_count++ * sizeof *self->choices);
        self->choices[0] = AT_START;
    }
    if (self->choice_count > TSR_MAX_LAYOUTS)
        return tsr_eqc_fail(reading->error, TSR_ERROR_LIMIT, reading->config->line, "the limit for layouts is %d",
                            TSR_MAX_LAYOUTS);
    return TSR_OK;
}

static bool overlap(const double a[4], const double b[4])
{
    return fmin(a[0] + a[2], b[0] + b[2]) - fmax(a[0], b[0]) > 1e-6 &&
           fmin(a[1] + a[3], b[1] + b[3]) - fmax(a[1], b[1]) > 1e-6;
}

/* `at` goes once through the splits, which are sorted by segment. */
static const tsr_eqc_split *split_for(const tsr_eqc_reading *reading, size_t *at, uint32_t segment,
                                      const tsr_eqc_entry *view)
{
    for (; *at < reading->split_count && reading->splits[*at].first.segment <= segment; ++*at) {
        const tsr_eqc_destination *first = &reading->splits[*at].first;
        if (first->segment == segment && (first->view == view || !first->view))
            return &reading->splits[*at];
    }
    return NULL;
}

static const char *or_null(const char *text)
{
    return *text ? text : NULL;
}

/* Without quad buffers, Equalizer's automatic mode is anaglyph. */
static bool wants_anaglyph(const builder *self, const tsr_eqc_split *split)
{
    return !tsr_eqc_says(split && split->first.stereo_mode ? split->first.stereo_mode : self->stereo_mode,
                         "quad passive");
}

/* Gives the view its splits, and says whether it is in stereo. */
static tsr_status read_panes(builder *self, const tsr_eqc_entry *entry, tsr_view_desc *view, wishes *asked)
{
    tsr_eqc_reading *reading = self->reading;
    const tsr_eqc_entry *mode = tsr_eqc_find(entry, "mode");
    bool is_stereo = tsr_eqc_says(mode, "stereo"), has_anaglyph = false, draws_mono = false, draws_stereo = false;
    size_t capacity = 0, at = 0;
    for (uint32_t index = 0; index < reading->segment_count; index++) {
        tsr_eqc_segment *segment = &reading->segments[index];
        if (segment->desc.is_monitor || segment->desc.canvas != view->canvas ||
            !overlap(segment->desc.place, view->place))
            continue;
        const tsr_eqc_split *split = split_for(reading, &at, index, entry);
        const uint32_t eyes = (split && split->eyes & TSR_EQC_PAIR ? split->eyes : segment->eyes) & TSR_EQC_PAIR;
        segment->shown_eyes |= eyes ? 1U << eyes : 0;
        has_anaglyph |= eyes == TSR_EQC_PAIR && wants_anaglyph(self, split);
        draws_mono |= (split ? split->eyes : segment->eyes) & TSR_EQC_CYCLOP;
        if (!split)
            continue;
        draws_stereo |= (split->eyes & TSR_EQC_PAIR) != 0;
        asked->target_fps = fmax(asked->target_fps, split->target_fps);
        asked->keeping_segments += split->keeps_sources;
        if (!*split->mode && !*split->stereo_mode)
            continue;
        if (++self->split_count > MOST_SPLITS)
            return tsr_eqc_fail(reading->error, TSR_ERROR_LIMIT, split->first.compound->line,
                                "the limit for the splits of all views is %d", MOST_SPLITS);
        TSR_TRY(TSR_GROW(view->splits, capacity, view->split_count + 1, reading->error));
        ((tsr_split_desc *)view->splits)[view->split_count++] =
            (tsr_split_desc){TSR_DESC(tsr_split_desc),           .segment = index,
                             .mode = or_null(split->mode),       .stereo_mode = or_null(split->stereo_mode),
                             .balance = or_null(split->balance), .composite = split->composite};
    }
    is_stereo |= !mode && draws_stereo && !draws_mono; /* as files said it before views had modes */
    view->mono = !is_stereo;
    asked->has_stereo |= is_stereo, asked->has_anaglyph |= is_stereo && has_anaglyph;
    return TSR_OK;
}

/* Without an entry, it is all of its canvas. */
static tsr_status add_view(builder *self, tsr_layout_desc *layout, uint32_t canvas, const tsr_eqc_entry *entry,
                           wishes *asked)
{
    tsr_eqc_reading *reading = self->reading;
    if (layout->view_count == TSR_MAX_VIEWS)
        return tsr_eqc_fail(reading->error, TSR_ERROR_LIMIT, (entry ? entry : reading->canvases[canvas])->line,
                            "the limit for a layout's views on all canvases is %d", TSR_MAX_VIEWS);
    tsr_view_desc *view = (tsr_view_desc *)&layout->views[layout->view_count++];
    *view = (tsr_view_desc){TSR_DESC(tsr_view_desc), .canvas = canvas};
    if (tsr_eqc_name(entry).length) {
        char *name = tsr_alloc(TSR_EQC_NAME_BYTES, 1, reading->error);
        if (!(view->name = name))
            return TSR_ERROR_MEMORY;
        tsr_eqc_tidy_name(tsr_eqc_name(entry), 0, name);
    }
    TSR_TRY(tsr_eqc_read_place(reading, entry, view->place));
    const tsr_eqc_entry *frustum = tsr_eqc_frustum(entry), *reference = tsr_eqc_find(entry, "observer");
    bool on_head = false;
    if (frustum)
        TSR_TRY(tsr_eqc_read_wall(reading, frustum, &view->wall, &on_head));
    if (on_head)
        tsr_eqc_lacks(reading, "a view's wall of type HMD");
    self->canvases[canvas].has_places |= frustum || tsr_eqc_find(entry, "viewport");
    const tsr_eqc_entry *observer = reference ? tsr_eqc_referred(reading->config, reference) : NULL;
    view->observer = observer ? index_in(reading->config, observer) : 0;
    view->untracked = entry && !observer && tsr_eqc_first(reading->config, "observer");
    return read_panes(self, entry, view, asked);
}

static void name_layout(builder *self, uint32_t index)
{
    const uint32_t choice = self->choices[index];
    char number[16];
    snprintf(number, sizeof number, "%u", choice);
    tsr_word given = tsr_eqc_name(self->layouts[choice]);
    if (!given.length)
        given = tsr_word_of(choice == OFF ? "OFF" : choice == AT_START ? "default" : number);
    for (uint32_t ending = 1, other = 0; ending == 1 || other < index; ending++) {
        tsr_eqc_tidy_name(given, ending, self->names[index]);
        for (other = 0; other < index && strcmp(self->names[other], self->names[index]) != 0;)
            other++;
    }
}

static tsr_status read_layout(builder *self, uint32_t index)
{
    tsr_eqc_reading *reading = self->reading;
    tsr_view_desc *views = tsr_alloc(TSR_MAX_VIEWS, sizeof *views, reading->error);
    if (!views)
        return TSR_ERROR_MEMORY;
    tsr_layout_desc *layout = &self->descs[index];
    name_layout(self, index);
    *layout = (tsr_layout_desc){TSR_DESC(tsr_layout_desc), .name = self->names[index], .views = views};
    wishes asked = {0};
    for (uint32_t canvas = 0; canvas < reading->canvas_count; canvas++) {
        const canvas_layouts *list = &self->canvases[canvas];
        const uint32_t choice = list->lists[self->choices[index]] ? self->choices[index] : list->first;
        if (choice == AT_START)
            TSR_TRY(add_view(self, layout, canvas, NULL, &asked));
        TSR_EQC_EACH (view, self->layouts[choice], "view")
            TSR_TRY(add_view(self, layout, canvas, view, &asked));
    }
    /* In a layout without stereo, that is left to the frame. */
    for (size_t view = 0; view < layout->view_count; view++)
        views[view].mono &= asked.has_stereo;
    reading->result->layouts[index] = (tsr_config_info){.stereo = asked.has_anaglyph ? TSR_STEREO_ANAGLYPH
                                                                  : asked.has_stereo ? TSR_STEREO_SEPARATE
                                                                                     : TSR_MONO,
                                                        .target_fps = asked.target_fps,
                                                        .equal_shares = asked.keeping_segments > 1};
    return TSR_OK;
}

/* Where nothing on a canvas has a viewport, the segments' walls say how they lie. */
static void finish_segments(builder *self)
{
    tsr_eqc_reading *reading = self->reading;
    for (const tsr_eqc_segment *segment = reading->segments; segment < reading->segments + reading->segment_count;
         segment++)
        self->canvases[segment->desc.canvas].has_places |= tsr_eqc_find(segment->entry, "viewport") != NULL;
    for (size_t index = 0; index < reading->segment_count; index++) {
        tsr_segment_desc *desc = memcpy(&self->segments[index], &reading->segments[index].desc, sizeof *desc);
        const uint32_t shown = reading->segments[index].shown_eyes;
        desc->eye = shown == 1U << TSR_EQC_LEFT    ? TSR_EYE_LEFT
                    : shown == 1U << TSR_EQC_RIGHT ? TSR_EYE_RIGHT
                                                   : TSR_EYE_BOTH;
        if (shown & (shown - 1))
            tsr_eqc_lacks(reading, "a segment's eye that depends on the view");
        if (!self->canvases[desc->canvas].has_places)
            memset(desc->place, 0, sizeof desc->place);
    }
}

static tsr_status build(builder *self)
{
    tsr_eqc_reading *reading = self->reading;
    TSR_TRY(read_lists(self));
    for (uint32_t index = 0; index < self->choice_count; index++)
        TSR_TRY(read_layout(self, index));
    reading->result->layout_count = self->choice_count;
    finish_segments(self);
    size_t observer_count = 0;
    const tsr_eqc_entry *observer = tsr_eqc_first(reading->config, "observer");
    do
        TSR_TRY(tsr_eqc_read_observer(reading, observer, &self->observers[observer_count++]));
    while ((observer = tsr_eqc_next(observer)));
    const tsr_display_desc desc = {TSR_DESC(tsr_display_desc), self->segments,  reading->segment_count, self->descs,
                                   self->choice_count,         self->observers, observer_count};
    return tsr_eqc_blame(reading, reading->config,
                         tsr_display_create(&desc, &reading->result->display, reading->error));
}

tsr_status tsr_eqc_make_display(tsr_eqc_reading *reading)
{
    builder *self = tsr_alloc(1, sizeof *self, reading->error);
    if (!self)
        return TSR_ERROR_MEMORY;
    self->reading = reading, self->stereo_mode = tsr_eqc_attribute(reading, NULL, "stereo_mode");
    const tsr_status status = build(self);
    for (const tsr_layout_desc *layout = self->descs; layout < self->descs + TSR_MAX_LAYOUTS; layout++) {
        for (size_t view = 0; view < layout->view_count; view++)
            tsr_free((void *)layout->views[view].name), tsr_free((void *)layout->views[view].splits);
        tsr_free((void *)layout->views);
    }
    tsr_free(self);
    return status;
}
