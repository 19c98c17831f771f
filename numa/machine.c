/* Questions about a machine's nodes. */
#include "numa/machine.h"

#include "base/alloc.h"

void tsr_machine_free(tsr_machine *machine)
{
    tsr_free(machine->cpus);
    tsr_free(machine->nodes);
    tsr_free(machine->distances);
    tsr_free(machine->gpus);
    *machine = (tsr_machine){0};
}

uint32_t tsr_machine_node_index(const tsr_machine *machine, uint32_t number)
{
    uint32_t index = 0;
    while (index < machine->node_count && machine->nodes[index].number != number)
        index++;
    return index;
}

uint32_t tsr_machine_cpus_on(const tsr_machine *machine, uint32_t number)
{
    uint32_t count = 0;
    for (uint32_t cpu = 0; cpu < machine->cpu_count; cpu++)
        count += machine->cpus[cpu].node == number;
    return count;
}

uint32_t tsr_machine_distance(const tsr_machine *machine, uint32_t from, uint32_t to)
{
    const size_t row = tsr_machine_node_index(machine, from), column = tsr_machine_node_index(machine, to);
    return row < machine->node_count && column < machine->node_count
               ? machine->distances[row * machine->node_count + column]
               : 0;
}

uint32_t tsr_machine_find_node(const tsr_machine *machine, uint32_t from, tsr_node_search search)
{
    const uint32_t start = tsr_machine_node_index(machine, from);
    uint32_t found = from;
    int64_t best = INT64_MAX;
    for (uint32_t i = 0; i < machine->node_count && start < machine->node_count; i++) {
        const uint32_t index = (start + i) % machine->node_count;
        const tsr_numa_node *node = &machine->nodes[index];
        const int64_t distance = machine->distances[(size_t)start * machine->node_count + index];
        const int64_t rank = search == TSR_FARTHEST_MEMORY ? -distance : distance;
        if (rank < best &&
            (search == TSR_NEAREST_CPUS ? tsr_machine_cpus_on(machine, node->number) : node->memory_bytes))
            best = rank, found = node->number;
    }
    return found;
}
