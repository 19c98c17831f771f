/* Reads the topology from hwloc. */
#include "numa/machine.h"

#include "base/alloc.h"
#include "base/error.h"

#include <errno.h>
#include <hwloc.h>

static uint32_t node_of(hwloc_obj_t unit)
{
    for (hwloc_obj_t above = unit; above; above = above->parent)
        if (above->memory_first_child)
            return (uint32_t)hwloc_bitmap_first(above->memory_first_child->nodeset);
    return (uint32_t)hwloc_bitmap_first(unit->complete_nodeset);
}

static tsr_status list_cpus(hwloc_topology_t topology, hwloc_const_bitmap_t usable, tsr_machine *machine,
                            tsr_error *error)
{
    machine->cpus = tsr_alloc((size_t)hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PU), sizeof(tsr_cpu), error);
    if (!machine->cpus)
        return TSR_ERROR_MEMORY;
    hwloc_obj_t previous_core = NULL;
    uint32_t sibling = 0;
    for (hwloc_obj_t unit = NULL; (unit = hwloc_get_next_obj_by_type(topology, HWLOC_OBJ_PU, unit));) {
        if (!hwloc_bitmap_isset(usable, unit->os_index))
            continue;
        hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(topology, HWLOC_OBJ_CORE, unit);
        sibling = core && core == previous_core ? sibling + 1 : 0;
        previous_core = core;
        machine->cpus[machine->cpu_count++] = (tsr_cpu){unit->os_index, node_of(unit), sibling};
    }
    return TSR_OK;
}

tsr_status tsr_machine_discover(tsr_machine *machine, tsr_error *error)
{
    *machine = (tsr_machine){0};
    hwloc_topology_t topology = NULL;
    hwloc_bitmap_t usable = hwloc_bitmap_alloc();
    tsr_status status = TSR_OK;
    if (!usable || hwloc_topology_init(&topology) ||
        hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING) || hwloc_topology_load(topology)) {
        status = tsr_fail(error, TSR_ERROR_SYSTEM, "hwloc cannot read the topology: %s", tsr_errno_text(errno));
    } else {
        if (hwloc_get_cpubind(topology, usable, HWLOC_CPUBIND_THREAD) ||
            !hwloc_bitmap_intersects(usable, hwloc_topology_get_topology_cpuset(topology)))
            hwloc_bitmap_fill(usable);
        status = list_cpus(topology, usable, machine, error);
    }
    if (topology)
        hwloc_topology_destroy(topology);
    hwloc_bitmap_free(usable);
    return status;
}

void tsr_machine_free(tsr_machine *machine)
{
    tsr_free(machine->cpus);
    *machine = (tsr_machine){0};
}
