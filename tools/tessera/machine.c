/* Copies a topology out of the library, and explains what restricts it. */
#include "tools/tessera/machine.h"

#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/stage.h"

#include <stdarg.h>
#include <stdio.h>

#define READ_ALL(kind)                                                                                                 \
    if (!(host->kind##s = tsr_alloc(host->info.kind##s, sizeof *host->kind##s, error)))                                \
        return TSR_ERROR_MEMORY;                                                                                       \
    for (uint32_t index = 0; index < host->info.kind##s; index++) {                                                    \
        host->kind##s[index].struct_size = sizeof *host->kind##s;                                                      \
        TSR_TRY(tsr_topology_get_##kind(host->topology, index, &host->kind##s[index], error));                         \
    }

tsr_status machine_read(tsr_runtime *runtime, machine *host, tsr_error *error)
{
    *host = (machine){.info = {TSR_DESC(tsr_topology_info)}};
    TSR_TRY(tsr_topology_create(runtime, &host->topology, error));
    TSR_TRY(tsr_topology_get_info(host->topology, &host->info, error));
    READ_ALL(node)
    READ_ALL(cpu)
    READ_ALL(gpu)
    READ_ALL(thread)
    return list_devices(runtime, &host->devices, error);
}

tsr_status machine_survey(const settings *asked, machine *host, tsr_error *error)
{
    stage set = {.asked = asked};
    *host = (machine){0};
    tsr_status status = stage_start_runtime(&set, error);
    if (!status)
        status = machine_read(set.runtime, host, error);
    stage_destroy(&set);
    return status;
}

void machine_destroy(machine *host)
{
    tsr_topology_destroy(host->topology);
    tsr_free(host->nodes);
    tsr_free(host->cpus);
    tsr_free(host->gpus);
    tsr_free(host->threads);
    tsr_free(host->devices.items);
}

uint32_t count_workers(const machine *host)
{
    return host->info.threads - THREADS_A_DEVICE * host->devices.count;
}

const device *device_of_thread(const machine *host, uint32_t thread)
{
    const uint32_t workers = count_workers(host);
    return thread < workers ? NULL : &host->devices.items[(thread - workers) / THREADS_A_DEVICE];
}

size_t count_nodes_with_cpus(const machine *host)
{
    size_t count = 0;
    for (size_t index = 0; index < host->info.nodes; index++)
        count += host->nodes[index].cpus > 0;
    return count;
}

uint32_t node_with_cpus(const machine *host, size_t place)
{
    const tsr_node_info *node = host->nodes;
    for (; place || !node->cpus; node++)
        place -= node->cpus > 0;
    return node->number;
}

void add_note(notes *list, const char *format, ...)
{
    if (list->count == MAX_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(list->lines[list->count++], NOTE_BYTES, format, arguments);
    va_end(arguments);
}

void print_notes(const notes *list)
{
    for (size_t index = 0; index < list->count; index++) {
        putchar('\n');
        print_wrapped(list->lines[index]);
    }
}

void note_restrictions(const machine *host, notes *list)
{
    const tsr_topology_info *info = &host->info;
    if (!info->is_this_machine)
        add_note(list, "This topology is not this machine's. It shows a plan: no thread is bound and no memory is "
                       "placed.");
    if (info->binding_refusal)
        add_note(list,
                 "The kernel refused to bind threads (%s), so they run wherever the scheduler puts them. In Docker or "
                 "another sandbox, allow sched_setaffinity in the seccomp profile.",
                 info->binding_refusal);
    if (info->placement_refusal)
        add_note(list,
                 "The kernel refused a memory policy (%s), so pages lie on the node that first writes them. In Docker, "
                 "run with --cap-add SYS_NICE, or allow mbind and move_pages in the seccomp profile.",
                 info->placement_refusal);
    if (info->cpu_quota > 0 && info->cpu_quota < info->cpus)
        add_note(list, "A cgroup quota pays for the time of %g of the %u usable CPUs, and caps the default --threads.",
                 info->cpu_quota, info->cpus);
    if (count_workers(host) > info->cpus)
        add_note(list, "There are more workers (%u) than usable CPUs (%u), so they take turns.", count_workers(host),
                 info->cpus);
}
