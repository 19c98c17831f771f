/* Heat maps and bar charts. All of their text is the command's own, so none needs escaping. */
#include "tools/tessera/profiler/charts.h"

#include <math.h>

enum {
    CELL_WIDTH = 50,
    CELL_HEIGHT = 26,
    LABEL_WIDTH = 86,
    CHART_WIDTH = 900,
    PLOT_WIDTH = CHART_WIDTH - LABEL_WIDTH - 40,
    LEGEND_HEIGHT = 30,
    BAR_PITCH = 32,
    BAR_HEIGHT = 18,
    PLOT_BOTTOM = LEGEND_HEIGHT + PLACEMENT_COUNT * BAR_PITCH,
};

static void begin_figure(FILE *page, double width, double height, const char *title)
{
    fprintf(page, "<svg role=\"img\" aria-label=\"%s\" width=\"%.0f\" viewBox=\"0 0 %.0f %.0f\">\n", title, width,
            width, height);
}

static void draw_text(FILE *page, const char *style, double x, double y, const char *text)
{
    fprintf(page, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\" dy=\".35em\">%s</text>\n", style, x, y, text);
}

/* `y` is the middle, as it is for text. */
static void draw_box(FILE *page, const char *style, double x, double y, double width, double height, double opacity)
{
    fprintf(page,
            "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" rx=\"2\" opacity=\"%.2f\"/>\n",
            style, x, y - height / 2, width, height, opacity);
}

/* From 0 to 1, or NaN, for a cell that holds a number. */
typedef double heat_function(const sheet *table, size_t row, size_t column);

static void draw_heat_map(FILE *page, const sheet *table, const char *style, heat_function *heat_of)
{
    const double left = (double)table->word_columns * LABEL_WIDTH;
    begin_figure(page, left + (double)(table->columns - table->word_columns) * CELL_WIDTH,
                 (double)table->rows * CELL_HEIGHT, table->title);
    for (size_t row = 0; row < table->rows; row++)
        for (size_t column = 0; column < table->columns; column++) {
            const phrase cell = table->cell(table, row, column);
            const double y = ((double)row + 0.5) * CELL_HEIGHT;
            if (column < table->word_columns) {
                draw_text(page, "soft", (double)column * LABEL_WIDTH, y, cell.text);
                continue;
            }
            const double x = left + (double)(column - table->word_columns) * CELL_WIDTH;
            /* Never so strong that the text on it is hard to read, in either scheme. */
            if (row)
                draw_box(page, style, x + 1, y, CELL_WIDTH - 2, CELL_HEIGHT - 2,
                         0.06 + 0.56 * fmax(heat_of(table, row, column), 0));
            draw_text(page, row ? "middle" : "middle soft", x + CELL_WIDTH / 2.0, y, cell.text);
        }
    fputs("</svg>\n", page);
}

/* The scale spans at least a quarter of the largest value, so that equal links do not look different. */
static double link_heat(const sheet *table, size_t row, size_t column)
{
    const profile *found = table->found;
    double least = INFINITY, most = 0;
    for (size_t index = 0; index < found->link_rows * found->link_columns; index++) {
        least = fmin(least, found->links[index].values[table->metric]);
        most = fmax(most, found->links[index].values[table->metric]);
    }
    const double value = found->links[(row - 1) * found->link_columns + column - 1].values[table->metric];
    return 1 - (most - value) / fmax(most - least, most / 4);
}

void draw_link_map(FILE *page, const sheet *links)
{
    draw_heat_map(page, links, links->metric == LINK_LATENCY ? "second" : "first", link_heat);
}

static double page_heat(const sheet *table, size_t row, size_t column)
{
    const memory_use *use = &table->found->trials[(row - 1) / MEMORY_KINDS].memory[(row - 1) % MEMORY_KINDS];
    return column == table->word_columns ? local_share(use) : share_on_node(use, column - table->word_columns - 1);
}

void draw_page_map(FILE *page, const sheet *pages)
{
    draw_heat_map(page, pages, "third", page_heat);
}

static double middle_of_bar(size_t placement)
{
    return LEGEND_HEIGHT + ((double)placement + 0.5) * BAR_PITCH;
}

/* Draws the placements' names, and an axis from 0 to a round number past `most`. Returns the pixels for one unit. */
static double begin_bar_chart(FILE *page, const char *title, double most, const char *unit)
{
    const double decade = pow(10, floor(log10(most / 2))), ratio = most / decade;
    const double step = decade * (ratio > 10 ? 2 : ratio > 4 ? 1 : 0.5);
    const int steps = (int)ceil(most / step);
    begin_figure(page, CHART_WIDTH, PLOT_BOTTOM + CELL_HEIGHT, title);
    for (int tick = 0; tick <= steps; tick++) {
        const double x = LABEL_WIDTH + (double)tick * PLOT_WIDTH / steps;
        fprintf(page, "<path class=\"grid\" d=\"M%.1f %dV%d\"/>\n", x, LEGEND_HEIGHT, PLOT_BOTTOM);
        draw_text(page, "middle soft", x, PLOT_BOTTOM + CELL_HEIGHT / 2.0,
                  phrase_of("%g %s", tick * step, tick == steps ? unit : "").text);
    }
    for (size_t placement = 0; placement < PLACEMENT_COUNT; placement++)
        draw_text(page, "name", 0, middle_of_bar(placement), tsr_placement_name(placement));
    return PLOT_WIDTH / (steps * step);
}

typedef struct mark {
    const char *style, *label;
    double width, height;
} mark;

static void draw_mark(FILE *page, const mark *shape, double x, double y)
{
    draw_box(page, shape->style, x - shape->width / 2, y, shape->width, shape->height, 1);
}

static void draw_legend_entry(FILE *page, size_t place, const mark *shape)
{
    const double x = LABEL_WIDTH + 6 + 150 * (double)place;
    draw_mark(page, shape, x, 10);
    draw_text(page, "soft", x + 12, 10, shape->label);
}

void draw_time_chart(FILE *page, const profile *found)
{
    enum { MEAN, ROUND, PERCENTILE, WORST, MARKS };
    static const mark marks[MARKS] = {[MEAN] = {"first", "mean", 12, 12},
                                      [ROUND] = {"ink", "a round's mean", 4, 4},
                                      [PERCENTILE] = {"third", "99th percentile", 3, BAR_HEIGHT},
                                      [WORST] = {"second", "worst", 7, 7}};
    double most = 1e-6;
    for (size_t placement = 0; placement < PLACEMENT_COUNT; placement++)
        most = fmax(most, found->trials[placement].times[TIME_WORST].value);
    const double scale = begin_bar_chart(page, "Frame times by placement", most, "ms");
    for (size_t place = 0; place < MARKS; place++)
        draw_legend_entry(page, place, &marks[place]);
    for (size_t placement = 0; placement < PLACEMENT_COUNT; placement++) {
        const trial *tried = &found->trials[placement];
        const double y = middle_of_bar(placement);
        draw_box(page, marks[MEAN].style, LABEL_WIDTH, y, scale * tried->times[TIME_MEAN].value, BAR_HEIGHT, 0.8);
        draw_mark(page, &marks[PERCENTILE], LABEL_WIDTH + scale * tried->times[TIME_P99].value, y);
        draw_mark(page, &marks[WORST], LABEL_WIDTH + scale * tried->times[TIME_WORST].value, y);
        for (size_t round = 0; round < found->rounds; round++)
            draw_mark(page, &marks[ROUND], LABEL_WIDTH + scale * tried->round_ms[TIME_MEAN][round],
                      y + BAR_HEIGHT * (((double)round + 0.5) / (double)found->rounds - 0.5));
    }
    fputs("</svg>\n", page);
}

/* Draws nothing where no byte is known to cross. */
void draw_traffic_chart(FILE *page, const profile *found)
{
    static const char *const styles[MEMORY_KINDS] = {"first", "second", "third"};
    const double mebibyte = 1 << 20;
    double most = 0;
    for (size_t placement = 0; placement < PLACEMENT_COUNT; placement++)
        most = fmax(most, all_crossing_bytes(&found->trials[placement]));
    if (most < 1)
        return;
    const double scale = begin_bar_chart(page, "Estimated traffic between nodes", most / mebibyte, "MiB") / mebibyte;
    for (size_t kind = 0; kind < MEMORY_KINDS; kind++)
        draw_legend_entry(page, kind, &(mark){styles[kind], memory_kind_names[kind], 12, 12});
    for (size_t placement = 0; placement < PLACEMENT_COUNT; placement++) {
        double x = LABEL_WIDTH;
        for (size_t kind = 0; kind < MEMORY_KINDS; kind++) {
            const double width = scale * fmax(crossing_bytes(&found->trials[placement].memory[kind]), 0);
            draw_box(page, styles[kind], x, middle_of_bar(placement), width, BAR_HEIGHT, 0.8);
            x += width;
        }
    }
    fputs("</svg>\n", page);
}
