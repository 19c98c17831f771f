/* A profile as one HTML page, which needs no script and no other file. */
#include "tools/tessera/json.h"
#include "tools/tessera/profiler/charts.h"
#include "tools/tessera/profiler/report.h"

#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<title>Tessera: NUMA profile</title>\n<style>\n"
    ":root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --ink: #1b2029; --soft: #596373;\n"
    "  --line: #dfe3e9; --first: #2f7de1; --second: #e8710a; --third: #12a082 }\n"
    "@media (prefers-color-scheme: dark) { :root { --page: #111419; --card: #1b2029; --ink: #edf0f4;\n"
    "  --soft: #a0aab9; --line: #333b48; --first: #4690f0; --second: #e8832c; --third: #22b394 } }\n"
    "body { max-width: 1080px; margin: 0 auto; padding: 24px 16px; background: var(--page); color: var(--ink);\n"
    "  font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums }\n"
    "h1 { margin: 0 0 4px; font-size: 28px } h2 { margin: 0; font-size: 17px }\n"
    "p { margin: 2px 0 12px; color: var(--soft); overflow-wrap: anywhere }\n"
    "section { margin: 0 0 16px; padding: 16px 20px; background: var(--card); border: 1px solid var(--line);\n"
    "  border-radius: 10px; overflow-x: auto }\n"
    ".verdict { border-left: 5px solid var(--first) } .verdict p { margin: 4px 0; color: inherit; font-size: 17px }\n"
    ".verdict li { color: var(--soft) } ul { margin: 8px 0 0; padding-left: 20px }\n"
    ".row { display: flex; flex-wrap: wrap; column-gap: 16px } .row section { flex: 1 1 auto }\n"
    ".row p { width: 250px; min-width: 100% }\n"
    "table { width: 100%; margin-top: 8px; border-collapse: collapse; font-size: 14px }\n"
    "th, td { padding: 5px 16px 5px 0; border-bottom: 1px solid var(--line); text-align: left }\n"
    "th { color: var(--soft); font-weight: 500 } tr:last-child td { border: 0 }\n"
    ".number { text-align: right; white-space: nowrap }\n"
    "svg { display: block; font-size: 13px; fill: var(--ink) } .middle { text-anchor: middle }\n"
    ".soft { fill: var(--soft) } .grid { stroke: var(--line) }\n"
    ".first { fill: var(--first) } .second { fill: var(--second) } .third { fill: var(--third) }\n"
    "</style>\n</head>\n<body>\n<h1>NUMA profile</h1>\n";

/* Control characters and bytes that are not UTF-8 become U+FFFD. */
static void write_text(FILE *page, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const size_t length = utf8_length(at);
        if (length == 0 || *at < ' ' || *at == 0x7f)
            fputs("&#xfffd;", page);
        else if (strchr("<>&\"'", *at))
            fprintf(page, "&#%d;", *at);
        else
            fwrite(at, 1, length, page);
        at += length ? length : 1;
    }
}

static void write_element(FILE *page, const char *tag, const char *text)
{
    fprintf(page, "<%s>", tag);
    write_text(page, text);
    fprintf(page, "</%s>\n", tag);
}

static void write_cell(FILE *page, const sheet *table, size_t row, size_t column)
{
    const char *tag = row ? "td" : "th";
    const bool number = column >= table->word_columns;
    phrase cell = table->cell(table, row, column);
    char *spread = number ? strstr(cell.text, "+-") : NULL;
    static const unsigned char plus_minus[] = {0xc2, 0xb1}; /* in UTF-8, as long as "+-" */
    if (spread)
        memcpy(spread, plus_minus, sizeof plus_minus);
    fprintf(page, "<%s%s>", tag, number ? " class=\"number\"" : "");
    write_text(page, cell.text);
    fprintf(page, "</%s>", tag);
}

static void write_table(FILE *page, const sheet *table)
{
    fputs("<table>\n", page);
    for (size_t row = 0; row < table->rows; row++) {
        fputs("<tr>", page);
        for (size_t column = 0; column < table->columns; column++)
            write_cell(page, table, row, column);
        fputs("</tr>\n", page);
    }
    fputs("</table>\n", page);
}

/* The chart may be NULL. */
static void write_section(FILE *page, sheet table, void (*draw_chart)(FILE *, const profile *),
                          void (*write_cells)(FILE *, const sheet *))
{
    fputs("<section>\n", page);
    write_element(page, "h2", table.title);
    write_element(page, "p", table.caption);
    if (draw_chart)
        draw_chart(page, table.found);
    write_cells(page, &table);
    fputs("</section>\n", page);
}

static void write_summary(FILE *page, const profile *found)
{
    fprintf(page, "<p>%s<br>\n", describe_machine(found).text);
    write_element(page, "b", found->scene);
    fprintf(page, "&middot; %s &middot; ", describe_run(found).text);
    write_text(page, found->mode);
    fputs("</p>\n<section class=\"verdict\">\n<h2>Verdict</h2>\n", page);
    write_element(page, "p", found->advice);
    fputs(found->remarks.count ? "<ul>\n" : "", page);
    for (size_t index = 0; index < found->remarks.count; index++)
        write_element(page, "li", found->remarks.lines[index]);
    fputs(found->remarks.count ? "</ul>\n</section>\n" : "</section>\n", page);
}

void write_profile_page(FILE *stream, const void *subject)
{
    const profile *found = subject;
    fputs(head, stream);
    write_summary(stream, found);
    write_section(stream, time_sheet(found), draw_time_chart, write_table);
    fputs("<div class=\"row\">\n", stream);
    for (link_metric metric = 0; metric < LINK_METRICS; metric++)
        write_section(stream, link_sheet(found, metric), NULL, draw_link_map);
    fputs("</div>\n", stream);
    if (found->readback_count)
        write_section(stream, readback_sheet(found), NULL, write_table);
    write_section(stream, traffic_sheet(found), draw_traffic_chart, write_table);
    fputs("<div class=\"row\">\n", stream);
    write_section(stream, page_sheet(found), NULL, draw_page_map);
    write_section(stream, condition_sheet(found), NULL, write_table);
    fprintf(stream, "</div>\n<p>Measured by Tessera %s.</p>\n</body>\n</html>\n", tsr_version());
}
