/* A finished band is copied out of its frame, and written while the next one is drawn in that frame's memory. */
#include "tools/tessera/poster.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "base/number.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/progress.h"
#include "tools/tessera/signals.h"
#include "tools/tessera/trace.h"
#include "tools/tessera/words.h"

#include <string.h>

#define BUDGET_BYTES 8e8

enum {
    SAMPLE_BYTES = 12,
    PIXEL_BYTES = 32, /* the picture's three planes, their copies, and what passes write to */
    LEAST_ROWS = 8,
    LARGEST_SCREEN_PIXELS = 4096 * 2304,
};

typedef struct poster {
    stage *set;
    uint32_t band_rows;
    progress meter;
    tsr_writer *writers[PLANE_COUNT];
    void *copies[PLANE_COUNT];
    tsr_frame *drawing;
} poster;

/* How many layers may cover one pixel at worst. Tiles do not overlap; the parts of any other split may. */
static double count_overlaps(const stage *set)
{
    const double devices = set->resources.devices;
    const char *mode = stage_mode(set);
    double overlaps = 1;
    for (const char *at = mode; *at; at += strcspn(at, "/"), at += *at == '/') {
        const char *end = at + strcspn(at, "/"), *colon = at + strcspn(at, ":/");
        const bool takes_groups = at == mode && *end;
        int64_t parts = 0;
        if (colon < end)
            tsr_parse_int64(colon + 1, end, &parts);
        if (strncmp(at, "tiles", strlen("tiles")) != 0)
            overlaps *=
                parts ? (double)parts : devices + (takes_groups ? set->resources.groups : set->resources.threads);
    }
    return overlaps;
}

static double row_bytes(const stage *set)
{
    const double overlaps = count_overlaps(set), layers = overlaps > 1 ? 1 + overlaps : 1;
    return set->asked->size.width * (PIXEL_BYTES + layers * SAMPLE_BYTES * set->asked->samples);
}

/* A sequence for a screen stays whole, since its frames are then encoded side by side. */
bool needs_bands(const stage *set)
{
    const picture_size size = set->asked->size;
    if (writes_film(set->asked) || (stage_frame_count(set) > 1 && size.width * size.height <= LARGEST_SCREEN_PIXELS))
        return false;
    return row_bytes(set) * size.height > BUDGET_BYTES;
}

/* Each filter may need rows above and below a band. */
static uint32_t count_margin_rows(const stage *set)
{
    uint32_t rows = 0;
    for (const char *at = stage_filters(set); at; at = strchr(at + 1, ','))
        rows += 2 * TSR_PASS_REACH;
    return rows;
}

/* Bands that start at multiples of the filters' reach need no more than their margins. */
static uint32_t choose_band_rows(const stage *set)
{
    const uint32_t margins = count_margin_rows(set);
    const double room = BUDGET_BYTES / row_bytes(set) - margins;
    uint32_t rows = (uint32_t)TSR_CLAMP(room, margins ? TSR_PASS_REACH : LEAST_ROWS, TSR_MAX_PICTURE_SIDE);
    rows -= rows > TSR_PASS_REACH ? rows % TSR_PASS_REACH : 0;
    return TSR_MIN(rows, set->asked->size.height);
}

/* For when even the least band is too large. Tiles give the same picture, and keep no samples beyond a tile's. */
static void avoid_overlaps(stage *set)
{
    const settings *asked = set->asked;
    const double bytes = row_bytes(set) * TSR_MIN(choose_band_rows(set) + count_margin_rows(set), asked->size.height);
    if (bytes <= BUDGET_BYTES || count_overlaps(set) <= 1)
        return;
    if (strcmp(asked->mode, USUAL_MODE) == 0 && !asked->show_split)
        set->other_mode = "tiles";
    else
        print_warning("a band of this picture may take up to %s; --mode tiles takes less", in_bytes(bytes).text);
}

static tsr_status open_writers(poster *self, size_t number, tsr_error *error)
{
    const settings *asked = self->set->asked;
    for (tsr_plane plane = TSR_PLANE_COLOR; plane <= TSR_PLANE_IDS; plane++) {
        char path[PATH_MAX];
        TSR_TRY(find_output_path(asked, plane, number, path, error));
        if (!*path)
            continue;
        const tsr_writer_desc desc = {TSR_DESC(tsr_writer_desc),
                                      .path = path,
                                      .width = asked->size.width,
                                      .height = asked->size.height,
                                      .plane = plane,
                                      .opaque = plane == TSR_PLANE_COLOR && asked->background.alpha == UINT8_MAX};
        TSR_TRY(tsr_writer_create(&desc, &self->writers[plane], error));
        if (!self->copies[plane])
            self->copies[plane] = tsr_alloc((size_t)desc.width * self->band_rows, sizeof(uint32_t), error);
        if (!self->copies[plane])
            return TSR_ERROR_MEMORY;
    }
    return TSR_OK;
}

static tsr_status start_band(poster *self, size_t number, uint32_t first_row, tsr_error *error)
{
    const uint32_t rows = TSR_MIN(self->band_rows, self->set->asked->size.height - first_row);
    return stage_submit_band(self->set, number, first_row, rows, &self->drawing, error);
}

static tsr_status take_band(poster *self, size_t number, tsr_picture *band, tsr_error *error)
{
    TSR_TRY(tsr_frame_map(self->drawing, band, error));
    const void *planes[PLANE_COUNT] = {band->color, band->depth, band->ids};
    for (size_t plane = 0; plane < PLANE_COUNT; plane++)
        if (self->copies[plane])
            memcpy(self->copies[plane], planes[plane], (size_t)band->width * band->height * sizeof(uint32_t));
    band->color = self->copies[TSR_PLANE_COLOR];
    band->depth = self->copies[TSR_PLANE_DEPTH];
    band->ids = self->copies[TSR_PLANE_IDS];
    TSR_TRY(trace_add_frame(self->set->events, self->drawing, number, error));
    tsr_frame_release(self->drawing);
    self->drawing = NULL;
    return TSR_OK;
}

static tsr_status write_band(poster *self, const tsr_picture *band, uint32_t first_row, tsr_error *error)
{
    const appearance *style = &self->set->style;
    if (style->bar_columns)
        TSR_TRY(tsr_color_bar_draw(&style->bar, self->copies[TSR_PLANE_COLOR], first_row, band->height, error));
    for (size_t plane = 0; plane < PLANE_COUNT; plane++)
        if (self->writers[plane])
            TSR_TRY(tsr_writer_add_band(self->writers[plane], band, error));
    progress_advance(&self->meter);
    return is_interrupted() ? tsr_fail(error, TSR_ERROR_CANCELLED, "interrupted") : TSR_OK;
}

/* The first band has been started. */
static tsr_status write_poster(poster *self, size_t number, tsr_error *error)
{
    const uint32_t height = self->set->asked->size.height;
    TSR_TRY(open_writers(self, number, error));
    for (uint32_t row = 0; row < height; row += self->band_rows) {
        tsr_picture band = {TSR_DESC(tsr_picture)};
        TSR_TRY(take_band(self, number, &band, error));
        if (row + self->band_rows < height)
            TSR_TRY(start_band(self, number, row + self->band_rows, error));
        TSR_TRY(write_band(self, &band, row, error));
    }
    for (size_t plane = 0; plane < PLANE_COUNT; plane++)
        if (self->writers[plane])
            TSR_TRY(tsr_writer_finish(self->writers[plane], error));
    return TSR_OK;
}

static tsr_status render_poster(poster *self, size_t number, tsr_error *error)
{
    TSR_TRY(start_band(self, number, 0, error));
    postpone_interrupts();
    const tsr_status status = write_poster(self, number, error);
    for (size_t plane = 0; plane < PLANE_COUNT; plane++) {
        tsr_writer_destroy(self->writers[plane]);
        self->writers[plane] = NULL;
    }
    allow_interrupts();
    return status;
}

tsr_status render_posters(stage *set, tsr_error *error)
{
    avoid_overlaps(set);
    poster self = {.set = set, .band_rows = choose_band_rows(set)};
    self.meter = progress_begin(stage_frame_count(set) * tsr_divide_up(set->asked->size.height, self.band_rows));
    self.meter.unit = "band";
    tsr_status status = TSR_OK;
    for (size_t number = 0; number < stage_frame_count(set) && !status; number++)
        status = render_poster(&self, number, error);
    progress_erase();
    tsr_frame_release(self.drawing);
    for (size_t plane = 0; plane < PLANE_COUNT; plane++)
        tsr_free(self.copies[plane]);
    return status;
}
