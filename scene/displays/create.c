/* Checks and copies the description of a display. */
#include "base/alloc.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/displays/display.h"
#include "scene/view.h"

#include <stdio.h>
#include <string.h>

#define USUAL_EYE_METRES 0.063
#define RIGIDITY 0.02 /* by which a tracker's matrix may stray from a rotation */

enum { MOST_NAME_BYTES = 63 };

tsr_status tsr_display_blame(tsr_status status, const char *what, size_t index, tsr_error *error)
{
    if (!status)
        return TSR_OK;
    char subject[48];
    snprintf(subject, sizeof subject, "%s %zu", what, index);
    tsr_error_prefix(error, subject);
    return status;
}

static tsr_status check_count(const char *what, const void *array, size_t count, size_t most, tsr_error *error)
{
    if (count > most)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for %s is %zu", what, most);
    return count && !array ? tsr_fail(error, TSR_ERROR_ARGUMENT, "there is a count of %s, but no array", what) : TSR_OK;
}

static tsr_status copy_text(const char **ours, const char *text, tsr_error *error)
{
    if (!text)
        return TSR_OK;
    char *copy = tsr_alloc(strlen(text) + 1, 1, error);
    *ours = copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
    return copy ? TSR_OK : TSR_ERROR_MEMORY;
}

static tsr_status copy_name(const char **ours, const char *name, size_t index, tsr_error *error)
{
    char number[24];
    snprintf(number, sizeof number, "%zu", index);
    if (name && (!*name || strlen(name) > MOST_NAME_BYTES))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a name has from 1 to %d bytes", MOST_NAME_BYTES);
    return copy_text(ours, name ? name : number, error);
}

static tsr_status check_unlike(const char *name, const char *other, tsr_error *error)
{
    return strcmp(name, other) != 0 ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "the name '%s' is taken", name);
}

tsr_status tsr_model_unit_check(double unit, tsr_error *error)
{
    return unit >= 0 && isfinite(unit)
               ? TSR_OK
               : tsr_fail(error, TSR_ERROR_ARGUMENT, "the model unit must be finite, and 0 or more; not %g", unit);
}

static bool is_rigid(const double head[12])
{
    const tsr_vec3 x = tsr_vec3_of(head), y = tsr_vec3_of(head + 4), z = tsr_vec3_of(head + 8);
    return fabs(tsr_length(x) - 1) < RIGIDITY && fabs(tsr_length(y) - 1) < RIGIDITY && fabs(tsr_dot(x, y)) < RIGIDITY &&
           tsr_length(tsr_subtract(tsr_cross(x, y), z)) < 2 * RIGIDITY && isfinite(head[3] + head[7] + head[11]);
}

tsr_status tsr_observer_read(tsr_observer_desc *ours, const tsr_observer_desc *theirs, tsr_error *error)
{
    TSR_TRY(TSR_DESC_READ(tsr_observer_desc, ours, theirs, error));
    if (tsr_are_zeros(ours->head, 12))
        ours->head[0] = ours->head[5] = ours->head[10] = 1;
    if (tsr_are_zeros(ours->left_eye, 3) && tsr_are_zeros(ours->right_eye, 3))
        ours->left_eye[0] = -USUAL_EYE_METRES / 2, ours->right_eye[0] = USUAL_EYE_METRES / 2;
    const char *fault = !is_rigid(ours->head) ? "the head's matrix may only turn and move it, and must be finite"
                        : !isfinite(tsr_length(tsr_vec3_of(ours->left_eye)) + tsr_length(tsr_vec3_of(ours->right_eye)))
                            ? "the eyes must be finite"
                        : !(ours->focus_distance >= 0 && isfinite(ours->focus_distance))
                            ? "the focus distance must be finite, and 0 or more"
                            : NULL;
    return fault ? tsr_fail(error, TSR_ERROR_ARGUMENT, "%s", fault) : TSR_OK;
}

static tsr_status read_segment(tsr_display *display, size_t index, const void *theirs, tsr_error *error)
{
    tsr_segment *segment = &display->segments[index];
    tsr_segment_desc desc;
    TSR_TRY(TSR_DESC_READ(tsr_segment_desc, &desc, theirs, error));
    segment->desc = desc, segment->desc.name = NULL;
    TSR_TRY(copy_name(&segment->desc.name, desc.name, index, error));
    for (const tsr_segment *earlier = display->segments; earlier < segment; earlier++)
        TSR_TRY(check_unlike(segment->desc.name, earlier->desc.name, error));
    TSR_TRY(tsr_picture_check_size(desc.width, desc.height, error));
    if (desc.canvas >= TSR_MAX_VIEWS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "the limit for canvases is %d", TSR_MAX_VIEWS);
    display->info.canvas_count = TSR_MAX(display->info.canvas_count, desc.canvas + 1);
    if ((unsigned)desc.eye > TSR_EYE_RIGHT)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_eye", (int)desc.eye);
    if (desc.is_monitor)
        return tsr_wall_is_given(&desc.wall) || !tsr_are_zeros(desc.place, 4) || desc.on_head
                   ? tsr_fail(error, TSR_ERROR_ARGUMENT, "a monitor has no wall or place, and is on no head")
                   : TSR_OK;
    if (!tsr_are_zeros(desc.place, 4))
        TSR_TRY(tsr_place_check(desc.place, error));
    return tsr_screen_init(&segment->screen, &desc.wall, error);
}

static tsr_status read_split(const tsr_display *display, tsr_split_desc *splits, size_t index, const void *theirs,
                             tsr_error *error)
{
    tsr_split_desc desc, *split = &splits[index];
    TSR_TRY(TSR_DESC_READ(tsr_split_desc, &desc, theirs, error));
    TSR_TRY(tsr_display_check_index("segment", desc.segment, display->info.segment_count, error));
    for (const tsr_split_desc *earlier = splits; earlier < split; earlier++)
        if (earlier->segment == desc.segment)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "segment %u has a split already", desc.segment);
    *split = (tsr_split_desc){TSR_DESC(tsr_split_desc), .segment = desc.segment};
    TSR_TRY(copy_text(&split->mode, desc.mode, error));
    TSR_TRY(copy_text(&split->stereo_mode, desc.stereo_mode, error));
    TSR_TRY(copy_text(&split->balance, desc.balance, error));
    return copy_text(&split->composite, desc.composite, error);
}

static tsr_status read_view(const tsr_display *display, tsr_view_desc *view, const void *theirs, tsr_error *error)
{
    tsr_view_desc desc;
    TSR_TRY(TSR_DESC_READ(tsr_view_desc, &desc, theirs, error));
    *view = desc, view->name = NULL, view->splits = NULL, view->split_count = 0;
    if (tsr_are_zeros(desc.place, 4))
        tsr_place_store(TSR_WHOLE_PLACE, view->place);
    TSR_TRY(tsr_place_check(view->place, error));
    if (tsr_wall_is_given(&desc.wall))
        TSR_TRY(tsr_screen_init(&(tsr_screen){0}, &desc.wall, error));
    TSR_TRY(tsr_display_check_index("canvas", desc.canvas, display->info.canvas_count, error));
    TSR_TRY(tsr_display_check_index("observer", desc.observer, display->info.observer_count, error));
    TSR_TRY(tsr_model_unit_check(desc.model_unit, error));
    TSR_TRY(check_count("splits", desc.splits, desc.split_count, TSR_MAX_SEGMENTS, error));
    TSR_TRY(copy_text(&view->name, desc.name, error));
    tsr_split_desc *splits = desc.split_count ? tsr_alloc(desc.split_count, sizeof *splits, error) : NULL;
    if (desc.split_count && !splits)
        return TSR_ERROR_MEMORY;
    view->splits = splits, view->split_count = desc.split_count;
    for (size_t i = 0; i < desc.split_count; i++)
        TSR_TRY(
            tsr_display_blame(read_split(display, splits, i, tsr_desc_at(desc.splits, i), error), "split", i, error));
    return TSR_OK;
}

/* Without a desc, it has a view of each canvas. */
static tsr_status read_layout(tsr_display *display, size_t index, const tsr_layout_desc *theirs, tsr_error *error)
{
    tsr_layout_desc desc = {.view_count = display->info.canvas_count}, *layout = &display->layouts[index];
    if (theirs) {
        TSR_TRY(TSR_DESC_READ(tsr_layout_desc, &desc, theirs, error));
        TSR_TRY(check_count("views", desc.views, desc.view_count, TSR_MAX_VIEWS, error));
    }
    TSR_TRY(copy_name(&layout->name, desc.name, index, error));
    for (const tsr_layout_desc *earlier = display->layouts; earlier < layout; earlier++)
        TSR_TRY(check_unlike(layout->name, earlier->name, error));
    tsr_view_desc *views = tsr_alloc(desc.view_count + 1, sizeof *views, error);
    if (!views)
        return TSR_ERROR_MEMORY;
    layout->struct_size = sizeof *layout, layout->views = views, layout->view_count = desc.view_count;
    for (uint32_t i = 0; i < desc.view_count; i++) {
        const tsr_view_desc usual = {TSR_DESC(tsr_view_desc), .canvas = i};
        TSR_TRY(tsr_display_blame(read_view(display, &views[i], theirs ? tsr_desc_at(desc.views, i) : &usual, error),
                                  "view", i, error));
    }
    return TSR_OK;
}

static tsr_status read_display(tsr_display *display, const tsr_display_desc *desc, tsr_error *error)
{
    TSR_TRY(check_count("segments", desc->segments, desc->segment_count, TSR_MAX_SEGMENTS, error));
    TSR_TRY(check_count("layouts", desc->layouts, desc->layout_count, TSR_MAX_LAYOUTS, error));
    TSR_TRY(check_count("observers", desc->observers, desc->observer_count, TSR_MAX_OBSERVERS, error));
    if (!desc->segment_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the display has no segments");
    const tsr_display_info info = {TSR_DESC(tsr_display_info), .segment_count = (uint32_t)desc->segment_count,
                                   .layout_count = (uint32_t)TSR_MAX(desc->layout_count, 1),
                                   .observer_count = (uint32_t)TSR_MAX(desc->observer_count, 1)};
    if (!(display->segments = tsr_alloc(info.segment_count, sizeof *display->segments, error)) ||
        !(display->layouts = tsr_alloc(info.layout_count, sizeof *display->layouts, error)) ||
        !(display->observers = tsr_alloc(info.observer_count, sizeof *display->observers, error)))
        return TSR_ERROR_MEMORY;
    display->info = info;
    for (size_t i = 0; i < info.segment_count; i++)
        TSR_TRY(
            tsr_display_blame(read_segment(display, i, tsr_desc_at(desc->segments, i), error), "segment", i, error));
    for (size_t i = 0; i < info.observer_count; i++) {
        const tsr_observer_desc usual = {TSR_DESC(tsr_observer_desc)};
        const tsr_observer_desc *theirs = desc->observer_count ? tsr_desc_at(desc->observers, i) : &usual;
        TSR_TRY(tsr_display_blame(tsr_observer_read(&display->observers[i], theirs, error), "observer", i, error));
    }
    for (size_t i = 0; i < info.layout_count; i++)
        TSR_TRY(
            tsr_display_blame(read_layout(display, i, desc->layout_count ? tsr_desc_at(desc->layouts, i) : NULL, error),
                              "layout", i, error));
    return tsr_display_place_segments(display, error);
}

tsr_status tsr_display_create(const tsr_display_desc *desc, tsr_display **display, tsr_error *error)
{
    TSR_REQUIRE(display, error);
    *display = NULL;
    tsr_display_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_display_desc, &ours, desc, error));
    tsr_display *made = tsr_alloc(1, sizeof *made, error);
    if (!made)
        return TSR_ERROR_MEMORY;
    atomic_init(&made->references, 1);
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = read_display(made, &ours, error);
    tsr_fp_mode_leave(&hosts);
    if (status)
        tsr_display_release(made);
    *display = status ? NULL : made;
    return status;
}

static void free_view(const tsr_view_desc *view)
{
    for (size_t i = 0; i < view->split_count; i++) {
        const tsr_split_desc *split = &view->splits[i];
        tsr_free((void *)split->mode), tsr_free((void *)split->stereo_mode);
        tsr_free((void *)split->balance), tsr_free((void *)split->composite);
    }
    tsr_free((void *)view->splits), tsr_free((void *)view->name);
}

void tsr_display_release(tsr_display *display)
{
    if (!display || atomic_fetch_sub(&display->references, 1) > 1)
        return;
    for (uint32_t i = 0; i < display->info.segment_count; i++)
        tsr_free((void *)display->segments[i].desc.name);
    for (uint32_t i = 0; i < display->info.layout_count; i++) {
        const tsr_layout_desc *layout = &display->layouts[i];
        for (size_t view = 0; view < layout->view_count; view++)
            free_view(&layout->views[view]);
        tsr_free((void *)layout->views), tsr_free((void *)layout->name);
    }
    tsr_free(display->segments), tsr_free(display->canvases), tsr_free(display->layouts), tsr_free(display->observers);
    tsr_free(display);
}
