/* Prints each schedule's rounds, bytes and messages, as a Markdown table. Usage: bench_traffic [RANKS...] */
#include "tools/bench/require.h"
#include "tools/bench/tally.h"

#include <tessera/composite.h>
#include <tessera/ranks.h>

static void print_rows(uint32_t rank_count)
{
    const tsr_schedule_kind *usual = tsr_schedule_among_ranks((tsr_schedule_choice){0}, rank_count).kind;
    for (size_t index = 0; tsr_schedule_name(index); index++) {
        tsr_error error;
        tsr_schedule_choice schedule;
        tally found = {0};
        REQUIRE_OK(tsr_schedule_parse(tsr_schedule_name(index), &schedule, &error));
        REQUIRE_OK(tally_schedule(schedule, rank_count, &found, &error));
        printf("| %u | `%s`%s | %u | %.1f / %.1f | %.0f / %.0f | %.1f | %.0f | %.2f |\n", rank_count,
               schedule.kind->name, schedule.kind == usual ? " (default)" : "", found.rounds,
               found.most_sent.bytes / 1e6, found.mean_sent.bytes / 1e6, found.most_sent.messages,
               found.mean_sent.messages, found.most_received.bytes / 1e6, found.most_received.messages,
               found.longest_plan_ms);
    }
}

int main(int count, char **arguments)
{
    static const uint32_t usual_counts[] = {2, 3, 8, 64, 100, 512, 1000, 1021, 4096};
    printf("Counted for full layers of %dx%d, with colours and depths, and no codec. The gather of the colours is in "
           "the bytes and messages, but not in the rounds.\n\n"
           "| Ranks | Schedule | Rounds | MB sent, most / mean | Messages sent, most / mean | Most MB received "
           "| Most messages received | Longest plan, ms |\n|---:|---|---:|---:|---:|---:|---:|---:|\n",
           TALLY_WIDTH, TALLY_HEIGHT);
    for (int index = 1; index < count; index++)
        print_rows(require_count(arguments[index], TSR_MAX_RANKS));
    for (size_t index = 0; count == 1 && index < TSR_COUNT(usual_counts); index++)
        print_rows(usual_counts[index]);
    return 0;
}
