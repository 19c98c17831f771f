/* The public snapshot of a runtime's machine and threads. */
#include "base/alloc.h"
#include "base/desc.h"
#include "base/error.h"
#include "numa/thread.h"
#include "runtime/pipeline.h"

#include <string.h>
#include <strings.h>

struct tsr_topology {
    tsr_topology_info info;
    tsr_machine with_gpus; /* read anew, and used for its GPUs alone */
    tsr_gpu_list *listed;  /* what the drivers see; NULL if they were not asked */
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
}

static void add_gpu(tsr_topology *self, const tsr_machine *machine, tsr_gpu_info gpu)
{
    tsr_seat seat;
    tsr_device_seat(machine, &self->with_gpus, gpu.pci_address, &seat);
    gpu.node = seat.node;
    self->gpus[self->info.gpus++] = gpu;
}

/* Those that drivers reach come first, so that the indices are those of `devices`. */
static void describe_gpus(tsr_topology *self, const tsr_machine *machine, bool with_software)
{
    for (uint32_t i = 0; self->listed && i < self->listed->count; i++) {
        const tsr_listed_gpu *gpu = &self->listed->gpus[i];
        const char *backends = !gpu->drivers[0] ? "egl" : gpu->drivers[1] ? "vulkan,egl" : "vulkan";
        if (with_software || !gpu->adapter.software)
            add_gpu(self, machine,
                    (tsr_gpu_info){.name = gpu->adapter.name,
                                   .pci_address = gpu->adapter.pci_address,
                                   .backends = backends,
                                   .software = gpu->adapter.software});
    }
    const uint32_t reached = self->info.gpus;
    for (uint32_t i = 0; i < self->with_gpus.gpu_count; i++) {
        const tsr_gpu *gpu = &self->with_gpus.gpus[i];
        uint32_t same = 0;
        while (same < reached && strcasecmp(self->gpus[same].pci_address, gpu->pci_address) != 0)
            same++;
        if (same == reached)
            add_gpu(self, machine, (tsr_gpu_info){.name = gpu->name, .pci_address = gpu->pci_address, .backends = ""});
    }
}

static tsr_thread_info describe_thread(const tsr_runtime *runtime, uint32_t thread)
{
    const bool is_worker = runtime->is_model || thread < runtime->worker_count;
    const tsr_layout *layout = is_worker ? tsr_team_layout(runtime->team) : runtime->layout;
    const tsr_seat *seat = &layout->seats[tsr_runtime_seat_of(runtime, thread)];
    tsr_thread_info info = {.role = tsr_runtime_role_of(runtime, thread),
                            .group = seat->group,
                            .node = seat->node,
                            .cpu = seat->cpu,
                            .memory_node = seat->memory_node,
                            .binding = layout->binding,
                            .bound = is_worker && tsr_team_is_bound(runtime->team, thread)};
    if (!is_worker) {
        const tsr_pipeline *device = runtime->devices[(thread - runtime->worker_count) / TSR_ROLES];
        const uint32_t role = thread - device->first_thread;
        info.binding = device->bindings[role];
        info.bound = !tsr_team_binding_refusal(runtime->team) && !tsr_pipeline_failure(device) &&
                     tsr_thread_is_bound(device->threads[role], tsr_team_machine(runtime->team), info.binding, seat);
    }
    info.pinned = info.bound && info.binding == TSR_BOUND_TO_CPU;
    return info;
}

static void describe_threads(tsr_topology *self, const tsr_runtime *runtime)
{
    for (uint32_t thread = 0; thread < self->info.threads; thread++)
        self->threads[thread] = describe_thread(runtime, thread);
    const int binding = tsr_team_binding_refusal(runtime->team);
    const int placement = self->info.is_this_machine ? tsr_policy_refusal(self->threads[0].memory_node) : 0;
    self->info.binding_refusal = binding ? tsr_errno_text(binding) : NULL;
    self->info.placement_refusal = placement ? tsr_errno_text(placement) : NULL;
}

static tsr_status describe(tsr_topology *self, const tsr_runtime *runtime, tsr_error *error)
{
    const tsr_machine *machine = tsr_team_machine(runtime->team);
    const tsr_layout *layout = tsr_team_layout(runtime->team);
    const tsr_machine_query query = {.topology = tsr_team_topology(runtime->team), .with_gpus = true};
    TSR_TRY(tsr_machine_discover(&self->with_gpus, &query, error));
    if (machine->is_this_machine && (runtime->device_count || tsr_gpus_are_likely()) &&
        !(self->listed = tsr_gpus_list(error)))
        return TSR_ERROR_MEMORY;
    self->info = (tsr_topology_info){.nodes = machine->node_count,
                                     .threads = layout->worker_count + TSR_ROLES * runtime->device_count,
                                     .groups = layout->group_count + runtime->device_count,
                                     .cpus = machine->cpu_count,
                                     .is_this_machine = machine->is_this_machine,
                                     .cpu_quota = machine->cpu_quota};
    const tsr_topology_info *info = &self->info;
    if (!(self->nodes = tsr_alloc(info->nodes, sizeof *self->nodes, error)) ||
        !(self->distances = tsr_alloc((size_t)info->nodes * info->nodes, sizeof *self->distances, error)) ||
        !(self->cpus = tsr_alloc(info->cpus, sizeof *self->cpus, error)) ||
        !(self->gpus = tsr_alloc(self->with_gpus.gpu_count + TSR_MOST_GPUS, sizeof *self->gpus, error)) ||
        !(self->threads = tsr_alloc(info->threads, sizeof *self->threads, error)))
        return TSR_ERROR_MEMORY;
    describe_machine(self, machine);
    describe_gpus(self, machine, runtime->device_count > 0);
    describe_threads(self, runtime);
    return TSR_OK;
}

tsr_status tsr_topology_create(tsr_runtime *runtime, tsr_topology **topology, tsr_error *error)
{
    TSR_REQUIRE(topology, error);
    *topology = NULL;
    tsr_team *team = NULL;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    tsr_topology *made = tsr_alloc(1, sizeof *made, error);
    const tsr_status status = made ? describe(made, runtime, error) : TSR_ERROR_MEMORY;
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
    tsr_free(topology->listed);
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
