/* Joins a thread's events where the gaps between them would not show. */
#include "tools/viewer/chart.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/maths.h"

static const struct {
    const char *name;
    tsr_color color;
} phases[] = {
    [TSR_PHASE_PLAN] = {"plan", {240, 228, 66, 255}},
    [TSR_PHASE_DRAW] = {"draw", {86, 180, 233, 255}},
    [TSR_PHASE_COMPOSITE] = {"composite", {230, 159, 0, 255}},
    [TSR_PHASE_RESOLVE] = {"resolve", {0, 158, 115, 255}},
    [TSR_PHASE_WAIT] = {"wait", {70, 74, 82, 255}},
    [TSR_PHASE_READ] = {"read", {204, 121, 167, 255}},
    [TSR_PHASE_PASS] = {"pass", {213, 94, 0, 255}},
};

typedef struct charting {
    thread_chart chart;
    thread_span *spans;
    int64_t start_ns;
    size_t in_row;
} charting;

const char *viewer_phase_name(size_t phase)
{
    return phase < TSR_COUNT(phases) ? phases[phase].name : NULL;
}

tsr_color viewer_phase_color(size_t phase)
{
    return phases[phase < TSR_COUNT(phases) ? phase : TSR_PHASE_WAIT].color;
}

/* A row that has used up its share of the spans lengthens its last. */
static void add_event(void *context, const tsr_event *event)
{
    charting *self = context;
    thread_chart *chart = &self->chart;
    const uint32_t row = event->worker == TSR_SUBMITTER ? 0 : event->worker + 1;
    self->start_ns = self->start_ns ? self->start_ns : event->begin_ns;
    if (event->phase == TSR_PHASE_WAIT || row >= chart->row_count)
        return;
    const thread_span span = {row, event->phase, (float)tsr_ms(event->begin_ns - self->start_ns),
                              (float)tsr_ms(event->end_ns - self->start_ns)};
    thread_span *last = &self->spans[chart->span_count ? chart->span_count - 1 : 0];
    self->in_row = chart->span_count && last->row == row ? self->in_row : 0;
    const bool adjoins = last->phase == span.phase && span.begin_ms - last->end_ms < chart->length_ms / 1000;
    if (self->in_row && (adjoins || self->in_row >= MOST_THREAD_SPANS / chart->row_count))
        last->end_ms = span.end_ms;
    else if (chart->span_count < MOST_THREAD_SPANS)
        self->spans[chart->span_count++] = span, self->in_row++;
    chart->length_ms = fmax(chart->length_ms, span.end_ms);
}

tsr_status chart_frame(tsr_frame *frame, thread_span spans[MOST_THREAD_SPANS], thread_chart *chart, tsr_error *error)
{
    tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
    TSR_TRY(tsr_frame_get_stats(frame, &stats, error));
    charting self = {.chart = {.row_count = TSR_MIN(stats.workers + 1, MOST_THREAD_ROWS),
                               .length_ms = stats.frame_ms,
                               .spans = spans},
                     .spans = spans};
    TSR_TRY(tsr_frame_trace(frame, add_event, &self, error));
    *chart = self.chart;
    return TSR_OK;
}
