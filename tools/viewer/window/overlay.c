/* Light text on dark panels, which can be read over any picture. Sizes are in ems. */
#include "tools/viewer/window/overlay.h"

#include "base/maths.h"
#include "tools/tessera/words.h"

#define EM_PIXELS 13.0
#define LEAST_EM_PIXELS 7.0
#define LINE 1.5
#define BASELINE 1.1 /* below a line's top */
#define MARGIN 0.6

static const tsr_color panel = {24, 26, 31, 225}, alarm = {150, 30, 30, 240}, bright = {236, 238, 241, 255},
                       dim = {165, 171, 181, 255}, accent = {125, 196, 245, 255};

typedef struct brush {
    const canvas *paper;
    double em;
} brush;

bool has_font(void)
{
    return tsr_text_measure(&(tsr_text_desc){TSR_DESC(tsr_text_desc), .text = ""}, &(uint32_t){0}, NULL) == TSR_OK;
}

static int to_pixels(const brush *pen, double ems)
{
    return (int)lround(ems * pen->em);
}

static uint8_t blend(uint8_t front, uint8_t back, uint8_t alpha)
{
    return (uint8_t)((front * alpha + back * (255 - alpha) + 127) / 255);
}

/* It is a pixel wide and high at least. */
static void fill(const brush *pen, double left, double top, double width, double height, tsr_color color)
{
    const canvas *paper = pen->paper;
    const int x0 = to_pixels(pen, left), x1 = TSR_MAX(to_pixels(pen, left + width), x0 + 1);
    const int y0 = to_pixels(pen, top), y1 = TSR_MAX(to_pixels(pen, top + height), y0 + 1);
    for (int y = TSR_MAX(y0, 0); y < TSR_MIN(y1, paper->height); y++)
        for (int x = TSR_MAX(x0, 0); x < TSR_MIN(x1, paper->width); x++) {
            tsr_color *pixel = &paper->pixels[y * paper->width + x];
            *pixel =
                (tsr_color){blend(color.red, pixel->red, color.alpha), blend(color.green, pixel->green, color.alpha),
                            blend(color.blue, pixel->blue, color.alpha), 255};
        }
}

static double measure(const brush *pen, const char *text)
{
    uint32_t columns = 0;
    tsr_text_measure(&(tsr_text_desc){TSR_DESC(tsr_text_desc), .text = text, .em_pixels = pen->em}, &columns, NULL);
    return columns / pen->em;
}

/* It keeps a margin from the canvas's right side. */
static void write_line(const brush *pen, double left, double top, const char *text, tsr_color color)
{
    const canvas *paper = pen->paper;
    const int x = to_pixels(pen, left), room = paper->width - x - to_pixels(pen, MARGIN);
    const tsr_text_desc desc = {TSR_DESC(tsr_text_desc),
                                .text = text,
                                .em_pixels = pen->em,
                                .x = x,
                                .y = to_pixels(pen, top + BASELINE),
                                .most_columns = (uint32_t)room,
                                .color = color};
    if (room > 0)
        tsr_text_draw(&desc, paper->pixels, (uint32_t)paper->width, (uint32_t)paper->height, NULL);
}

static void draw_label(const brush *pen, double top, const char *text, tsr_color behind, tsr_color ink)
{
    const double width = measure(pen, text);
    if (width == 0)
        return;
    fill(pen, MARGIN, top, width + 2 * MARGIN, LINE + MARGIN / 2, behind);
    write_line(pen, 2 * MARGIN, top + MARGIN / 4, text, ink);
}

/* Of the phases that the frame had, as far as they fit. */
static void draw_legend(const brush *pen, double left, double right, double top, const thread_chart *chart)
{
    unsigned seen = 0;
    for (size_t index = 0; index < chart->span_count; index++)
        seen |= 1U << chart->spans[index].phase;
    for (size_t phase = 0; viewer_phase_name(phase); phase++) {
        const double width = measure(pen, viewer_phase_name(phase)) + 2;
        if (!(seen >> phase & 1) || left + width > right)
            continue;
        fill(pen, left, top + 0.35, 0.8, 0.8, viewer_phase_color(phase));
        write_line(pen, left + 1.1, top, viewer_phase_name(phase), dim);
        left += width;
    }
}

static void draw_chart(const brush *pen, double bottom, const thread_chart *chart)
{
    const double width = fmin(36, pen->paper->width / pen->em - 2 * MARGIN), names = 5.5, bars = width - names - MARGIN;
    const double pitch = fmin(LINE, 0.35 * bottom / chart->row_count), rows = pitch * chart->row_count;
    const double top = bottom - rows - LINE - 2 * MARGIN, left = MARGIN + names, per_ms = bars / chart->length_ms;
    if (!(bars > 0 && pitch > 0 && chart->length_ms > 0))
        return;
    fill(pen, MARGIN, top, width, bottom - top, panel);
    for (uint32_t row = 0, named = (uint32_t)ceil(1.2 / pitch); row < chart->row_count; row++) {
        const double y = top + MARGIN + row * pitch;
        fill(pen, left, y + 0.12 * pitch, bars, 0.76 * pitch, viewer_phase_color(TSR_PHASE_WAIT));
        if (row % named == 0)
            write_line(pen, 2 * MARGIN, y + (pitch - LINE) / 2, row ? phrase_of("%u", row - 1).text : "submit", dim);
    }
    for (const thread_span *span = chart->spans; span < chart->spans + chart->span_count; span++)
        fill(pen, left + span->begin_ms * per_ms, top + MARGIN + (span->row + 0.12) * pitch,
             (span->end_ms - span->begin_ms) * per_ms, 0.76 * pitch, viewer_phase_color(span->phase));
    const phrase length = phrase_of("%.1f ms", chart->length_ms);
    const double last_line = bottom - LINE - MARGIN / 2;
    const double length_left = left + bars - measure(pen, length.text);
    draw_legend(pen, 2 * MARGIN, length_left, last_line, chart);
    write_line(pen, length_left, last_line, length.text, bright);
}

typedef struct help_layout {
    size_t break_at; /* the row that begins the second column, or 0 */
    double keys_width[2], widths[2], width, height;
} help_layout;

static double row_height(const key_help *row)
{
    return row->topic ? 2.4 * LINE : LINE;
}

/* A second column begins with the first topic past the middle. */
static help_layout lay_out_help(const brush *pen, bool in_two)
{
    help_layout layout = {0};
    double whole = 0, heights[2] = {0}, help_width[2] = {0};
    const key_help *row;
    for (size_t index = 0; (row = viewer_key_help(index)); index++)
        whole += row_height(row);
    for (size_t index = 0; (row = viewer_key_help(index)); index++) {
        if (in_two && !layout.break_at && row->topic && heights[0] > 0.4 * whole)
            layout.break_at = index;
        const int column = layout.break_at > 0;
        heights[column] += row_height(row);
        layout.keys_width[column] = fmax(layout.keys_width[column], measure(pen, row->keys) + 1.2);
        help_width[column] = fmax(help_width[column], measure(pen, row->help));
        layout.widths[column] = layout.keys_width[column] + help_width[column] + LINE;
    }
    layout.width = layout.widths[0] + layout.widths[1] + LINE, layout.height = fmax(heights[0], heights[1]) + LINE;
    return layout;
}

static double fitting_em(const brush *pen, const help_layout *layout)
{
    return fmin(pen->em, fmin(pen->paper->width / (layout->width + 1), pen->paper->height / (layout->height + 1)));
}

static void draw_help(brush pen)
{
    const help_layout tall = lay_out_help(&pen, false), wide = lay_out_help(&pen, true);
    const help_layout *layout = fitting_em(&pen, &tall) > fitting_em(&pen, &wide) ? &tall : &wide;
    pen.em = fmax(fitting_em(&pen, layout), LEAST_EM_PIXELS);
    const double left = fmax((pen.paper->width / pen.em - layout->width) / 2, 0);
    const double top = fmax((pen.paper->height / pen.em - layout->height) / 2, 0);
    fill(&pen, left, top, layout->width, layout->height, (tsr_color){panel.red, panel.green, panel.blue, 242});
    double y = 0;
    const key_help *row;
    for (size_t index = 0; (row = viewer_key_help(index)); index++) {
        const int column = layout->break_at && index >= layout->break_at;
        const double x = left + LINE + column * layout->widths[0];
        y = (index == 0 || index == layout->break_at ? top + 0.2 * LINE : y) + row_height(row);
        if (row->topic)
            write_line(&pen, x, y - 2 * LINE, row->topic, accent);
        write_line(&pen, x, y - LINE, row->keys, bright);
        write_line(&pen, x + layout->keys_width[column], y - LINE, row->help, dim);
    }
}

void draw_overlay(const canvas *paper, const viewer_state *state)
{
    const brush pen = {paper, EM_PIXELS * paper->scale};
    const double status_top = paper->height / pen.em - LINE - 1.5 * MARGIN;
    draw_label(&pen, status_top, state->status, panel, bright);
    draw_label(&pen, MARGIN, state->message, state->message_is_error ? alarm : panel, bright);
    if (state->shows_help && has_font())
        draw_help(pen);
    else if (state->threads.row_count)
        draw_chart(&pen, status_top - MARGIN / 2, &state->threads);
}
