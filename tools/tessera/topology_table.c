/* The report of `tessera topology`, for people: a line for each node, GPU and group, with CPUs as ranges. */
#include "base/maths.h"
#include "tools/tessera/topology.h"
#include "tools/tessera/words.h"

#include <stdio.h>
#include <string.h>

enum { NO_NUMBER = -1 };

/* Prints ascending numbers as "0-7,16". */
typedef struct range_printer {
    int64_t first, last;
    int width;
} range_printer;

static const range_printer no_ranges = {NO_NUMBER, NO_NUMBER, 0};

static void flush_range(range_printer *ranges)
{
    if (ranges->first != NO_NUMBER)
        ranges->width += printf("%s%u", ranges->width ? "," : "", (unsigned)ranges->first);
    if (ranges->last > ranges->first)
        ranges->width += printf("-%u", (unsigned)ranges->last);
}

static void add_to_ranges(range_printer *ranges, int64_t number)
{
    if (ranges->first == NO_NUMBER || number != ranges->last + 1) {
        flush_range(ranges);
        ranges->first = number;
    }
    ranges->last = number;
}

/* Neighbours in the topology's order need not be so by number: this finds the least above `after`. */
static int64_t next_cpu_of_node(const machine *host, uint32_t node, int64_t after)
{
    int64_t next = NO_NUMBER;
    for (const tsr_cpu_info *cpu = host->cpus; cpu < host->cpus + host->info.cpus; cpu++)
        if (cpu->node == node && cpu->number > after && (next == NO_NUMBER || cpu->number < next))
            next = cpu->number;
    return next;
}

static phrase size_or(uint64_t bytes, const char *otherwise)
{
    return bytes ? in_bytes((double)bytes) : phrase_of("%s", otherwise);
}

static void print_node(const machine *host, const tsr_node_info *node)
{
    uint32_t cores = 0, caches = 0;
    uint64_t largest[3] = {0};
    for (const tsr_cpu_info *cpu = host->cpus; cpu < host->cpus + host->info.cpus; cpu++) {
        if (cpu->node != node->number)
            continue;
        cores += cpu == host->cpus || cpu->core != cpu[-1].core;
        caches += cpu == host->cpus || cpu->cache != cpu[-1].cache;
        for (size_t level = 0; level < TSR_COUNT(largest); level++)
            largest[level] = TSR_MAX(largest[level], cpu->cache_bytes[level]);
    }
    const phrase shared = caches > 1 && largest[2] ? phrase_of("%u x %s", caches, in_bytes((double)largest[2]).text)
                                                   : size_or(largest[2], "-");
    printf("%4u %9s %6u %8s %9s %13s  ", node->number, size_or(node->memory_bytes, "none").text, cores,
           size_or(largest[0], "-").text, size_or(largest[1], "-").text, shared.text);
    range_printer ranges = no_ranges;
    for (int64_t cpu = NO_NUMBER; (cpu = next_cpu_of_node(host, node->number, cpu)) != NO_NUMBER;)
        add_to_ranges(&ranges, cpu);
    flush_range(&ranges);
    puts(node->cpus ? "" : "none");
}

static void print_distances(const machine *host)
{
    printf("\ndistance");
    for (uint32_t to = 0; to < host->info.nodes; to++)
        printf(" %3u", host->nodes[to].number);
    for (const tsr_node_info *from = host->nodes; from < host->nodes + host->info.nodes; from++) {
        printf("\n%8u", from->number);
        for (uint32_t to = 0; to < host->info.nodes; to++)
            printf(" %3u", from->distances[to]);
    }
    printf("\n");
}

static void print_gpus(const machine *host)
{
    printf("\nGPU  PCI address   nearest node  back ends   kind      name\n");
    for (uint32_t index = 0; index < host->info.gpus; index++) {
        const tsr_gpu_info *gpu = &host->gpus[index];
        printf("%3u  %-13s %12u  %-11s %-9s ", index, *gpu->pci_address ? gpu->pci_address : "-", gpu->node,
               *gpu->backends ? gpu->backends : "none", gpu->software ? "software" : "hardware");
        print_plainly(gpu->name);
        putchar('\n');
    }
}

static bool advances_by(const tsr_thread_info *threads, uint32_t index, uint32_t lanes)
{
    return threads[index].cpu == threads[index - lanes].cpu + 1;
}

/* The threads' CPUs in their order. Where SMT siblings alternate, as in 0,64,1,65,2,66, that is written 0-2/64-66. */
static void print_cpus_in_order(const tsr_thread_info *threads, uint32_t count)
{
    enum { MOST_SIBLINGS = 8 };
    uint32_t lanes = 1;
    for (uint32_t tried = 1; tried <= MOST_SIBLINGS && 2 * tried <= count; tried++) {
        uint32_t index = tried;
        while (index < count && advances_by(threads, index, tried))
            index++;
        if (index == count && count % tried == 0) {
            lanes = tried;
            break;
        }
    }
    for (uint32_t lane = 0; lane < lanes; lane++) {
        range_printer ranges = no_ranges;
        printf("%s", lane ? "/" : "");
        for (uint32_t index = lane; index < count; index += lanes)
            add_to_ranges(&ranges, threads[index].cpu);
        flush_range(&ranges);
    }
}

static phrase span(uint32_t first, uint32_t last)
{
    return first == last ? phrase_of("%u", first) : phrase_of("%u-%u", first, last);
}

static bool same_place(const tsr_thread_info *a, const tsr_thread_info *b)
{
    return a->group == b->group && a->node == b->node && a->bound == b->bound && strcmp(a->role, b->role) == 0;
}

/* A group takes more than one line only if its threads differ in more than their CPU. */
static void print_groups(const machine *host)
{
    static const char *const bindings[] = {[TSR_BOUND_NOWHERE] = "nothing",
                                           [TSR_BOUND_TO_NODE] = "its node",
                                           [TSR_BOUND_TO_CACHE] = "its L3",
                                           [TSR_BOUND_TO_CPU] = "its CPU"};
    printf("\ngroup  threads    role      node  memory  each bound to       CPUs, in the threads' order\n");
    for (uint32_t first = 0, end = 0; first < host->info.threads; first = end) {
        const tsr_thread_info *thread = &host->threads[first];
        while (end < host->info.threads && same_place(thread, &host->threads[end]))
            end++;
        const char *doubt = host->info.is_this_machine ? " (refused)" : " (planned)";
        const bool holds = thread->bound || thread->binding == TSR_BOUND_NOWHERE;
        printf("%5u  %-10s %-9s %4u %7u  %-19s ", thread->group, span(first, end - 1).text, thread->role, thread->node,
               thread->memory_node, phrase_of("%s%s", bindings[thread->binding], holds ? "" : doubt).text);
        if (thread->binding == TSR_BOUND_TO_CPU || !device_of_thread(host, first)) {
            printf("%s", thread->binding == TSR_BOUND_TO_CPU ? "" : "counted on ");
            print_cpus_in_order(thread, end - first);
        } else {
            printf("any");
        }
        printf("\n");
    }
}

void print_topology_table(const machine *host, const notes *remarks)
{
    const tsr_topology_info *info = &host->info;
    printf("machine    %s, %s, %s, %s\n", counted(info->nodes, "NUMA node").text, counted(info->cores, "core").text,
           counted(info->cpus, "usable CPU").text, counted(info->gpus, "GPU").text);
    printf("CPU quota  %s\n", info->cpu_quota > 0 ? phrase_of("%g CPUs", info->cpu_quota).text : "none");
    printf("plan       %s in %s", counted(count_workers(host), "worker").text,
           counted(info->groups - host->devices.count, "group").text);
    if (host->devices.count)
        printf(", and %s of %d threads", counted(host->devices.count, "device").text, THREADS_A_DEVICE);
    printf("\n");
    printf("\nnode    memory  cores  L1 data        L2            L3  CPUs\n");
    for (uint32_t index = 0; index < info->nodes; index++)
        print_node(host, &host->nodes[index]);
    print_distances(host);
    if (info->gpus)
        print_gpus(host);
    print_devices(&host->devices);
    print_groups(host);
    print_notes(remarks);
}
