/* A profile for a terminal. */
#include "base/maths.h"
#include "tools/tessera/profiler/report.h"
#include "tools/tessera/profiler/sheets.h"

#include <string.h>

enum { MOST_COLUMNS = TSR_MAX_NODES + 3 };

static void print_sheet(sheet table)
{
    int widths[MOST_COLUMNS] = {0};
    for (size_t row = 0; row < table.rows; row++)
        for (size_t column = 0; column < table.columns; column++) {
            const int width = (int)strlen(table.cell(&table, row, column).text);
            widths[column] = TSR_MAX(widths[column], width);
        }
    printf("\n%s\n", table.title);
    print_wrapped(table.caption);
    for (size_t row = 0; row < table.rows; row++) {
        /* Blanks are held back until something follows them. */
        int blanks = 0;
        for (size_t column = 0; column < table.columns; column++) {
            const phrase cell = table.cell(&table, row, column);
            const int padding = widths[column] - (int)strlen(cell.text),
                      before = column < table.word_columns ? 0 : padding;
            blanks += 2 + before;
            if (*cell.text) {
                printf("%*s%s", blanks, "", cell.text);
                blanks = 0;
            }
            blanks += padding - before;
        }
        putchar('\n');
    }
}

void print_profile_table(const profile *found)
{
    printf("machine  %s\nscene    ", describe_machine(found).text);
    print_plainly(found->scene);
    printf("\nrun      %s\nsplit    %s\n", describe_run(found).text, found->mode);
    for (link_metric metric = 0; metric < LINK_METRICS; metric++)
        print_sheet(link_sheet(found, metric));
    if (found->readback_count)
        print_sheet(readback_sheet(found));
    print_sheet(time_sheet(found));
    print_sheet(page_sheet(found));
    print_sheet(traffic_sheet(found));
    print_sheet(condition_sheet(found));
    print_notes(&found->remarks);
    printf("\nVerdict\n");
    print_wrapped(found->advice);
}
