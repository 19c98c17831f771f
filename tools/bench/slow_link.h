/* An emulated link between two ranks that are threads. It has a speed in each direction, no latency, and costs no CPU
 * time but for two copies. */
#ifndef TSR_TOOLS_BENCH_SLOW_LINK_H
#define TSR_TOOLS_BENCH_SLOW_LINK_H

#include <tessera/ranks.h>

typedef void rank_body(tsr_ranks *ranks, void *context);

/* Runs the body on both. The ranks are not told the speed, and measure it. */
void run_over_slow_link(double bytes_per_second, rank_body *body, void *context);

#endif
