/* The CPU time and the memory that a process's cgroups allow. */
#ifndef TSR_NUMA_QUOTA_H
#define TSR_NUMA_QUOTA_H

#include <stdint.h>

/* In CPUs; 0 if there is no limit, or it cannot be read. `process` is the process's folder in /proc. */
double tsr_cpu_quota(const char *process);

/* In bytes; otherwise the same. */
uint64_t tsr_memory_limit(const char *process);

#endif
