/* Gathers a row of figures from each rank, and prints them. */
#include "tools/tessera/rank_report.h"

#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/across.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

enum { THREADS, GROUPS, TRIANGLES, DRAWN, FRAME_MS, DRAW_MS, EXCHANGE_MS, BYTES, MESSAGES, MEMORY, FIGURES };

static const struct {
    const char *key, *heading;
    bool is_count;
    double unit; /* in the table */
} columns[FIGURES] = {
    [THREADS] = {"threads", "threads", true, 1},
    [GROUPS] = {"groups", NULL, true, 1},
    [TRIANGLES] = {"triangles", "triangles held", true, 1},
    [DRAWN] = {"triangles_drawn", NULL, true, 1},
    [FRAME_MS] = {"frame_ms", "frame ms", false, 1},
    [DRAW_MS] = {"draw_ms", "draw ms", false, 1},
    [EXCHANGE_MS] = {"exchange_ms", "exchange ms", false, 1},
    [BYTES] = {"bytes_sent", "KiB sent", true, 1 << 10},
    [MESSAGES] = {"messages_sent", "messages", false, 1},
    [MEMORY] = {"peak_memory_bytes", "peak MiB", true, 1 << 20},
};

static tsr_status fill_row(const stage *set, const frame_times *frames, double *row, tsr_error *error)
{
    tsr_scene_info scene = {TSR_DESC(tsr_scene_info)};
    struct rusage used = {0};
    TSR_TRY(tsr_scene_get_info(set->scene, &scene, error));
    getrusage(RUSAGE_SELF, &used);
    row[THREADS] = set->resources.threads, row[GROUPS] = set->resources.groups;
    row[TRIANGLES] = (double)scene.own_triangle_count, row[DRAWN] = frames->triangles_drawn;
    row[FRAME_MS] = frames->mean_ms, row[DRAW_MS] = frames->mean_thread.phase_ms[PHASE_DRAW];
    row[EXCHANGE_MS] = frames->exchange_ms, row[BYTES] = frames->bytes_sent, row[MESSAGES] = frames->messages_sent;
    row[MEMORY] = 1024 * (double)used.ru_maxrss;
    return TSR_OK;
}

static double total_of(const stage *set, const bench_report *report, size_t figure)
{
    double total = 0;
    for (size_t rank = 0; rank < set->asked->job.rank_count; rank++)
        total += report->ranks[rank * FIGURES + figure];
    return total;
}

/* A back end stays NaN only if it had no part on any rank. */
static tsr_status add_up_renderers(const settings *asked, double *drawn_by, tsr_error *error)
{
    double sums[2 * MAX_BACKENDS], *users = sums + MAX_BACKENDS;
    for (size_t index = 0; index < MAX_BACKENDS; index++)
        sums[index] = fmax(drawn_by[index], 0), users[index] = !isnan(drawn_by[index]);
    TSR_TRY(reduce(asked, TSR_SUM, sums, sizeof sums / sizeof *sums, error));
    for (size_t index = 0; index < MAX_BACKENDS; index++)
        drawn_by[index] = users[index] > 0 ? sums[index] : (double)NAN;
    return TSR_OK;
}

tsr_status gather_ranks(const stage *set, bench_report *report, tsr_error *error)
{
    const settings *asked = set->asked;
    frame_times *frames = &report->frames;
    const size_t count = (size_t)asked->job.rank_count * FIGURES;
    if (!asked->job.ranks)
        return TSR_OK;
    report->ranks = tsr_alloc(count, sizeof *report->ranks, error);
    const tsr_status status = report->ranks
                                  ? fill_row(set, frames, report->ranks + (size_t)asked->job.rank * FIGURES, error)
                                  : TSR_ERROR_MEMORY;
    TSR_TRY(agree(asked, status, error));
    double sums[] = {report->start.load_cpu_ms, (double)frames->fallback_tasks};
    TSR_TRY(reduce(asked, TSR_SUM, report->ranks, count, error));
    TSR_TRY(reduce(asked, TSR_SUM, sums, 2, error));
    report->start.load_cpu_ms = sums[0], frames->fallback_tasks = (uint64_t)sums[1];
    report->threads = (uint32_t)total_of(set, report, THREADS),
    report->groups = (uint32_t)total_of(set, report, GROUPS);
    frames->triangles_drawn = total_of(set, report, DRAWN);
    return add_up_renderers(asked, report->drawn_by, error);
}

void write_ranks(json *writer, const stage *set, const bench_report *report)
{
    json_string(writer, "across", stage_across_name(set));
    json_begin_array(writer, "ranks");
    for (size_t rank = 0; rank < set->asked->job.rank_count; rank++) {
        const double *row = report->ranks + rank * FIGURES;
        json_begin_line(writer, NULL);
        for (size_t figure = 0; figure < FIGURES; figure++)
            if (columns[figure].is_count)
                json_count(writer, columns[figure].key, (uint64_t)llround(row[figure]));
            else
                json_measurement(writer, columns[figure].key, row[figure]);
        json_end_object(writer);
    }
    json_end_array(writer);
}

void print_ranks(const stage *set, const bench_report *report)
{
    printf("\nrank");
    for (size_t figure = 0; figure < FIGURES; figure++)
        if (columns[figure].heading)
            printf("  %s", columns[figure].heading);
    for (size_t rank = 0; rank < set->asked->job.rank_count; rank++) {
        printf("\n%4zu", rank);
        for (size_t figure = 0; figure < FIGURES; figure++)
            if (columns[figure].heading)
                printf("  %*.*f", (int)strlen(columns[figure].heading), columns[figure].is_count ? 0 : 2,
                       report->ranks[rank * FIGURES + figure] / columns[figure].unit);
    }
    printf("\n\nThe root's threads:");
}
