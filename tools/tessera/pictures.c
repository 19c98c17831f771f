/* Lists a frame's pictures, names their files, and saves them. */
#include "tools/tessera/pictures.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static bool is_taken(const picture_list *list, const char *suffix)
{
    for (size_t index = 0; index < list->count; index++)
        if (strcmp(list->items[index].suffix, suffix) == 0)
            return true;
    return false;
}

/* A segment's name comes from a file, and must not lead into another folder. */
static void add_picture(picture_list *list, listed_picture added, const char *name)
{
    static const char *const eyes[] = {[TSR_EYE_BOTH] = "", [TSR_EYE_LEFT] = "-left", [TSR_EYE_RIGHT] = "-right"};
    phrase tag = phrase_of("%s%s", name ? "-" : "", name ? name : "");
    for (char *at = tag.text; *at; at++)
        if (*at == '/' || iscntrl((unsigned char)*at))
            *at = '_';
    snprintf(added.suffix, sizeof added.suffix, "%.64s%s", tag.text, eyes[added.eye]);
    for (uint32_t copy = 2; is_taken(list, added.suffix); copy++)
        snprintf(added.suffix, sizeof added.suffix, "%.64s-%u%s", tag.text, copy, eyes[added.eye]);
    list->items[list->count++] = added;
}

static tsr_status add_segment(stage *set, uint32_t index, bool is_named, tsr_error *error)
{
    tsr_segment_desc segment = {TSR_DESC(tsr_segment_desc), .width = set->asked->size.width,
                                .height = set->asked->size.height};
    if (set->showing.display)
        TSR_TRY(tsr_display_get_segment(set->showing.display, index, &segment, error));
    const bool has_two_eyes = set->stereo && segment.eye == TSR_EYE_BOTH;
    const bool has_two_pictures = has_two_eyes && set->stereo == TSR_STEREO_SEPARATE;
    listed_picture added = {.segment = index, .size = {.width = segment.width, .height = segment.height}};
    for (int eye = 0; eye <= has_two_pictures; eye++) {
        added.eye = !has_two_pictures ? TSR_EYE_BOTH : eye ? TSR_EYE_RIGHT : TSR_EYE_LEFT;
        add_picture(&set->pictures, added, is_named ? segment.name : NULL);
    }
    set->pictures.pixels += (size_t)segment.width * segment.height * (has_two_eyes ? 2 : 1);
    return TSR_OK;
}

tsr_status list_pictures(stage *set, size_t frame_count, tsr_error *error)
{
    picture_list *list = &set->pictures;
    tsr_display_info info = {TSR_DESC(tsr_display_info), .segment_count = 1};
    if (saves_pictures(set))
        TSR_TRY(check_outputs(set->asked, frame_count, error));
    if (set->showing.display)
        TSR_TRY(tsr_display_get_info(set->showing.display, &info, error));
    if (!(list->items = tsr_alloc(2 * (size_t)info.segment_count, sizeof *list->items, error)))
        return TSR_ERROR_MEMORY;
    for (uint32_t segment = 0; segment < info.segment_count; segment++)
        TSR_TRY(add_segment(set, segment, info.segment_count > 1, error));
    if (list->count > 1 && writes_film(set->asked))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "-o: a film holds one picture a frame, and these frames have %zu; %s", list->count,
                        info.segment_count > 1 ? "write numbered pictures, such as frame%04d.png"
                                               : "try --stereo side-by-side");
    for (size_t index = 0; index < list->count; index++)
        if (saves_segment(set, list->items[index].segment))
            TSR_TRY(check_picture_outputs(set->asked, list->items[index].suffix, error));
    return TSR_OK;
}

static void copy_columns(tsr_color *to, size_t to_stride, const tsr_color *from, size_t from_stride, size_t columns,
                         size_t rows)
{
    for (size_t row = 0; row < rows; row++)
        memcpy(to + row * to_stride, from + row * from_stride, columns * sizeof *to);
}

/* Each half gets the bar in the same place, so that it lies in the screen's plane. */
static tsr_status draw_bar_in_halves(const tsr_color_bar_desc *bar, tsr_color *colors, uint32_t width, tsr_error *error)
{
    const uint32_t columns = bar->picture_width, rows = bar->picture_height;
    tsr_color *half = tsr_alloc((size_t)columns * rows, sizeof *half, error);
    tsr_status status = half ? TSR_OK : TSR_ERROR_MEMORY;
    for (size_t eye = 0; eye < 2 && !status; eye++) {
        copy_columns(half, columns, colors + eye * (width - columns), width, columns, rows);
        status = tsr_color_bar_draw(bar, half, 0, rows, error);
        copy_columns(colors + eye * (width - columns), width, half, columns, columns, rows);
    }
    tsr_free(half);
    return status;
}

/* Gives the picture colours of its own, which the caller frees. A monitor is widened, so that the bar hides nothing. */
static tsr_status add_bar(const stage *set, tsr_picture *picture, tsr_color **colors, tsr_error *error)
{
    tsr_color_bar_desc bar = set->style.bar;
    const uint32_t width = picture->width + (set->showing.display ? set->style.bar_columns : 0);
    const size_t pixels = (size_t)width * picture->height;
    if (!(*colors = tsr_alloc(pixels, sizeof **colors, error)))
        return TSR_ERROR_MEMORY;
    for (size_t at = 0; at < pixels && width > picture->width; at++)
        (*colors)[at] = bar.background;
    copy_columns(*colors, width, picture->color, picture->width, picture->width, picture->height);
    picture->color = *colors, picture->width = width;
    if (set->showing.display)
        bar.picture_width = width;
    return bar.picture_width < width ? draw_bar_in_halves(&bar, *colors, width, error)
                                     : tsr_color_bar_draw(&bar, *colors, 0, picture->height, error);
}

static tsr_status save_monitor(const stage *set, tsr_frame *frame, size_t number, tsr_error *error)
{
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_color *colors = NULL;
    tsr_status status = tsr_frame_map(frame, &picture, error);
    if (!status && set->style.bar_columns)
        status = add_bar(set, &picture, &colors, error);
    if (!status)
        status = write_monitor(set->asked, &picture, number, error);
    tsr_free(colors);
    return status;
}

tsr_status save_frame(const stage *set, tsr_frame *frame, size_t number, picture_taker *also, void *context,
                      tsr_error *error)
{
    tsr_status status = TSR_OK;
    for (size_t index = 0; index < set->pictures.count && !status; index++) {
        const listed_picture *listed = &set->pictures.items[index];
        if (!saves_segment(set, listed->segment))
            continue;
        tsr_picture picture = {TSR_DESC(tsr_picture)};
        tsr_color *colors = NULL;
        status = tsr_frame_map_segment(frame, listed->segment, listed->eye, &picture, error);
        if (!status && set->style.bar_columns && !set->showing.display)
            status = add_bar(set, &picture, &colors, error);
        if (!status)
            status = write_outputs(set->asked, &picture, number, listed->suffix, error);
        if (!status && also)
            status = also(context, &picture, number, error);
        tsr_free(colors);
    }
    const bool has_monitor = set->asked->monitor_output && is_root(set->asked);
    return status || !has_monitor ? status : save_monitor(set, frame, number, error);
}
