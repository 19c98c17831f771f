/* Parts of a set of CPUs. */
#ifndef TSR_TOOLS_MPI_CPUS_H
#define TSR_TOOLS_MPI_CPUS_H

#include <hwloc.h>
#include <stdbool.h>
#include <stdint.h>

/* How many objects of a type have any of the CPUs. */
uint32_t count_within(hwloc_topology_t topology, hwloc_const_bitmap_t cpus, hwloc_obj_type_t type);

/* Narrows `cpus` to the part of one of `count` ranks: whole neighbouring cores if there are enough, or else hardware
 * threads. False, and no change, if there are too few of those too. */
bool take_part_of_cpus(hwloc_topology_t topology, uint32_t place, uint32_t count, hwloc_bitmap_t cpus);

#endif
