/* The public snapshot of a runtime's machine and threads. */
#include "base/alloc.h"
#include "base/desc.h"
#include "base/error.h"
#include "numa/team.h"

#include <string.h>

struct tsr_topology {
    tsr_topology_info info;
    tsr_machine with_gpus; /* read anew, and used for its GPUs alone */
    tsr_node_info *nodes;
    tsr_cpu_info *cpus;
    tsr_gpu_info *gpus;
    tsr_thread_info *threads;
    uint32_t *distances;
};

static void describe_machine(tsr_topology *self, const tsr_machine *machine)
{
    const size_t nodes = machine->node_count;
    memcpy(self->distances, machine->distances, nodes * nodes * sizeof *self->distances);
    for (size_t i = 0; i < nodes; i++)
        self->nodes[i] = (tsr_node_info){.number = machine->nodes[i].number,
                                         .cpus = tsr_machine_cpus_on(machine, machine->nodes[i].number),
                                         .memory_bytes = machine->nodes[i].memory_bytes,
                                         .distances = self->distances + i * nodes};
    for (size_t i = 0; i < machine->cpu_count; i++) {
        const tsr_cpu *cpu = &machine->cpus[i];
        self->cpus[i] =
            (tsr_cpu_info){.number = cpu->number, .node = cpu->node, .core = cpu->core, .cache = cpu->cache};
        memcpy(self->cpus[i].cache_bytes, cpu->cache_bytes, sizeof cpu->cache_bytes);
        self->info.cores = cpu->core + 1, self->info.caches = cpu->cache + 1;
    }
    for (size_t i = 0; i < self->info.gpus; i++) {
        const tsr_gpu *gpu = &self->with_gpus.gpus[i];
        self->gpus[i] = (tsr_gpu_info){.name = gpu->name,
                                       .pci_address = gpu->pci_address,
                                       .node = tsr_machine_find_node(machine, gpu->node, TSR_NEAREST_CPUS)};
    }
}

static void describe_threads(tsr_topology *self, const tsr_team *team)
{
    const tsr_layout *layout = tsr_team_layout(team);
    for (uint32_t worker = 0; worker < layout->worker_count; worker++) {
        const tsr_seat *seat = &layout->seats[worker];
        const bool bound = tsr_team_is_bound(team, worker);
        self->threads[worker] = (tsr_thread_info){.role = "worker",
                                                  .group = seat->group,
                                                  .node = seat->node,
                                                  .cpu = seat->cpu,
                                                  .memory_node = seat->memory_node,
                                                  .binding = layout->binding,
                                                  .bound = bound,
                                                  .pinned = bound && layout->binding == TSR_BOUND_TO_CPU};
    }
    const int binding = tsr_team_binding_refusal(team);
    const int placement = self->info.is_this_machine ? tsr_policy_refusal(layout->seats[0].memory_node) : 0;
    self->info.binding_refusal = binding ? tsr_errno_text(binding) : NULL;
    self->info.placement_refusal = placement ? tsr_errno_text(placement) : NULL;
}

static tsr_status describe(tsr_topology *self, const tsr_team *team, tsr_error *error)
{
    const tsr_machine *machine = tsr_team_machine(team);
    const tsr_layout *layout = tsr_team_layout(team);
    const tsr_machine_query query = {.topology = tsr_team_topology(team), .with_gpus = true};
    TSR_TRY(tsr_machine_discover(&self->with_gpus, &query, error));
    self->info = (tsr_topology_info){.nodes = machine->node_count,
                                     .gpus = self->with_gpus.gpu_count,
                                     .threads = layout->worker_count,
                                     .groups = layout->group_count,
                                     .cpus = machine->cpu_count,
                                     .is_this_machine = machine->is_this_machine,
                                     .cpu_quota = machine->cpu_quota};
    const tsr_topology_info *info = &self->info;
    if (!(self->nodes = tsr_alloc(info->nodes, sizeof *self->nodes, error)) ||
        !(self->distances = tsr_alloc((size_t)info->nodes * info->nodes, sizeof *self->distances, error)) ||
        !(self->cpus = tsr_alloc(info->cpus, sizeof *self->cpus, error)) ||
        !(self->gpus = tsr_alloc(info->gpus, sizeof *self->gpus, error)) ||
        !(self->threads = tsr_alloc(info->threads, sizeof *self->threads, error)))
        return TSR_ERROR_MEMORY;
    describe_machine(self, machine);
    describe_threads(self, team);
    return TSR_OK;
}

tsr_status tsr_topology_create(tsr_runtime *runtime, tsr_topology **topology, tsr_error *error)
{
    TSR_REQUIRE(topology, error);
    *topology = NULL;
    tsr_team *team = NULL;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    tsr_topology *made = tsr_alloc(1, sizeof *made, error);
    const tsr_status status = made ? describe(made, team, error) : TSR_ERROR_MEMORY;
    if (status)
        tsr_topology_destroy(made);
    else
        *topology = made;
    return status;
}

void tsr_topology_destroy(tsr_topology *topology)
{
    if (!topology)
        return;
    tsr_machine_free(&topology->with_gpus);
    tsr_free(topology->nodes);
    tsr_free(topology->cpus);
    tsr_free(topology->gpus);
    tsr_free(topology->threads);
    tsr_free(topology->distances);
    tsr_free(topology);
}

tsr_status tsr_topology_get_info(const tsr_topology *topology, tsr_topology_info *info, tsr_error *error)
{
    TSR_REQUIRE(topology, error);
    return TSR_DESC_WRITE(tsr_topology_info, &topology->info, info, error);
}

#define GETTER(kind)                                                                                                   \
    tsr_status tsr_topology_get_##kind(const tsr_topology *topology, uint32_t index, tsr_##kind##_info *info,          \
                                       tsr_error *error)                                                               \
    {                                                                                                                  \
        TSR_REQUIRE(topology, error);                                                                                  \
        if (index >= topology->info.kind##s)                                                                           \
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no " #kind " of index %u among %u", index,            \
                            topology->info.kind##s);                                                                   \
        return TSR_DESC_WRITE(tsr_##kind##_info, &topology->kind##s[index], info, error);                              \
    }

GETTER(node)
GETTER(cpu)
GETTER(gpu)
GETTER(thread)
