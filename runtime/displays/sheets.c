/* The pictures that a parent delivers. A segment that is one child's has that child's very picture. The others are
 * pasted together in a first pass, and monitors (Eilemann, "Parallel rendering and large data visualization", section
 * 6.6) are made of the segments in a second. */
#include "base/desc.h"
#include "base/error.h"
#include "composite/paste.h"
#include "runtime/displays/family.h"

static tsr_sheet *add_sheet(tsr_family *family, tsr_sheet_kind kind, uint32_t width, uint32_t height, uint32_t side)
{
    tsr_sheet *sheet = &family->sheets[family->sheet_count++];
    *sheet = (tsr_sheet){.kind = kind,
                         .planes = {.rect = {0, 0, (int32_t)width, (int32_t)height}, .samples = 1, .row_stride = width},
                         .side = side};
    return sheet;
}

/* The one whose picture is all of the sheet; or NULL. */
static tsr_frame *only_child(const tsr_family *family, const tsr_sheet *sheet)
{
    if (sheet->end == sheet->first)
        return NULL;
    const tsr_pane *last = &family->panes[sheet->end - 1];
    const bool is_mixed = sheet->stereo == TSR_STEREO_ANAGLYPH && last->eyes[0] != last->eyes[1];
    return tsr_rect_contains(last->rect, sheet->planes.rect) && !is_mixed ? last->eyes[sheet->side] : NULL;
}

/* It shows one canvas, or with UINT32_MAX all. */
static tsr_status add_monitor(tsr_family *family, const tsr_showing *showing, uint32_t canvas, uint32_t width,
                              uint32_t height, uint32_t side, tsr_error *error)
{
    const tsr_display *display = showing->desc.display;
    const bool shows_all = canvas == UINT32_MAX;
    const tsr_place all =
        tsr_place_centred(shows_all ? display->info.monitor_aspect : display->canvases[canvas].aspect, width, height);
    TSR_TRY(TSR_GROW(family->insets, family->inset_capacity, family->inset_count + family->segment_count, error));
    tsr_sheet *sheet = add_sheet(family, TSR_SHEET_MONITOR, width, height, side);
    sheet->first = family->inset_count;
    for (uint32_t i = 0; i < family->segment_count; i++) {
        const tsr_segment *segment = &showing->segments[family->first_segment + i];
        if (segment->desc.is_monitor || (!shows_all && segment->desc.canvas != canvas))
            continue;
        const tsr_canvas *its = &display->canvases[segment->desc.canvas];
        const tsr_place own = shows_all ? tsr_place_out_of(its->on_monitor, all) : all;
        family->insets[family->inset_count++] =
            (tsr_inset){tsr_place_pixels(tsr_place_out_of(segment->on_monitor, own), width, height),
                        i * family->sides + side, its->has_outlines || (shows_all && display->info.canvas_count > 1)};
    }
    sheet->end = family->inset_count;
    return TSR_OK;
}

tsr_status tsr_sheets_plan(tsr_frame *parent, const tsr_showing *showing, tsr_frame **own, tsr_error *error)
{
    tsr_family *family = parent->family;
    const tsr_frame_desc *desc = showing->frame;
    family->sides = desc->stereo == TSR_STEREO_SEPARATE ? 2 : 1;
    family->sheet_count = family->inset_count = family->own_sheet = 0;
    TSR_TRY(TSR_GROW(family->sheets, family->sheet_capacity, family->segment_count * family->sides + 1, error));
    for (uint32_t index = family->first_segment, end = 0; index < family->first_segment + family->segment_count;
         index++) {
        const tsr_segment_desc *segment = &showing->segments[index].desc;
        const uint32_t first = end;
        while (end < family->pane_count && family->panes[end].segment == index)
            end++;
        for (uint32_t side = 0; side < family->sides; side++) {
            if (segment->is_monitor) {
                TSR_TRY(add_monitor(family, showing, segment->canvas, segment->width, segment->height, side, error));
                continue;
            }
            tsr_sheet *sheet = add_sheet(family, TSR_SHEET_PASTED, segment->width, segment->height, side);
            sheet->first = first, sheet->end = end, sheet->stereo = segment->eye ? TSR_MONO : desc->stereo;
            sheet->kind = only_child(family, sheet) ? TSR_SHEET_OF_CHILD : TSR_SHEET_PASTED;
        }
    }
    if (showing->desc.display && desc->width) {
        family->own_sheet = family->sheet_count;
        TSR_TRY(add_monitor(family, showing, UINT32_MAX, desc->width, desc->height, 0, error));
    }
    const tsr_sheet *sheet = &family->sheets[family->own_sheet];
    *own = sheet->kind == TSR_SHEET_OF_CHILD ? only_child(family, sheet) : NULL;
    return TSR_OK;
}

static size_t plane_words(const tsr_sheet *sheet)
{
    return sheet->kind == TSR_SHEET_OF_CHILD
               ? 0
               : tsr_round_up(tsr_rect_area(sheet->planes.rect), TSR_CACHE_LINE / sizeof(uint32_t));
}

static tsr_status give_planes(tsr_frame *parent, tsr_error *error)
{
    tsr_family *family = parent->family;
    const size_t planes = 1U + parent->wants_depth + parent->wants_ids;
    size_t words = 0;
    for (uint32_t i = 0; i < family->sheet_count; i++)
        words += planes * plane_words(&family->sheets[i]);
    if (words)
        TSR_TRY(tsr_block_reserve(&family->memory, words, sizeof(uint32_t), &parent->runtime->layout->picture, error));
    uint32_t *next = family->memory.data;
    for (tsr_sheet *sheet = family->sheets; sheet < family->sheets + family->sheet_count; sheet++) {
        tsr_layer *layer = &sheet->planes;
        if (sheet->kind == TSR_SHEET_OF_CHILD) {
            const tsr_picture drawn = tsr_frame_picture(only_child(family, sheet));
            layer->color = (uint32_t *)drawn.color, layer->key = (float *)drawn.depth,
            layer->id = (uint32_t *)drawn.ids;
            continue;
        }
        layer->color = next;
        layer->key = parent->wants_depth ? (float *)(next + plane_words(sheet)) : NULL;
        layer->id = parent->wants_ids ? next + (planes - 1) * plane_words(sheet) : NULL;
        next += planes * plane_words(sheet);
    }
    return TSR_OK;
}

tsr_status tsr_sheets_prepare(tsr_frame *parent, const tsr_output_desc *output, tsr_error *error)
{
    tsr_family *family = parent->family;
    TSR_TRY(give_planes(parent, error));
    parent->shown = parent->shot.rect = family->sheets[family->own_sheet].planes.rect;
    TSR_TRY(tsr_output_read(output, parent->shown, &parent->passes.output, error));
    uint32_t rows[TSR_SHEET_MONITOR + 1] = {0};
    for (uint32_t i = 0; i < family->sheet_count; i++)
        rows[family->sheets[i].kind] += (uint32_t)tsr_rect_height(family->sheets[i].planes.rect);
    parent->passes.count = 0;
    for (tsr_sheet_kind kind = TSR_SHEET_PASTED; kind <= TSR_SHEET_MONITOR; kind++)
        if (rows[kind])
            family->passes[parent->passes.count++] = kind;
    return tsr_passes_cut_bands(parent, TSR_MAX(rows[TSR_SHEET_PASTED], rows[TSR_SHEET_MONITOR]), error);
}

typedef void paster(const tsr_layer *window, tsr_rect place, const tsr_picture *source, uint32_t background);

static void paste_child(const tsr_layer *band, tsr_rect place, const tsr_frame *child, paster *paste,
                        uint32_t background)
{
    if (!tsr_rects_overlap(place, band->rect))
        return;
    const tsr_layer window = tsr_layer_window(band, tsr_rect_intersect(place, band->rect));
    const tsr_picture picture = child ? tsr_frame_picture(child) : (tsr_picture){0};
    paste(&window, place, child ? &picture : NULL, background);
}

static void paste_panes(const tsr_family *family, const tsr_sheet *sheet, const tsr_layer *band, uint32_t background)
{
    const bool has_halves = sheet->stereo == TSR_STEREO_SIDE_BY_SIDE;
    if (sheet->first == sheet->end ||
        tsr_rect_area(family->panes[sheet->first].rect) << has_halves < tsr_rect_area(sheet->planes.rect))
        tsr_paste(band, band->rect, NULL, background);
    for (uint32_t i = sheet->first; i < sheet->end; i++) {
        const tsr_pane *pane = &family->panes[i];
        paste_child(band, pane->rect, pane->eyes[sheet->side], tsr_paste, background);
        if (has_halves)
            paste_child(band, tsr_rect_in_right_half(pane->rect, (uint32_t)sheet->planes.rect.right), pane->eyes[1],
                        tsr_paste, background);
        else if (sheet->stereo == TSR_STEREO_ANAGLYPH && pane->eyes[1] != pane->eyes[0])
            paste_child(band, pane->rect, pane->eyes[1], tsr_paste_anaglyph, background);
    }
}

/* The window has whole rows of `place`. The grey shows on white and on black. */
static void draw_outline(const tsr_layer *window, tsr_rect place)
{
    const uint32_t grey = 0xff808080U;
    const int32_t last = tsr_rect_width(window->rect) - 1;
    for (int32_t y = window->rect.top; y < window->rect.bottom; y++) {
        uint32_t *row = window->color + tsr_layer_offset(window, 0, window->rect.left, y);
        row[0] = row[last] = grey;
        for (int32_t x = 1; x < last && (y == place.top || y == place.bottom - 1); x++)
            row[x] = grey;
    }
}

static void paste_insets(const tsr_family *family, const tsr_sheet *sheet, const tsr_layer *band, uint32_t background)
{
    tsr_paste(band, band->rect, NULL, background);
    for (const tsr_inset *inset = family->insets + sheet->first; inset < family->insets + sheet->end; inset++) {
        if (!tsr_rects_overlap(inset->rect, band->rect))
            continue;
        const tsr_layer window = tsr_layer_window(band, tsr_rect_intersect(inset->rect, band->rect));
        const tsr_picture picture = tsr_picture_of(&family->sheets[inset->sheet].planes);
        tsr_paste_scaled(&window, inset->rect, &picture);
        if (inset->has_outline && !tsr_rect_empty(inset->rect))
            draw_outline(&window, inset->rect);
    }
}

/* A band is a run of the rows of the pass's sheets, one below the other. */
void tsr_sheets_run_band(const tsr_frame *parent, uint32_t band)
{
    const tsr_family *family = parent->family;
    const tsr_sheet *const end = family->sheets + family->sheet_count;
    const int64_t count = parent->passes.band_count, place = band % count;
    const tsr_sheet_kind kind = family->passes[band / count];
    int64_t rows = 0;
    for (const tsr_sheet *sheet = family->sheets; sheet < end; sheet++)
        rows += sheet->kind == kind ? sheet->planes.rect.bottom : 0;
    tsr_rect run = {0, (int32_t)(place * rows / count), TSR_MAX_PICTURE_SIDE, (int32_t)((place + 1) * rows / count)};
    for (const tsr_sheet *sheet = family->sheets; sheet < end && run.bottom > 0; sheet++) {
        if (sheet->kind != kind)
            continue;
        if (tsr_rects_overlap(run, sheet->planes.rect)) {
            const tsr_layer window = tsr_layer_window(&sheet->planes, tsr_rect_intersect(run, sheet->planes.rect));
            (kind == TSR_SHEET_PASTED ? paste_panes : paste_insets)(family, sheet, &window, parent->shot.background);
            if (sheet == &family->sheets[family->own_sheet] && parent->passes.output.top_row)
                tsr_layer_export(&window, &parent->passes.output);
        }
        run.top -= sheet->planes.rect.bottom, run.bottom -= sheet->planes.rect.bottom;
    }
}

tsr_status tsr_frame_map_segment(tsr_frame *frame, uint32_t segment, tsr_eye eye, tsr_picture *picture,
                                 tsr_error *error)
{
    TSR_TRY(tsr_frame_wait(frame, TSR_FOREVER, error));
    TSR_TRY(tsr_display_check_index("eye", (uint32_t)eye, TSR_EYE_RIGHT + 1, error));
    const tsr_family *family = frame->is_parent ? frame->family : &(tsr_family){.segment_count = 1};
    if (segment - family->first_segment >= family->segment_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the frame has drawn segments %u to %u, and not %u",
                        family->first_segment, family->first_segment + family->segment_count - 1, segment);
    const uint32_t sheet =
        (segment - family->first_segment) * family->sides + (family->sides > 1 && eye == TSR_EYE_RIGHT);
    const tsr_picture ours =
        frame->is_parent ? tsr_picture_of(&family->sheets[sheet].planes) : tsr_frame_picture(frame);
    return TSR_DESC_WRITE(tsr_picture, (tsr_picture[]){tsr_frame_hide_planes(frame, ours)}, picture, error);
}
