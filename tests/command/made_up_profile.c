/* Judges and prints a made-up profile of a machine with several nodes.
 *
 * Usage: made_up_profile table|json|csv|html [KEY=VALUE...], with these keys:
 *   nodes    numbered 0, 2, 4, ... (default 4). Of more than two, the second has no memory and the last no CPUs.
 *   rounds   of 100 frames (default 6). They take 10 ms, but for one of 20 ms and one of 30 ms: 10.3 ms on average.
 *   none, local, ...   a factor on that placement's times
 *   noise    by this share, all placements but auto are slower in even rounds and faster in odd ones
 *   drift    by this share, each round is slower than the first for all placements, once for each round before it
 *   refused  1: the kernel refuses policies, and will not say where pages are
 *   gpus     how many (default 0), all with the `gpu_name`. Each reads 12 GB/s to one node and 7 to the others; the
 *            second is software, and has no figure for the first node.
 *   file     the scene's name */
#include "base/alloc.h"
#include "tools/tessera/profiler/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MEBIBYTE = 1 << 20, CPUS_A_NODE = 16 };

static const char *text_of(char **words, const char *key, const char *otherwise)
{
    for (; *words; words++)
        if (strncmp(*words, key, strlen(key)) == 0 && (*words)[strlen(key)] == '=')
            return *words + strlen(key) + 1;
    return otherwise;
}

static double number_of(char **words, const char *key, const char *otherwise)
{
    return strtod(text_of(words, key, otherwise), NULL);
}

static bool make_machine(machine *host, uint32_t nodes)
{
    static const uint32_t distances[TSR_MAX_NODES] = {10};
    const uint32_t cpus = CPUS_A_NODE * (nodes > 2 ? nodes - 1 : nodes);
    host->info =
        (tsr_topology_info){.nodes = nodes, .cpus = cpus, .cores = cpus, .threads = cpus, .is_this_machine = true};
    host->nodes = tsr_alloc(nodes, sizeof *host->nodes, NULL);
    host->cpus = tsr_alloc(cpus, sizeof *host->cpus, NULL);
    if (!host->nodes || !host->cpus)
        return false;
    for (uint32_t index = 0; index < nodes; index++)
        host->nodes[index] = (tsr_node_info){.number = 2 * index,
                                             .cpus = index < cpus / CPUS_A_NODE ? CPUS_A_NODE : 0,
                                             .memory_bytes = nodes > 2 && index == 1 ? 0 : 1ULL << 36,
                                             .distances = distances};
    for (uint32_t cpu = 0; cpu < cpus; cpu++)
        host->cpus[cpu] = (tsr_cpu_info){.number = cpu, .node = cpu / CPUS_A_NODE * 2};
    return true;
}

/* The last link's buffer was only half on its node. */
static void make_links(profile *found)
{
    const tsr_node_info *nodes = found->host.nodes, *end = nodes + found->host.info.nodes;
    size_t count = 0;
    for (const tsr_node_info *from = nodes; from < end && from->cpus; from++, found->link_rows++)
        for (const tsr_node_info *to = nodes; to < end; to++) {
            const double hops = (from != to) + (from->number / 8 != to->number / 8);
            if (to->memory_bytes)
                found->links[count++] = (node_link){from->number,
                                                    to->number,
                                                    CPUS_A_NODE,
                                                    1 << 28,
                                                    {90 / (1 + hops), 60 / (1 + hops), 90 + 60 * hops},
                                                    1};
        }
    found->link_columns = found->link_rows ? count / found->link_rows : 0;
    found->links[count - 1].placed_share = 0.5;
}

static bool make_readback(profile *found, char **words)
{
    const size_t nodes = count_nodes_with_cpus(&found->host);
    for (uint32_t gpu = 0; gpu < number_of(words, "gpus", "0"); gpu++) {
        const device source = {
            .gpu = gpu, .backend = {"vulkan"}, .name = phrase_of("%s", text_of(words, "gpu_name", "Made-up GPU"))};
        if (add_readback(found, &source, gpu == 1, NULL))
            return false;
        for (size_t node = 0; node < nodes; node++)
            found->readbacks[gpu].gb_per_s[node] = gpu == 1 && !node ? (double)NAN : node == gpu % nodes ? 12 : 7;
    }
    return true;
}

static void make_times(profile *found, size_t placement, char **words)
{
    trial *tried = &found->trials[placement];
    const double noise = placement == TSR_PLACEMENT_AUTO ? 0 : number_of(words, "noise", "0");
    for (size_t round = 0; round < found->rounds; round++) {
        const double factor = number_of(words, tsr_placement_name(placement), "1") *
                              (round % 2 ? 1 - noise : 1 + noise) *
                              (1 + number_of(words, "drift", "0") * (double)round);
        for (size_t frame = 0; frame < found->frames; frame++)
            tried->frame_ms[round * found->frames + frame] = factor * (frame == 7 ? 30 : frame == 50 ? 20 : 10);
        tried->round_ms[TIME_DRAW][round] = 8 * factor;
        tried->round_ms[TIME_COMPOSITE][round] = factor;
    }
}

/* One worker on each node with CPUs moves 3, 2 and 1 MiB of the three kinds. All pages are on node 0 with `none` and
 * `remote`, and spread evenly with `interleave`; otherwise they are on the worker's node, or if that has none on 0. */
static void make_pages(profile *found, size_t placement)
{
    const machine *host = &found->host;
    trial *tried = &found->trials[placement];
    tried->bound = placement != TSR_PLACEMENT_NONE;
    for (const tsr_node_info *node = host->nodes; node < host->nodes + host->info.nodes && node->cpus; node++) {
        uint64_t bytes[TSR_MAX_NODES] = {0};
        for (size_t index = 0; index < host->info.nodes && placement == TSR_PLACEMENT_INTERLEAVE; index++)
            bytes[host->nodes[index].number] = host->nodes[index].memory_bytes ? MEBIBYTE : 0;
        bytes[tried->bound && placement != TSR_PLACEMENT_REMOTE && node->memory_bytes ? node->number : 0] = MEBIBYTE;
        const tsr_thread_info worker = {
            .node = node->number, .binding = tried->bound ? TSR_BOUND_TO_CPU : TSR_BOUND_NOWHERE, .bound = true};
        for (size_t kind = 0; kind < MEMORY_KINDS; kind++) {
            add_memory_user(&tried->memory[kind], host, &worker, bytes, (double)(3 - kind) * MEBIBYTE);
            tried->memory[kind].unknown = host->info.placement_refusal != NULL;
        }
    }
}

static bool make_profile(profile *found, char **words)
{
    *found = (profile){.scene = text_of(words, "file", "made-up.ply"),
                       .mode = "hybrid/tiles",
                       .size = {1280, 960},
                       .triangles = 8000000,
                       .frames = 100,
                       .rounds = (size_t)number_of(words, "rounds", "6"),
                       .conditions = {{{"numa_balancing", "NUMA balancing"}, {"on"}}},
                       .condition_count = 1};
    if (!make_machine(&found->host, (uint32_t)number_of(words, "nodes", "4")) || profile_allocate(found, NULL))
        return false;
    if (number_of(words, "refused", "0") > 0)
        found->host.info.placement_refusal = "Operation not permitted";
    make_links(found);
    for (size_t placement = 0; placement < PLACEMENT_COUNT; placement++) {
        make_times(found, placement, words);
        make_pages(found, placement);
    }
    return make_readback(found, words);
}

int main(int argc, char **argv)
{
    static profile found;
    const bool made = argc > 1 && make_profile(&found, argv + 2);
    if (made) {
        judge_profile(&found);
        if (strcmp(argv[1], "html") == 0)
            write_profile_page(stdout, &found);
        else if (strcmp(argv[1], "json") == 0)
            print_profile_json(&found);
        else if (strcmp(argv[1], "csv") == 0)
            print_profile_csv(&found);
        else
            print_profile_table(&found);
    }
    profile_destroy(&found);
    return !made;
}
