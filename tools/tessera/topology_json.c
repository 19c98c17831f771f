/* The report of `tessera topology`, for programs. */
#include "tools/tessera/topology.h"

#include <string.h>

static const char *const binding_names[] = {[TSR_BOUND_NOWHERE] = "none",
                                            [TSR_BOUND_TO_NODE] = "node",
                                            [TSR_BOUND_TO_CACHE] = "l3",
                                            [TSR_BOUND_TO_CPU] = "cpu"};

void write_nodes(json *writer, const machine *host)
{
    json_begin_array(writer, "nodes");
    for (const tsr_node_info *node = host->nodes; node < host->nodes + host->info.nodes; node++) {
        json_begin_line(writer, NULL);
        json_count(writer, "node", node->number);
        json_count(writer, "memory_bytes", node->memory_bytes);
        json_begin_array(writer, "cpus");
        for (const tsr_cpu_info *cpu = host->cpus; cpu < host->cpus + host->info.cpus; cpu++)
            if (cpu->node == node->number)
                json_count(writer, NULL, cpu->number);
        json_end_array(writer);
        json_end_object(writer);
    }
    json_end_array(writer);

    json_begin_array(writer, "distances");
    for (uint32_t from = 0; from < host->info.nodes; from++) {
        double row[TSR_MAX_NODES];
        for (uint32_t to = 0; to < host->info.nodes; to++)
            row[to] = host->nodes[from].distances[to];
        json_numbers(writer, NULL, row, host->info.nodes);
    }
    json_end_array(writer);
}

static void write_caches(json *writer, const machine *host)
{
    const tsr_cpu_info *end = host->cpus + host->info.cpus;
    json_begin_array(writer, "caches");
    for (const tsr_cpu_info *cpu = host->cpus; cpu < end;) {
        json_begin_line(writer, NULL);
        json_count(writer, "node", cpu->node);
        json_count(writer, "l1_bytes", cpu->cache_bytes[0]);
        json_count(writer, "l2_bytes", cpu->cache_bytes[1]);
        json_count(writer, "l3_bytes", cpu->cache_bytes[2]);
        json_begin_array(writer, "cpus");
        for (const uint32_t cache = cpu->cache; cpu < end && cpu->cache == cache; cpu++)
            json_count(writer, NULL, cpu->number);
        json_end_array(writer);
        json_end_object(writer);
    }
    json_end_array(writer);
}

static void write_backends(json *writer, const char *names)
{
    json_begin_array(writer, "backends");
    for (const char *at = names; *at; at += strcspn(at, ","), at += *at == ',')
        json_string(writer, NULL, phrase_of("%.*s", (int)strcspn(at, ","), at).text);
    json_end_array(writer);
}

static void write_gpus(json *writer, const machine *host)
{
    json_begin_array(writer, "gpus");
    for (uint32_t index = 0; index < host->info.gpus; index++) {
        json_begin_line(writer, NULL);
        json_count(writer, "index", index);
        json_string(writer, "name", host->gpus[index].name);
        json_string(writer, "pci_address", host->gpus[index].pci_address);
        json_count(writer, "node", host->gpus[index].node);
        write_backends(writer, host->gpus[index].backends);
        json_bool(writer, "software", host->gpus[index].software);
        json_end_object(writer);
    }
    json_end_array(writer);
}

static void write_thread(json *writer, const tsr_thread_info *thread)
{
    json_begin_line(writer, NULL);
    json_string(writer, "role", thread->role);
    json_count(writer, "cpu", thread->cpu);
    json_bool(writer, "pinned", thread->pinned);
    json_count(writer, "node", thread->node);
    json_count(writer, "memory_node", thread->memory_node);
    json_string(writer, "binding", binding_names[thread->binding]);
    json_bool(writer, "bound", thread->bound);
    json_end_object(writer);
}

static void write_groups(json *writer, const machine *host)
{
    json_begin_array(writer, "groups");
    for (uint32_t index = 0; index < host->info.threads;) {
        json_begin_object(writer, NULL);
        json_count(writer, "node", host->threads[index].node);
        if (device_of_thread(host, index)) {
            json_begin_line(writer, "device");
            write_device(writer, device_of_thread(host, index));
            json_end_object(writer);
        }
        json_begin_array(writer, "threads");
        for (const uint32_t group = host->threads[index].group;
             index < host->info.threads && host->threads[index].group == group; index++)
            write_thread(writer, &host->threads[index]);
        json_end_array(writer);
        json_end_object(writer);
    }
    json_end_array(writer);
}

void write_notes(json *writer, const notes *remarks)
{
    json_begin_array(writer, "notes");
    for (size_t index = 0; index < remarks->count; index++)
        json_string(writer, NULL, remarks->lines[index]);
    json_end_array(writer);
}

void print_topology_json(const machine *host, const notes *remarks)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_bool(&writer, "is_this_machine", host->info.is_this_machine);
    json_count(&writer, "cores", host->info.cores);
    json_count(&writer, "cpus", host->info.cpus);
    json_number(&writer, "cpu_quota", host->info.cpu_quota);
    write_nodes(&writer, host);
    write_caches(&writer, host);
    write_gpus(&writer, host);
    json_string(&writer, "binding", binding_names[host->threads[0].binding]);
    json_string(&writer, "binding_refusal", host->info.binding_refusal);
    json_string(&writer, "placement_refusal", host->info.placement_refusal);
    write_groups(&writer, host);
    write_notes(&writer, remarks);
    json_end_object(&writer);
}
