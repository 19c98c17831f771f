/* The kernel's own answers about this process's threads and pages. */
#ifndef TSR_TESTS_NUMA_PAGES_H
#define TSR_TESTS_NUMA_PAGES_H

#include "numa/memory.h"
#include "tests/support/test.h"

#include <sched.h>

/* Asks about every page of the blocks, and adds the bytes of those that exist to `bytes`, by node. Returns their sum.
 */
uint64_t count_pages(const tsr_block *blocks, size_t count, uint64_t bytes[TSR_MAX_NODES]);

/* The CPUs that the thread named after this worker may run on. There must be just one runtime. */
cpu_set_t worker_affinity(uint32_t worker);

#endif
