/* Gives each of a runtime's devices a seat near it, and starts it. */
#include "base/desc.h"
#include "base/error.h"
#include "runtime/pipeline.h"

#include <string.h>
#include <strings.h>

#define HARDWARE_TIMEOUT_MS 1e4
#define SOFTWARE_TIMEOUT_MS 6e5

bool tsr_device_seat(const tsr_machine *machine, const tsr_machine *with_gpus, const char *pci_address, tsr_seat *seat)
{
    const tsr_gpu *gpu = with_gpus->gpus, *end = gpu ? gpu + with_gpus->gpu_count : NULL;
    while (gpu != end && strcasecmp(gpu->pci_address, pci_address) != 0)
        gpu++;
    const uint32_t node =
        gpu != end ? tsr_machine_find_node(machine, gpu->node, TSR_NEAREST_CPUS) : machine->cpus[0].node;
    const tsr_cpu *cpu = machine->cpus;
    while (cpu->node != node)
        cpu++;
    const uint32_t memory_node = tsr_machine_find_node(machine, node, TSR_NEAREST_MEMORY);
    *seat = (tsr_seat){.cpu = cpu->number,
                       .node = node,
                       .cache = cpu->cache,
                       .node_index = tsr_machine_node_index(machine, node),
                       .memory_node = memory_node,
                       .geometry_node = memory_node};
    return gpu != end;
}

static tsr_status extend_layout(tsr_runtime *runtime, uint32_t count, tsr_error *error)
{
    const tsr_layout *workers = runtime->layout;
    tsr_layout *planned = &runtime->planned;
    const size_t distances = (size_t)workers->node_count * workers->node_count;
    *planned = *workers;
    planned->seats = tsr_alloc(workers->worker_count + count, sizeof(tsr_seat), error);
    planned->groups = tsr_alloc(workers->group_count + count, sizeof(tsr_group), error);
    planned->distances = tsr_alloc(distances, sizeof *planned->distances, error);
    if (!planned->seats || !planned->groups || !planned->distances)
        return TSR_ERROR_MEMORY;
    memcpy(planned->seats, workers->seats, workers->worker_count * sizeof(tsr_seat));
    memcpy(planned->groups, workers->groups, workers->group_count * sizeof(tsr_group));
    memcpy(planned->distances, workers->distances, distances * sizeof *planned->distances);
    runtime->layout = planned;
    return TSR_OK;
}

/* A context that draws on its own thread takes a worker's place. A device whose place is unknown is bound only where
 * there is no choice, since a software driver's threads would otherwise all follow it to one node. */
static void seat_device(tsr_runtime *runtime, const tsr_choice *choice, const tsr_machine *with_gpus, bool binds,
                        tsr_pipeline_setup *setup)
{
    const tsr_machine *machine = tsr_team_machine(runtime->team);
    tsr_layout *layout = &runtime->planned;
    tsr_seat *seat = &layout->seats[layout->worker_count];
    if (choice->one_a_worker) {
        *seat = layout->seats[setup->number];
        binds = layout->binding != TSR_BOUND_NOWHERE;
    } else {
        binds &= tsr_device_seat(machine, with_gpus, setup->chosen.adapter.pci_address, seat) ||
                 machine->cpus[0].node == machine->cpus[machine->cpu_count - 1].node;
        if (binds)
            tsr_policy_add(&seat->own, seat->memory_node);
    }
    for (int role = 0; role < TSR_ROLES; role++)
        setup->bindings[role] = role == TSR_ROLE_DRAW && choice->one_a_worker ? layout->binding
                                : binds                                       ? TSR_BOUND_TO_NODE
                                                                              : TSR_BOUND_NOWHERE;
    seat->group = layout->group_count;
    layout->groups[layout->group_count++] = (tsr_group){layout->worker_count++, 1, seat->own};
}

static tsr_status start_each(tsr_runtime *runtime, const tsr_runtime_desc *desc, const tsr_choice *choice,
                             const tsr_machine *with_gpus, uint32_t count, tsr_error *error)
{
    for (uint32_t number = 0; number < count; number++) {
        const tsr_chosen_device *chosen = &choice->devices[choice->one_a_worker ? 0 : number];
        const double timeout_ms = desc->device_timeout_ms > 0 ? desc->device_timeout_ms
                                  : chosen->adapter.software  ? SOFTWARE_TIMEOUT_MS
                                                              : HARDWARE_TIMEOUT_MS;
        tsr_pipeline_setup setup = {.runtime = runtime,
                                    .number = number,
                                    .chosen = *chosen,
                                    .device = {.adapter = chosen->place,
                                               .isa = runtime->isa,
                                               .budget_bytes = desc->device_memory_bytes,
                                               .timeout_ns = (int64_t)(TSR_MIN(timeout_ms, 1e11) * 1e6),
                                               .validate = desc->validate}};
        seat_device(runtime, choice, with_gpus, desc->placement != TSR_PLACEMENT_NONE, &setup);
        runtime->device_count++;
        TSR_TRY(tsr_pipeline_start(&setup, &runtime->devices[number], error));
        /* One at a time: drivers are at their least thread-safe while they start. */
        tsr_error failure;
        if (!tsr_pipeline_await(runtime->devices[number], &failure))
            continue;
        if (!choice->optional)
            return tsr_fail(error, failure.status, "%s", failure.message);
        tsr_log(&runtime->logger, TSR_LOG_WARNING, "%s; drawing goes on without it", failure.message);
    }
    return TSR_OK;
}

tsr_status tsr_devices_start(tsr_runtime *runtime, const tsr_runtime_desc *desc, const tsr_choice *choice,
                             tsr_error *error)
{
    const uint32_t count = choice->one_a_worker ? runtime->worker_count : choice->count;
    if (!count)
        return TSR_OK;
    TSR_TRY(extend_layout(runtime, count, error));
    if (!(runtime->devices = (tsr_pipeline **)tsr_alloc(count, sizeof(tsr_pipeline *), error)))
        return TSR_ERROR_MEMORY;
    tsr_machine with_gpus = {0};
    tsr_status status = TSR_OK;
    if (tsr_team_machine(runtime->team)->node_count > 1 && !choice->one_a_worker)
        status = tsr_machine_discover(&with_gpus, &(tsr_machine_query){.with_gpus = true}, error);
    if (!status)
        status = start_each(runtime, desc, choice, &with_gpus, count, error);
    tsr_machine_free(&with_gpus);
    return status;
}

tsr_status tsr_runtime_get_device(const tsr_runtime *runtime, uint32_t device, tsr_device_info *info, tsr_error *error)
{
    TSR_REQUIRE(runtime, error);
    if (device >= runtime->device_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no device %u among %u", device, runtime->device_count);
    const tsr_pipeline *pipeline = runtime->devices[device];
    const tsr_device_info ours = {.gpu = pipeline->chosen.gpu,
                                  .backend = pipeline->chosen.driver->name,
                                  .name = pipeline->chosen.adapter.name,
                                  .failure = tsr_pipeline_failure(pipeline)};
    return TSR_DESC_WRITE(tsr_device_info, &ours, info, error);
}
