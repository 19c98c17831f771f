/* Cuts a set of CPUs in the order of the topology, so that a part keeps to as few caches and nodes as it can. */
#include "tools/mpi/cpus.h"

uint32_t count_within(hwloc_topology_t topology, hwloc_const_bitmap_t cpus, hwloc_obj_type_t type)
{
    uint32_t count = 0;
    for (hwloc_obj_t each = NULL; (each = hwloc_get_next_obj_by_type(topology, type, each));)
        count += hwloc_bitmap_intersects(each->cpuset, cpus) != 0;
    return count;
}

bool take_part_of_cpus(hwloc_topology_t topology, uint32_t place, uint32_t count, hwloc_bitmap_t cpus)
{
    const hwloc_obj_type_t type = count_within(topology, cpus, HWLOC_OBJ_CORE) >= count ? HWLOC_OBJ_CORE : HWLOC_OBJ_PU;
    const uint64_t units = count_within(topology, cpus, type);
    if (units < count)
        return false;
    uint64_t index = 0;
    for (hwloc_obj_t each = NULL; (each = hwloc_get_next_obj_by_type(topology, type, each));)
        if (hwloc_bitmap_intersects(each->cpuset, cpus) && index++ * count / units != place)
            hwloc_bitmap_andnot(cpus, cpus, each->cpuset);
    return true;
}
