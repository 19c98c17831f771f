/* The two ways to print what `tessera topology` found. */
#ifndef TSR_TOOLS_TOPOLOGY_H
#define TSR_TOOLS_TOPOLOGY_H

#include "tools/tessera/json.h"
#include "tools/tessera/machine.h"

void print_topology_json(const machine *host, const notes *remarks);
void print_topology_table(const machine *host, const notes *remarks);

/* The keys `nodes` and `distances`, and the key `notes`, which the profiler has too. */
void write_nodes(json *writer, const machine *host);
void write_notes(json *writer, const notes *remarks);

#endif
