/* What `tessera bench` found, and the two ways to print it. */
#ifndef TSR_TOOLS_BENCH_REPORT_H
#define TSR_TOOLS_BENCH_REPORT_H

#include "tools/tessera/devices.h"
#include "tools/tessera/measure.h"
#include "tools/tessera/sweep.h"

enum { MAX_BACKENDS = 8 };

typedef struct bench_report {
    uint32_t threads, groups;
    double drawn_by[MAX_BACKENDS]; /* triangles in a mean frame, by tsr_backend_name; NaN for one that had no part */
    double *ranks;                 /* see rank_report.h; NULL without any */
    uint64_t triangles;
    uint32_t dims[3];         /* zeros without a volume */
    tsr_mesh_info isosurface; /* zeros without --iso */
    start_times start;
    frame_times frames;
    device_list devices; /* as they were after the last frame */
    model_times model;   /* these two are zeros unless they were asked for */
    sweep scaling;
} bench_report;

/* Fills `drawn_by` from the frames. */
void count_drawn_by(bench_report *report);

void print_bench_json(const stage *set, const bench_report *report);
void print_bench_table(const stage *set, const bench_report *report);

#endif
