/* A profile's storage and names, and the estimate of traffic between nodes. */
#include "tools/tessera/profiler/profile.h"

#include "base/alloc.h"
#include "base/error.h"

#include <math.h>

const metric_name link_metric_names[LINK_METRICS] = {
    [LINK_READ] = {"read_gb_per_s", "Read, GB/s"},
    [LINK_WRITE] = {"write_gb_per_s", "Write, GB/s"},
    [LINK_LATENCY] = {"latency_ns", "Latency, ns"},
};

const metric_name time_metric_names[TIME_METRICS] = {
    [TIME_MEAN] = {"mean_ms", "mean"},
    [TIME_P99] = {"p99_ms", "99th pct"},
    [TIME_WORST] = {"worst_ms", "worst"},
    [TIME_DRAW] = {"draw_ms", "draw"},
    [TIME_COMPOSITE] = {"composite_ms", "composite"},
};

const char *const memory_kind_names[MEMORY_KINDS] = {
    [TSR_MEMORY_GEOMETRY] = "geometry", [TSR_MEMORY_LAYERS] = "layers", [TSR_MEMORY_PICTURE] = "picture"};

const char *verdict_name(verdict outcome)
{
    static const char *const names[] = {
        [VERDICT_ONE_NODE] = "one_node",  [VERDICT_REFUSED] = "refused",     [VERDICT_ONE_ROUND] = "one_round",
        [VERDICT_NOISE] = "within_noise", [VERDICT_KEEP_AUTO] = "keep_auto", [VERDICT_SWITCH] = "switch"};
    return names[outcome];
}

tsr_status profile_allocate(profile *found, tsr_error *error)
{
    const size_t nodes = found->host.info.nodes;
    if (!(found->links = tsr_alloc(nodes * nodes, sizeof *found->links, error)))
        return TSR_ERROR_MEMORY;
    for (trial *tried = found->trials; tried < found->trials + PLACEMENT_COUNT; tried++) {
        if (!(tried->frame_ms = tsr_alloc(found->rounds * found->frames, sizeof(double), error)))
            return TSR_ERROR_MEMORY;
        for (size_t kind = 0; kind < MEMORY_KINDS; kind++)
            if (!(tried->memory[kind].node_shares = tsr_alloc(nodes, sizeof(double), error)))
                return TSR_ERROR_MEMORY;
    }
    return TSR_OK;
}

tsr_status add_readback(profile *found, const device *source, bool software, tsr_error *error)
{
    TSR_TRY(TSR_GROW(found->readbacks, found->readback_capacity, found->readback_count + 1, error));
    double *gb_per_s = tsr_alloc(count_nodes_with_cpus(&found->host), sizeof *gb_per_s, error);
    if (!gb_per_s)
        return TSR_ERROR_MEMORY;
    found->readbacks[found->readback_count++] = (readback){*source, software, gb_per_s};
    return TSR_OK;
}

void profile_destroy(profile *found)
{
    for (trial *tried = found->trials; tried < found->trials + PLACEMENT_COUNT; tried++) {
        tsr_free(tried->frame_ms);
        for (size_t kind = 0; kind < MEMORY_KINDS; kind++)
            tsr_free(tried->memory[kind].node_shares);
    }
    for (size_t index = 0; index < found->readback_count; index++)
        tsr_free(found->readbacks[index].gb_per_s);
    tsr_free(found->readbacks);
    tsr_free(found->links);
    machine_destroy(&found->host);
}

/* An unbound worker is taken to spend as much time on each usable CPU as on any other. */
static double time_on_node(const machine *host, const tsr_thread_info *worker, const tsr_node_info *node)
{
    if (worker->bound && worker->binding != TSR_BOUND_NOWHERE)
        return node->number == worker->node;
    return (double)node->cpus / host->info.cpus;
}

void add_memory_user(memory_use *use, const machine *host, const tsr_thread_info *worker, const uint64_t *bytes_by_node,
                     double moved_bytes)
{
    uint64_t total = 0;
    for (size_t number = 0; number < TSR_MAX_NODES; number++)
        total += bytes_by_node[number];
    use->moved_bytes += moved_bytes;
    if (!total)
        return;
    double local = 0;
    for (size_t index = 0; index < host->info.nodes; index++) {
        const double share = (double)bytes_by_node[host->nodes[index].number] / (double)total;
        use->node_shares[index] += share;
        local += share * time_on_node(host, worker, &host->nodes[index]);
    }
    use->workers++;
    use->local_shares += local;
    use->crossing_bytes += moved_bytes * fmax(1 - local, 0);
}

static double per_worker(const memory_use *use, double sum)
{
    return use->workers && !use->unknown ? sum / use->workers : (double)NAN;
}

double share_on_node(const memory_use *use, size_t node_index)
{
    return per_worker(use, use->node_shares[node_index]);
}

double local_share(const memory_use *use)
{
    return per_worker(use, use->local_shares);
}

double crossing_bytes(const memory_use *use)
{
    return use->unknown ? (double)NAN : use->crossing_bytes;
}

double all_crossing_bytes(const trial *tried)
{
    double sum = 0;
    for (size_t kind = 0; kind < MEMORY_KINDS; kind++)
        sum += crossing_bytes(&tried->memory[kind]);
    return sum;
}

bool is_misplaced(const node_link *link)
{
    return link->placed_share < 0.95;
}
