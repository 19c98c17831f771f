/* The CPU time that a process's cgroups allow. */
#ifndef TSR_NUMA_QUOTA_H
#define TSR_NUMA_QUOTA_H

/* In CPUs; 0 if there is no limit, or it cannot be read. `process` is the process's folder in /proc. */
double tsr_cpu_quota(const char *process);

#endif
