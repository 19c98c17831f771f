/* Reads a machine from hwloc: this one, within the process's limits, or one that the user describes. */
#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "numa/descriptions.h"
#include "numa/machine.h"
#include "numa/quota.h"

#include <errno.h>
#include <hwloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { LOCAL_DISTANCE = 10, REMOTE_DISTANCE = 20, PCI_DISPLAY_CLASS = 3, MOST_XML_BYTES = 64 << 20 };

typedef struct discovery {
    hwloc_topology_t topology;
    hwloc_bitmap_t cpus, memories, scratch; /* the first two: what this process may use */
    tsr_machine *machine;
    tsr_error *error;
} discovery;

static tsr_status load_xml(discovery *self, const char *path, const struct stat *about)
{
    if (S_ISREG(about->st_mode) && about->st_size <= MOST_XML_BYTES) {
        FILE *file = fopen(path, "re");
        if (!file)
            return tsr_fail(self->error, TSR_ERROR_IO, "%s", tsr_errno_text(errno));
        const bool complete = tsr_xml_is_complete(file);
        fclose(file);
        if (complete && !hwloc_topology_set_xml(self->topology, path) && !hwloc_topology_load(self->topology))
            return TSR_OK;
    }
    return tsr_fail(self->error, TSR_ERROR_FORMAT, "not a whole hwloc XML file, as `lstopo FILE.xml` writes");
}

static tsr_status load_described(discovery *self, const char *description)
{
    struct stat file;
    const bool exists = stat(description, &file) == 0;
    const int missing = errno;
    tsr_status status = TSR_OK;
    if (exists) {
        status = load_xml(self, description, &file);
    } else if (strchr(description, '/') || strcasestr(description, ".xml")) {
        status = tsr_fail(self->error, TSR_ERROR_IO, "%s", tsr_errno_text(missing));
    } else if (tsr_synthetic_is_too_large(description)) {
        status = tsr_fail(self->error, TSR_ERROR_LIMIT, "the limit for a topology is %d CPUs", TSR_MOST_SYNTHETIC_CPUS);
    } else if (hwloc_topology_set_synthetic(self->topology, description) || hwloc_topology_load(self->topology)) {
        status = tsr_fail(self->error, TSR_ERROR_ARGUMENT,
                          "neither a file nor a synthetic topology such as 'pack:2 numa:1 core:8 pu:2'");
    }
    if (status)
        tsr_error_prefix(self->error, description);
    return status;
}

static tsr_status load(discovery *self, const tsr_machine_query *query)
{
    /* Nodes that the cgroup forbids still have CPUs and distances. */
    hwloc_topology_set_flags(self->topology, HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED |
                                                 (query->topology ? 0 : HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING));
    /* These would load drivers, or talk to X servers, only to name devices. */
    static const char *const unwanted[] = {"gl", "opencl", "cuda", "nvml", "rsmi", "levelzero"};
    for (size_t i = 0; i < TSR_COUNT(unwanted); i++)
        hwloc_topology_set_components(self->topology, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, unwanted[i]);
    if (query->with_gpus)
        hwloc_topology_set_type_filter(self->topology, HWLOC_OBJ_PCI_DEVICE, HWLOC_TYPE_FILTER_KEEP_IMPORTANT);
    if (query->topology)
        return load_described(self, query->topology);
    if (hwloc_topology_load(self->topology))
        return tsr_fail(self->error, TSR_ERROR_SYSTEM, "hwloc cannot read the topology: %s", tsr_errno_text(errno));
    return TSR_OK;
}

static void narrow(hwloc_bitmap_t set, hwloc_const_bitmap_t to)
{
    if (hwloc_bitmap_intersects(set, to))
        hwloc_bitmap_and(set, set, to);
}

static tsr_status find_limits(discovery *self, const char *cpus)
{
    hwloc_bitmap_copy(self->cpus, hwloc_topology_get_allowed_cpuset(self->topology));
    hwloc_bitmap_copy(self->memories, hwloc_topology_get_allowed_nodeset(self->topology));
    const bool here = self->machine->is_this_machine;
    if (cpus && (!tsr_is_cpu_list(cpus) || hwloc_bitmap_list_sscanf(self->scratch, cpus)))
        return tsr_fail(self->error, TSR_ERROR_ARGUMENT, "'%.64s' is not a list of CPUs, such as 0-7,16", cpus);
    if (cpus && (hwloc_bitmap_iszero(self->scratch) || !hwloc_bitmap_isincluded(self->scratch, self->cpus))) {
        char allowed[256];
        hwloc_bitmap_list_snprintf(allowed, sizeof allowed, self->cpus);
        return tsr_fail(self->error, TSR_ERROR_UNSUPPORTED, "the CPUs %.64s are not among the usable %s", cpus,
                        allowed);
    }
    if (cpus || (here && !hwloc_get_cpubind(self->topology, self->scratch, HWLOC_CPUBIND_THREAD)))
        narrow(self->cpus, self->scratch);
    /* As under numactl --membind. */
    hwloc_membind_policy_t policy = HWLOC_MEMBIND_DEFAULT;
    if (here &&
        !hwloc_get_membind(self->topology, self->scratch, &policy, HWLOC_MEMBIND_THREAD | HWLOC_MEMBIND_BYNODESET) &&
        policy == HWLOC_MEMBIND_BIND)
        narrow(self->memories, self->scratch);
    self->machine->cpu_quota = here ? tsr_cpu_quota("/proc/self") : 0;
    return TSR_OK;
}

static uint32_t node_of(hwloc_obj_t object)
{
    hwloc_obj_t above = object;
    while (above->parent && !above->memory_first_child)
        above = above->parent;
    return (uint32_t)hwloc_bitmap_first((above->memory_first_child ? above->memory_first_child : above)->nodeset);
}

static tsr_status list_cpus(const discovery *self)
{
    static const hwloc_obj_type_t cache_types[3] = {HWLOC_OBJ_L1CACHE, HWLOC_OBJ_L2CACHE, HWLOC_OBJ_L3CACHE};
    tsr_machine *machine = self->machine;
    machine->cpus =
        tsr_alloc((size_t)hwloc_get_nbobjs_by_type(self->topology, HWLOC_OBJ_PU), sizeof(tsr_cpu), self->error);
    if (!machine->cpus)
        return TSR_ERROR_MEMORY;
    hwloc_obj_t last_core = NULL, last_cache = NULL;
    for (hwloc_obj_t unit = NULL; (unit = hwloc_get_next_obj_by_type(self->topology, HWLOC_OBJ_PU, unit));) {
        if (!hwloc_bitmap_isset(self->cpus, unit->os_index))
            continue;
        tsr_cpu *cpu = &machine->cpus[machine->cpu_count++];
        *cpu = (tsr_cpu){.number = unit->os_index, .node = node_of(unit)};
        hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(self->topology, HWLOC_OBJ_CORE, unit), cache = NULL;
        for (int level = 0; level < 3; level++) {
            cache = hwloc_get_ancestor_obj_by_type(self->topology, cache_types[level], unit);
            cpu->cache_bytes[level] = cache ? cache->attr->cache.size : 0;
        }
        if (cpu > machine->cpus) {
            cpu->sibling = core && core == last_core ? cpu[-1].sibling + 1 : 0;
            cpu->core = cpu[-1].core + !cpu->sibling;
            cpu->cache = cpu[-1].cache + (cache != last_cache || cpu->node != cpu[-1].node);
        }
        last_core = core, last_cache = cache;
    }
    return machine->cpu_count ? TSR_OK : tsr_fail(self->error, TSR_ERROR_FORMAT, "the topology has no usable CPU");
}

static void read_distances(const discovery *self)
{
    const tsr_machine *machine = self->machine;
    const size_t count = machine->node_count;
    for (size_t i = 0; i < count * count; i++)
        machine->distances[i] = i / count == i % count ? LOCAL_DISTANCE : REMOTE_DISTANCE;
    struct hwloc_distances_s *matrix = NULL;
    unsigned found = 1;
    if (hwloc_distances_get_by_type(self->topology, HWLOC_OBJ_NUMANODE, &found, &matrix,
                                    HWLOC_DISTANCES_KIND_MEANS_LATENCY, 0) ||
        !found)
        return;
    for (size_t i = 0; i < (size_t)matrix->nbobjs * matrix->nbobjs; i++) {
        const size_t from = tsr_machine_node_index(machine, matrix->objs[i / matrix->nbobjs]->os_index);
        const size_t to = tsr_machine_node_index(machine, matrix->objs[i % matrix->nbobjs]->os_index);
        if (from < count && to < count)
            machine->distances[from * count + to] = (uint32_t)TSR_MIN(matrix->values[i], UINT32_MAX);
    }
    hwloc_distances_release(self->topology, matrix);
}

static tsr_status list_nodes(const discovery *self)
{
    tsr_machine *machine = self->machine;
    hwloc_const_nodeset_t all = hwloc_topology_get_topology_nodeset(self->topology);
    if (hwloc_bitmap_last(all) < 0 || hwloc_bitmap_last(all) >= TSR_MAX_NODES)
        return tsr_fail(self->error, TSR_ERROR_LIMIT, "NUMA nodes must be numbered below %d", TSR_MAX_NODES);
    const size_t count = (size_t)hwloc_bitmap_weight(all);
    if (!(machine->nodes = tsr_alloc(count, sizeof(tsr_numa_node), self->error)) ||
        !(machine->distances = tsr_alloc(count * count, sizeof(uint32_t), self->error)))
        return TSR_ERROR_MEMORY;
    for (int number = -1; (number = hwloc_bitmap_next(all, number)) >= 0;) {
        hwloc_obj_t node = hwloc_get_numanode_obj_by_os_index(self->topology, (unsigned)number);
        const bool usable = node && hwloc_bitmap_isset(self->memories, (unsigned)number);
        machine->nodes[machine->node_count++] =
            (tsr_numa_node){(uint32_t)number, usable ? node->attr->numanode.local_memory : 0};
    }
    read_distances(self);
    return TSR_OK;
}

static tsr_status list_gpus(const discovery *self)
{
    tsr_machine *machine = self->machine;
    size_t capacity = 0;
    for (hwloc_obj_t device = NULL; (device = hwloc_get_next_pcidev(self->topology, device));) {
        const struct hwloc_pcidev_attr_s *pci = &device->attr->pcidev;
        if (pci->class_id >> 8U != PCI_DISPLAY_CLASS)
            continue;
        TSR_TRY(TSR_GROW(machine->gpus, capacity, (size_t)machine->gpu_count + 1, self->error));
        tsr_gpu *gpu = &machine->gpus[machine->gpu_count++];
        const char *name = hwloc_obj_get_info_by_name(device, "PCIDevice");
        if (name)
            snprintf(gpu->name, sizeof gpu->name, "%s", name);
        else
            snprintf(gpu->name, sizeof gpu->name, "PCI device %04x:%04x", pci->vendor_id, pci->device_id);
        snprintf(gpu->pci_address, sizeof gpu->pci_address, "%04x:%02x:%02x.%x", (unsigned)pci->domain, pci->bus,
                 pci->dev, pci->func);
        /* A device that hangs off a whole package is as near to each of its nodes. */
        hwloc_obj_t attached = hwloc_get_non_io_ancestor_obj(self->topology, device);
        const int first = hwloc_bitmap_first(attached->nodeset);
        gpu->node = attached->memory_first_child || first < 0 ? node_of(attached) : (uint32_t)first;
    }
    return TSR_OK;
}

static tsr_status discover(discovery *self, const tsr_machine_query *query)
{
    TSR_TRY(load(self, query));
    self->machine->is_this_machine = !query->topology && hwloc_topology_is_thissystem(self->topology);
    TSR_TRY(find_limits(self, query->cpus));
    TSR_TRY(list_nodes(self));
    TSR_TRY(list_cpus(self));
    return list_gpus(self);
}

tsr_status tsr_machine_discover(tsr_machine *machine, const tsr_machine_query *query, tsr_error *error)
{
    *machine = (tsr_machine){0};
    discovery self = {NULL, hwloc_bitmap_alloc(), hwloc_bitmap_alloc(), hwloc_bitmap_alloc(), machine, error};
    const tsr_status status = self.cpus && self.memories && self.scratch && !hwloc_topology_init(&self.topology)
                                  ? discover(&self, query)
                                  : tsr_fail(error, TSR_ERROR_MEMORY, "out of memory while reading the topology");
    if (self.topology)
        hwloc_topology_destroy(self.topology);
    hwloc_bitmap_free(self.cpus);
    hwloc_bitmap_free(self.memories);
    hwloc_bitmap_free(self.scratch);
    return status;
}
