/* The two ways to print what `tessera topology` found. */
#ifndef TSR_TOOLS_TOPOLOGY_H
#define TSR_TOOLS_TOPOLOGY_H

#include "tools/tessera/machine.h"

void print_topology_json(const machine *host, const notes *remarks);
void print_topology_table(const machine *host, const notes *remarks);

/* The index after the last thread of the group that starts at `first`. */
static inline uint32_t end_of_group(const machine *host, uint32_t first)
{
    uint32_t end = first;
    while (end < host->info.threads && host->threads[end].group == host->threads[first].group)
        end++;
    return end;
}

#endif
