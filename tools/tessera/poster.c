/* A finished band is copied out of its frame, and written while the next one is drawn in that frame's memory. */
#include "tools/tessera/poster.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/progress.h"
#include "tools/tessera/signals.h"
#include "tools/tessera/trace.h"

#include <string.h>

enum { SCREEN_WIDTH = 4096, SCREEN_HEIGHT = 2304, INTERRUPT_POLL_MS = 50 };

typedef struct poster {
    stage *set;
    uint32_t band_rows;
    progress meter;
    tsr_writer *writers[PLANE_COUNT];
    void *copies[PLANE_COUNT];
    tsr_frame *drawing;
} poster;

static tsr_status plan_bands(const stage *set, tsr_band_plan *plan, tsr_error *error)
{
    const settings *asked = set->asked;
    const tsr_frame_desc frame = {
        TSR_DESC(tsr_frame_desc),      .width = asked->size.width, .height = asked->size.height,
        .samples = asked->samples,     .mode = stage_mode(set),    .composite = asked->composite,
        .filters = stage_filters(set), .scene = set->scene,        .balance = asked->balance};
    *plan = (tsr_band_plan){TSR_DESC(tsr_band_plan)};
    return tsr_frame_plan_bands(set->runtime, &frame, plan, error);
}

static bool is_one_picture(const stage *set)
{
    return !set->showing.display && !set->stereo;
}

tsr_status check_fits_without_bands(const stage *set, tsr_error *error)
{
    for (size_t index = 0; index < set->pictures.count && !is_one_picture(set); index++) {
        const picture_size size = set->pictures.items[index].size;
        const tsr_frame_desc frame = {TSR_DESC(tsr_frame_desc), .width = size.width, .height = size.height,
                                      .samples = set->asked->samples, .mode = "tiles"};
        tsr_band_plan plan = {TSR_DESC(tsr_band_plan)};
        TSR_TRY(tsr_frame_plan_bands(set->runtime, &frame, &plan, error));
        if (plan.rows < size.height)
            return tsr_fail(error, TSR_ERROR_LIMIT,
                            "%ux%u is a poster, and those are not drawn %s; ask for fewer pixels or samples",
                            size.width, size.height, set->showing.display ? "on a display" : "in stereo");
    }
    return TSR_OK;
}

/* A sequence holds several whole frames, to encode them side by side, which only a screen's sizes allow. There the
 * usual mode is trusted, since its parts overlap far less than they might. */
static bool needs_bands(const stage *set)
{
    const picture_size size = set->asked->size;
    tsr_band_plan plan;
    if (writes_film(set->asked) || !is_one_picture(set) || plan_bands(set, &plan, NULL))
        return false;
    const bool is_too_large = plan.rows < size.height || plan.needs_tiles;
    if (stage_frame_count(set) == 1)
        return is_too_large;
    const bool fits_screen =
        TSR_MAX(size.width, size.height) <= SCREEN_WIDTH && TSR_MIN(size.width, size.height) <= SCREEN_HEIGHT;
    return !fits_screen || (is_too_large && strcmp(set->asked->mode, USUAL_MODE) != 0);
}

tsr_status choose_bands(const stage *set, bool *needed, tsr_error *error)
{
    double on_any = needs_bands(set);
    TSR_TRY(reduce(set->asked, TSR_GREATEST, &on_any, 1, error));
    *needed = on_any > 0;
    return TSR_OK;
}

/* Tiles give the same picture, unless that shows the split. */
static tsr_status give_way_to_tiles(stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    if (asked->show_split)
        return tsr_fail(error, TSR_ERROR_LIMIT,
                        "--show-split: the parts of '%s' might take over 1 GB; ask for fewer parts, samples or pixels",
                        asked->mode);
    if (strcmp(asked->mode, USUAL_MODE) != 0)
        print_warning("the parts of --mode %s might take over 1 GB; drawing the same picture in tiles", asked->mode);
    set->other_mode = "tiles";
    return TSR_OK;
}

static tsr_status open_writers(poster *self, size_t number, tsr_error *error)
{
    const settings *asked = self->set->asked;
    for (tsr_plane plane = TSR_PLANE_COLOR; plane <= TSR_PLANE_IDS && is_root(asked); plane++) {
        char path[PATH_MAX];
        TSR_TRY(find_output_path(asked, plane, number, "", path, error));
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
    while (tsr_frame_wait(self->drawing, INTERRUPT_POLL_MS, NULL) == TSR_ERROR_TIMEOUT)
        if (is_interrupted())
            tsr_frame_cancel(self->drawing);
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
    if (style->bar_columns && is_root(self->set->asked))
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
    const settings *asked = self->set->asked;
    const uint32_t height = asked->size.height;
    /* No file is begun until all ranks have postponed interrupts, since it could not be given up without them. */
    TSR_TRY(agree(asked, TSR_OK, error));
    TSR_TRY(agree(asked, open_writers(self, number, error), error));
    for (uint32_t row = 0; row < height; row += self->band_rows) {
        tsr_picture band = {TSR_DESC(tsr_picture)};
        TSR_TRY(agree(asked, take_band(self, number, &band, error), error));
        if (row + self->band_rows < height)
            TSR_TRY(start_band(self, number, row + self->band_rows, error));
        TSR_TRY(agree(asked, write_band(self, &band, row, error), error));
    }
    tsr_status status = TSR_OK;
    for (size_t plane = 0; plane < PLANE_COUNT && !status; plane++)
        if (self->writers[plane])
            status = tsr_writer_finish(self->writers[plane], error);
    return agree(asked, status, error);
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
    tsr_band_plan plan;
    TSR_TRY(agree(set->asked, plan_bands(set, &plan, error), error));
    double least[] = {plan.rows, !plan.needs_tiles};
    TSR_TRY(reduce(set->asked, TSR_LEAST, least, TSR_COUNT(least), error));
    if (least[1] == 0)
        TSR_TRY(give_way_to_tiles(set, error));
    poster self = {.set = set, .band_rows = (uint32_t)least[0]};
    self.meter = progress_begin(stage_frame_count(set) * tsr_divide_up(set->asked->size.height, self.band_rows));
    self.meter.unit = "band", self.meter.visible &= is_root(set->asked);
    tsr_status status = TSR_OK;
    for (size_t number = 0; number < stage_frame_count(set) && !status; number++)
        status = render_poster(&self, number, error);
    progress_erase();
    tsr_frame_release(self.drawing);
    for (size_t plane = 0; plane < PLANE_COUNT; plane++)
        tsr_free(self.copies[plane]);
    return status;
}
