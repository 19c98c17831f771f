/* What each rank did in `tessera-mpi bench`. */
#ifndef TSR_TOOLS_RANK_REPORT_H
#define TSR_TOOLS_RANK_REPORT_H

#include "tools/tessera/bench_report.h"
#include "tools/tessera/json.h"

/* Fills the report's `ranks`, which the caller frees, and turns its counts into totals. Collective. */
tsr_status gather_ranks(const stage *set, bench_report *report, tsr_error *error);

void write_ranks(json *writer, const stage *set, const bench_report *report);
void print_ranks(const stage *set, const bench_report *report);

#endif
