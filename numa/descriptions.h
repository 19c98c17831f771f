/* Checks of what users describe, before hwloc sees it: on some mistakes it would crash, print or never return. */
#ifndef TSR_NUMA_DESCRIPTIONS_H
#define TSR_NUMA_DESCRIPTIONS_H

#include <stdbool.h>
#include <stdio.h>

enum { TSR_MOST_SYNTHETIC_CPUS = 8192 };

/* Whether it has more CPUs than that, or gives something a number whose bitmap would fill the memory. */
bool tsr_synthetic_is_too_large(const char *synthetic);

/* Whether the file is whole, has CPUs and nodes, and gives each object the attributes that hwloc takes for granted. */
bool tsr_xml_is_complete(FILE *file);

/* Numbers and rising ranges, such as "0-7,16". */
bool tsr_is_cpu_list(const char *text);

#endif
