/* The colour bar. From left to right: the framed bar, its ticks, their labels, and the title, which reads upward. */
#include "base/alloc.h"
#include "base/desc.h"
#include "base/fp_mode.h"
#include "base/maths.h"
#include "io/writers/lettering.h"
#include "io/writers/ticks.h"

#include <tessera/figure.h>

/* In ems of the labels. */
#define MARGIN 1.0
#define BAR_WIDTH 1.3
#define LEAST_BAR_LENGTH 16.0
#define RULE_WIDTH 0.06
#define TICK_LENGTH 0.35
#define LABEL_START 0.65 /* from the bar */
#define LABEL_PITCH 1.3
#define DIGIT_HEIGHT 0.73
#define FACTOR_RISE 0.9
#define TITLE_SIZE 1.1
#define LEAST_TITLE_SIZE 0.75
#define TITLE_BASELINE 1.6 /* from the labels */
#define TITLE_DESCENT 0.2

#define BAR_SHARE 0.62 /* of the picture's height */
#define TITLE_SHARE 0.92
#define LEGIBLE_EM_PIXELS 11.0

typedef struct color_bar {
    tsr_color_bar_desc desc;
    tsr_font *font;
    tsr_ticks ticks;
    double em;     /* in pixels, as is all that follows */
    tsr_rect fill; /* the colours, within their frame */
    int32_t rule, title_x, columns;
    tsr_color ink;
} color_bar;

static tsr_status check(const tsr_color_bar_desc *desc, tsr_error *error)
{
    if (!desc->colors || !desc->color_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a colour bar needs at least one colour");
    if (!isfinite(desc->range[0]) || !isfinite(desc->range[1]))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a colour bar needs a finite range");
    if (desc->logarithmic && (desc->range[0] <= 0 || desc->range[1] <= 0))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a logarithmic colour bar needs a range above 0");
    return tsr_check_picture_size(desc->picture_width, desc->picture_height, error);
}

static int32_t pixels_of(const color_bar *self, double ems)
{
    return (int32_t)lround(ems * self->em);
}

/* In ems, from the bar to where its labels end. The factor starts above the bar. */
static double labels_reach(const color_bar *self)
{
    tsr_lettering line;
    tsr_font_set(self->font, self->ticks.factor, INFINITY, &line);
    double reach = line.length - BAR_WIDTH;
    for (size_t i = 0; i < self->ticks.count; i++) {
        tsr_font_set(self->font, self->ticks.ticks[i].label, INFINITY, &line);
        reach = TSR_MAX(reach, LABEL_START + line.length);
    }
    return reach;
}

static void lay_out(color_bar *self)
{
    const tsr_color_bar_desc *desc = &self->desc;
    const double width = desc->picture_width, height = desc->picture_height, *range = desc->range;
    /* Small pictures get larger text than their share, as far as the bar still fits. */
    self->em = TSR_MAX(TSR_MIN(height, width) / 42, TSR_MIN(LEGIBLE_EM_PIXELS, height / 22));
    const double length = TSR_MAX(TSR_MIN(height, 1.2 * width) * BAR_SHARE, LEAST_BAR_LENGTH * self->em);
    tsr_ticks_choose(TSR_MIN(range[0], range[1]), TSR_MAX(range[0], range[1]), desc->logarithmic,
                     LABEL_PITCH * self->em / length, &self->ticks);

    const double labels_end = MARGIN + BAR_WIDTH + labels_reach(self);
    const double ems = labels_end + (desc->title && *desc->title ? TITLE_BASELINE + TITLE_DESCENT : 0) + MARGIN;
    self->em = TSR_MIN(self->em, floor(width / 2) / ems);
    self->columns = pixels_of(self, ems);
    self->rule = TSR_MAX(pixels_of(self, RULE_WIDTH), 1);
    const int32_t left = (int32_t)width - self->columns, top = (int32_t)((height - length) / 2);
    self->fill = (tsr_rect){left + pixels_of(self, MARGIN), top, left + pixels_of(self, MARGIN + BAR_WIDTH),
                            (int32_t)height - top};
    self->title_x = left + pixels_of(self, labels_end + TITLE_BASELINE);

    const tsr_color behind = desc->background;
    const uint8_t level = behind.alpha > 127 && 2 * behind.red + 7 * behind.green + behind.blue < 1150 ? 255 : 0;
    self->ink = (tsr_color){level, level, level, 255};
}

static void paint(const color_bar *self, const tsr_band *band, tsr_rect rect, tsr_color color)
{
    const int32_t left = TSR_MAX(rect.left, (int32_t)self->desc.picture_width - self->columns);
    for (int32_t y = TSR_MAX(rect.top, band->rect.top); y < TSR_MIN(rect.bottom, band->rect.bottom); y++)
        for (int32_t x = left; x < rect.right; x++)
            tsr_band_blend(band, x, y, color);
}

static uint8_t mix(uint8_t from, uint8_t to, double share)
{
    return (uint8_t)lround(from + (to - from) * share);
}

static tsr_color color_at(const tsr_color_bar_desc *desc, double position)
{
    const uint32_t last = desc->color_count - 1;
    const double index = (desc->range[0] > desc->range[1] ? 1 - position : position) * last,
                 share = index - floor(index);
    const tsr_color from = desc->colors[(uint32_t)index], to = desc->colors[TSR_MIN((uint32_t)index + 1, last)];
    return (tsr_color){mix(from.red, to.red, share), mix(from.green, to.green, share), mix(from.blue, to.blue, share),
                       mix(from.alpha, to.alpha, share)};
}

static void draw_bar(const color_bar *self, const tsr_band *band)
{
    const tsr_rect in = self->fill;
    const tsr_rect out = {in.left - self->rule, in.top - self->rule, in.right + self->rule, in.bottom + self->rule};
    for (int32_t y = TSR_MAX(in.top, band->rect.top); y < TSR_MIN(in.bottom, band->rect.bottom); y++)
        paint(self, band, (tsr_rect){in.left, y, in.right, y + 1},
              color_at(&self->desc, (in.bottom - y - 0.5) / (in.bottom - in.top)));
    paint(self, band, (tsr_rect){out.left, out.top, out.right, in.top}, self->ink);
    paint(self, band, (tsr_rect){out.left, in.bottom, out.right, out.bottom}, self->ink);
    paint(self, band, (tsr_rect){out.left, in.top, in.left, in.bottom}, self->ink);
    paint(self, band, (tsr_rect){in.right, in.top, out.right, in.bottom}, self->ink);
}

static tsr_status draw_label(const color_bar *self, const tsr_band *band, const char *text, int32_t x, int32_t y,
                             tsr_error *error)
{
    tsr_lettering line;
    tsr_font_set(self->font, text, INFINITY, &line);
    return tsr_font_draw(self->font, &line, &(tsr_pen){x, y, self->em, false, self->ink}, band, error);
}

/* A tick at either end continues the frame. */
static tsr_status draw_tick(const color_bar *self, const tsr_band *band, const tsr_tick *tick, tsr_error *error)
{
    const tsr_rect in = self->fill;
    const int32_t top = in.bottom - (int32_t)lround(tick->position * (in.bottom - in.top + self->rule));
    const int32_t end = in.right + self->rule + pixels_of(self, TICK_LENGTH * (*tick->label ? 1 : 0.5));
    paint(self, band, (tsr_rect){in.right, top, end, top + self->rule}, self->ink);
    return draw_label(self, band, tick->label, in.right + pixels_of(self, LABEL_START),
                      top + (int32_t)lround((self->rule + DIGIT_HEIGHT * self->em) / 2), error);
}

static tsr_status draw_title(const color_bar *self, const tsr_band *band, tsr_error *error)
{
    const double height = self->desc.picture_height, room = TITLE_SHARE * height;
    tsr_lettering line;
    tsr_font_set(self->font, self->desc.title, room / (LEAST_TITLE_SIZE * self->em), &line);
    const double em = TSR_MIN(TITLE_SIZE * self->em, room / line.length);
    const tsr_pen pen = {self->title_x, (int32_t)lround((height + line.length * em) / 2), em, true, self->ink};
    return tsr_font_draw(self->font, &line, &pen, band, error);
}

static tsr_status draw(const color_bar *self, tsr_color *pixels, uint32_t first_row, uint32_t row_count,
                       tsr_error *error)
{
    const uint32_t height = self->desc.picture_height;
    if (first_row > height || row_count > height - first_row)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%u rows from row %u do not fit a picture of %u", row_count,
                        first_row, height);
    const tsr_band band = {
        pixels, {0, (int32_t)first_row, (int32_t)self->desc.picture_width, (int32_t)(first_row + row_count)}};
    if (!self->columns)
        return TSR_OK;
    draw_bar(self, &band);
    for (size_t i = 0; i < self->ticks.count; i++)
        TSR_TRY(draw_tick(self, &band, &self->ticks.ticks[i], error));
    TSR_TRY(draw_label(self, &band, self->ticks.factor, self->fill.left, self->fill.top - pixels_of(self, FACTOR_RISE),
                       error));
    return self->desc.title ? draw_title(self, &band, error) : TSR_OK;
}

/* The caller frees the font, also after a failure. */
static tsr_status prepare(color_bar *self, const tsr_color_bar_desc *desc, tsr_error *error)
{
    self->font = NULL;
    TSR_TRY(TSR_DESC_READ(tsr_color_bar_desc, &self->desc, desc, error));
    TSR_TRY(check(&self->desc, error));
    TSR_TRY(tsr_font_create(&self->font, error));
    lay_out(self);
    return TSR_OK;
}

tsr_status tsr_color_bar_measure(const tsr_color_bar_desc *desc, uint32_t *columns, tsr_error *error)
{
    TSR_REQUIRE(columns, error);
    const fenv_t hosts = tsr_fp_mode_enter();
    color_bar self;
    const tsr_status status = prepare(&self, desc, error);
    if (!status)
        *columns = (uint32_t)self.columns;
    tsr_free(self.font);
    tsr_fp_mode_leave(&hosts);
    return status;
}

tsr_status tsr_color_bar_draw(const tsr_color_bar_desc *desc, tsr_color *pixels, uint32_t first_row, uint32_t row_count,
                              tsr_error *error)
{
    TSR_REQUIRE(pixels, error);
    const fenv_t hosts = tsr_fp_mode_enter();
    color_bar self;
    tsr_status status = prepare(&self, desc, error);
    if (!status)
        status = draw(&self, pixels, first_row, row_count, error);
    tsr_free(self.font);
    tsr_fp_mode_leave(&hosts);
    return status;
}
