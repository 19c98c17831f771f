/* Asks hwloc for this rank's CPUs, and MPI for who else has them. */
#include "tools/mpi/node.h"

#include "base/error.h"
#include "tools/mpi/cpus.h"
#include "tools/tessera/messages.h"

#include <stdlib.h>

typedef struct view {
    hwloc_topology_t topology;
    hwloc_bitmap_t given; /* empty if there is nothing to divide */
} view;

typedef struct neighbours {
    uint32_t on_node;
    uint32_t alike, place; /* those that were given the same CPUs, and this rank's place among them */
} neighbours;

/* A --cpus that is wrong is left whole, for the runtime to explain. */
static tsr_status look_around(view *self, const settings *asked, tsr_error *error)
{
    /* Slurm hides the cores that a step has not asked for, where a container hides those that it cannot have. */
    const bool in_slurm = getenv("SLURM_STEP_ID") != NULL; // NOLINT(concurrency-mt-unsafe)
    if (!(self->given = hwloc_bitmap_alloc()) || hwloc_topology_init(&self->topology) != 0 ||
        hwloc_topology_set_flags(self->topology, in_slurm ? HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED : 0) != 0 ||
        hwloc_topology_load(self->topology) != 0)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "hwloc could not read this node's topology");
    hwloc_const_bitmap_t allowed = hwloc_topology_get_allowed_cpuset(self->topology);
    if (!asked->cpus && hwloc_get_cpubind(self->topology, self->given, HWLOC_CPUBIND_THREAD) != 0)
        hwloc_bitmap_copy(self->given, allowed);
    if (!asked->cpus)
        hwloc_bitmap_and(self->given, self->given, allowed);
    else if (hwloc_bitmap_list_sscanf(self->given, asked->cpus) != 0 || !hwloc_bitmap_isincluded(self->given, allowed))
        hwloc_bitmap_zero(self->given);
    if (asked->topology)
        hwloc_bitmap_zero(self->given);
    return TSR_OK;
}

static uint64_t hash_of(hwloc_const_bitmap_t cpus)
{
    uint64_t hash = 0;
    for (int cpu = hwloc_bitmap_first(cpus); cpu >= 0; cpu = hwloc_bitmap_next(cpus, cpu))
        hash = (hash ^ (uint64_t)cpu) * 0x100000001b3U + 1;
    return hash;
}

static neighbours meet_neighbours(uint64_t own)
{
    uint64_t all[TSR_MAX_RANKS];
    MPI_Comm node = MPI_COMM_NULL;
    int rank = 0, count = 0;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &rank);
    MPI_Comm_size(node, &count);
    MPI_Allgather(&own, 1, MPI_UINT64_T, all, 1, MPI_UINT64_T, node);
    MPI_Comm_free(&node);
    neighbours met = {.on_node = (uint32_t)count};
    for (int other = 0; other < count; other++)
        met.alike += all[other] == own, met.place += all[other] == own && other < rank;
    return met;
}

/* The node's cores, if this rank was bound to one of them without being asked, and others are idle; else 0. */
static unsigned find_idle_cores(const view *self, const settings *asked, neighbours met)
{
    const uint32_t cores =
        count_within(self->topology, hwloc_topology_get_topology_cpuset(self->topology), HWLOC_OBJ_CORE);
    const bool is_confined = count_within(self->topology, self->given, HWLOC_OBJ_CORE) == 1;
    return is_confined && cores > met.on_node && !asked->cpus && asked->threads != 1 ? cores : 0;
}

static tsr_status take_part(const view *self, settings *asked, neighbours met, char **cpus, tsr_error *error)
{
    if (met.alike == 1 || hwloc_bitmap_iszero(self->given))
        return TSR_OK;
    if (!take_part_of_cpus(self->topology, met.place, met.alike, self->given)) {
        asked->threads = asked->threads ? asked->threads : 1;
        return TSR_OK;
    }
    if (hwloc_bitmap_list_asprintf(cpus, self->given) < 0)
        return tsr_fail(error, TSR_ERROR_MEMORY, "out of memory for a list of CPUs");
    asked->cpus = *cpus;
    return TSR_OK;
}

tsr_status share_node(settings *asked, char **cpus, tsr_error *error)
{
    view self = {0};
    tsr_status status = look_around(&self, asked, error);
    const neighbours met = meet_neighbours(status ? 0 : hash_of(self.given));
    unsigned cores = status ? 0 : find_idle_cores(&self, asked, met);
    MPI_Allreduce(MPI_IN_PLACE, &cores, 1, MPI_UNSIGNED, MPI_MAX, MPI_COMM_WORLD);
    if (cores)
        print_warning("ranks are bound to one core each, on a node of %u; give mpirun --bind-to none, with "
                      "--map-by ppr:1:node for one rank a node, or give srun -c CORES",
                      cores);
    if (!status)
        status = take_part(&self, asked, met, cpus, error);
    if (self.topology)
        hwloc_topology_destroy(self.topology);
    hwloc_bitmap_free(self.given);
    return status;
}
