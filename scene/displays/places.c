/* Where segments lie on their canvas, and where a monitor shows them. */
#include "base/alloc.h"
#include "base/error.h"
#include "scene/displays/display.h"

enum { MOST_IN_ONE_ROW = 3 };

/* A picture that is to be set beside others. */
typedef struct tile {
    double aspect;
    tsr_place *place;
} tile;

/* In centred rows of one height. Returns the aspect of them all. */
static double set_in_rows(const tile *tiles, uint32_t count)
{
    const uint32_t columns = count > MOST_IN_ONE_ROW ? (uint32_t)ceil(sqrt(count)) : count;
    double widest = 0, rows = 0;
    for (uint32_t first = 0; first < count; first += columns) {
        const uint32_t end = TSR_MIN(first + columns, count);
        double width = 0;
        for (uint32_t i = first; i < end; i++)
            *tiles[i].place = (tsr_place){width, rows, tiles[i].aspect, 1}, width += tiles[i].aspect;
        for (uint32_t i = first; i < end; i++)
            tiles[i].place->left -= width / 2;
        widest = fmax(widest, width), rows++;
    }
    for (uint32_t i = 0; i < count; i++)
        *tiles[i].place = tsr_place_within(*tiles[i].place, (tsr_place){-widest / 2, 0, widest, rows});
    return widest / rows;
}

/* Returns whether it is flat. */
static bool place_on_canvas(tsr_segment *const *segments, uint32_t count)
{
    const tsr_segment *first = segments[0];
    tsr_place all = TSR_WHOLE_PLACE, own;
    bool is_flat = true;
    for (uint32_t i = 0; i < count; i++) {
        is_flat &= tsr_screen_place_on(&segments[i]->screen, &first->screen, &own) &&
                   segments[i]->desc.on_head == first->desc.on_head;
        all = tsr_place_join(all, own);
    }
    for (uint32_t i = 0; i < count; i++) {
        tsr_screen_place_on(&segments[i]->screen, &first->screen, &own);
        if (tsr_are_zeros(segments[i]->desc.place, 4))
            tsr_place_store(is_flat && count > 1 ? tsr_place_within(own, all) : TSR_WHOLE_PLACE,
                            segments[i]->desc.place);
    }
    return is_flat;
}

/* As do the walls of a CAVE, or a projector for each eye. */
static bool share_a_place(tsr_segment *const *segments, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; j < i; j++) {
            const tsr_place a = tsr_place_of(segments[i]->desc.place), b = tsr_place_of(segments[j]->desc.place);
            const tsr_place both = tsr_place_join(a, b);
            if (both.width * both.height < 1.1 * fmin(a.width * a.height, b.width * b.height))
                return true;
        }
    return false;
}

/* Returns the canvas's aspect. */
static double place_on_monitor(tsr_segment *const *segments, uint32_t count, bool is_in_rows, tile *tiles)
{
    tsr_place all = tsr_place_of(segments[0]->desc.place);
    for (uint32_t i = 0; i < count; i++) {
        all = tsr_place_join(all, tsr_place_of(segments[i]->desc.place));
        tiles[i] = (tile){(double)segments[i]->desc.width / segments[i]->desc.height, &segments[i]->on_monitor};
    }
    if (is_in_rows)
        return set_in_rows(tiles, count);
    for (uint32_t i = 0; i < count; i++)
        segments[i]->on_monitor = tsr_place_within(tsr_place_of(segments[i]->desc.place), all);
    return tiles[0].aspect * segments[0]->on_monitor.height / segments[0]->on_monitor.width;
}

static void place_all(tsr_display *display, tsr_segment **members, tile *tiles)
{
    for (uint32_t canvas = 0; canvas < display->info.canvas_count; canvas++) {
        uint32_t count = 0;
        for (tsr_segment *each = display->segments; each < display->segments + display->info.segment_count; each++)
            if (each->desc.canvas == canvas && !each->desc.is_monitor)
                members[count++] = each;
        if (!count)
            continue;
        const bool is_flat = place_on_canvas(members, count), is_in_rows = share_a_place(members, count);
        display->canvases[canvas].aspect = place_on_monitor(members, count, is_in_rows, tiles);
        display->canvases[canvas].has_outlines = is_in_rows || !is_flat;
    }
    uint32_t count = 0;
    for (tsr_canvas *each = display->canvases; each < display->canvases + display->info.canvas_count; each++)
        if (each->aspect > 0)
            tiles[count++] = (tile){each->aspect, &each->on_monitor};
    display->info.monitor_aspect = count ? set_in_rows(tiles, count) : 0;
}

tsr_status tsr_display_place_segments(tsr_display *display, tsr_error *error)
{
    const uint32_t count = display->info.segment_count;
    display->canvases = tsr_alloc(display->info.canvas_count, sizeof *display->canvases, error);
    tsr_segment **members = display->canvases ? (tsr_segment **)tsr_alloc(count, sizeof *members, error) : NULL;
    tile *tiles = members ? tsr_alloc(count, sizeof *tiles, error) : NULL;
    const tsr_status status = tiles ? TSR_OK : TSR_ERROR_MEMORY;
    if (tiles)
        place_all(display, members, tiles);
    tsr_free((void *)members), tsr_free(tiles);
    TSR_TRY(status);
    for (uint32_t i = 0; i < count; i++)
        if (display->canvases[display->segments[i].desc.canvas].aspect == 0)
            return tsr_fail(error, TSR_ERROR_ARGUMENT,
                            "segment %u: it is a monitor, and its canvas has nothing to show", i);
    return TSR_OK;
}

tsr_place tsr_place_centred(double aspect, uint32_t width, uint32_t height)
{
    const double across = fmin(aspect * height / width, 1), down = fmin(width / aspect / height, 1);
    return (tsr_place){(1 - across) / 2, (1 - down) / 2, across, down};
}
