/* Measures bandwidth and latency from one node's CPUs to one node's memory. */
#include "base/alloc.h"
#include "base/clock.h"
#include "base/desc.h"
#include "base/error.h"
#include "base/maths.h"
#include "numa/team.h"

#include <stdatomic.h>

enum {
    LINE_WORDS = TSR_CACHE_LINE / sizeof(uint64_t),
    CHUNK_BYTES = 2 << 20,
    LEAST_BYTES = 256 << 20,
    TIMES_THE_CACHES = 8,
    PASSES = 3, /* the best counts, as in STREAM */
    RUN_LOADS = 1 << 12,
    CHAIN_LOADS = 1 << 17,
};

typedef struct probe {
    const tsr_layout *layout;
    uint32_t cpu_node, first_worker;
    tsr_block buffer;
    void (*pass)(struct probe *self, uint64_t *chunk);
    atomic_size_t next_chunk;
    _Atomic uint64_t sum; /* of all that was read, so that the reads cannot be optimised away */
    double latency_ns;
} probe;

static void write_chunk(probe *self, uint64_t *chunk)
{
    const uint64_t value = (uintptr_t)self; /* not a repeated byte, which would become a memset */
    for (size_t i = 0; i < CHUNK_BYTES / sizeof *chunk; i++)
        chunk[i] = value;
}

static void read_chunk(probe *self, uint64_t *chunk) // NOLINT(readability-non-const-parameter): a pass
{
    uint64_t sums[LINE_WORDS] = {0}, sum = 0;
    for (size_t line = 0; line < CHUNK_BYTES / sizeof *chunk; line += LINE_WORDS)
        for (size_t word = 0; word < LINE_WORDS; word++)
            sums[word] += chunk[line + word];
    for (size_t word = 0; word < LINE_WORDS; word++)
        sum += sums[word];
    atomic_fetch_add_explicit(&self->sum, sum, memory_order_relaxed);
}

static void stream(void *context, size_t index, uint32_t worker)
{
    (void)index;
    probe *self = context;
    if (self->layout->seats[worker].node != self->cpu_node)
        return;
    for (size_t chunk; (chunk = atomic_fetch_add(&self->next_chunk, 1)) < self->buffer.bytes / CHUNK_BYTES;)
        self->pass(self, (uint64_t *)self->buffer.data + chunk * (CHUNK_BYTES / sizeof(uint64_t)));
}

static double bytes_per_second(tsr_team *team, probe *self, void (*pass)(probe *, uint64_t *))
{
    int64_t least_ns = INT64_MAX;
    self->pass = pass;
    for (int i = 0; i < PASSES; i++) {
        atomic_store(&self->next_chunk, 0);
        const int64_t begin_ns = tsr_now_ns();
        tsr_parallel_each(team, stream, self);
        const int64_t ns = tsr_now_ns() - begin_ns;
        least_ns = TSR_MIN(least_ns, ns);
    }
    return 1e9 * (double)self->buffer.bytes / (double)least_ns;
}

/* Each load's address depends on the last one's value, and is otherwise random, which no prefetcher follows. */
static void chase(void *context, size_t index, uint32_t worker)
{
    (void)index;
    probe *self = context;
    if (worker != self->first_worker)
        return;
    const uint64_t *words = self->buffer.data, lines = self->buffer.bytes / TSR_CACHE_LINE;
    uint64_t state = 1;
    /* The best of many short runs, some of which escape preemption. */
    self->latency_ns = INFINITY;
    for (int run = 0; run < CHAIN_LOADS / RUN_LOADS; run++) {
        const int64_t begin_ns = tsr_now_ns();
        for (int i = 0; i < RUN_LOADS; i++)
            state = state * 6364136223846793005U + (words[((state >> 32) * lines >> 32) * LINE_WORDS] | 1);
        self->latency_ns = fmin(self->latency_ns, (double)(tsr_now_ns() - begin_ns) / RUN_LOADS);
    }
    atomic_fetch_add(&self->sum, state);
}

static size_t buffer_bytes(const tsr_machine *machine, uint32_t cpu_node, const tsr_numa_node *memory)
{
    uint64_t caches = 0;
    for (const tsr_cpu *cpu = machine->cpus; cpu < machine->cpus + machine->cpu_count; cpu++)
        if (cpu->node == cpu_node)
            caches += (cpu->sibling ? 0 : cpu->cache_bytes[1]) +
                      (cpu == machine->cpus || cpu->cache != cpu[-1].cache ? cpu->cache_bytes[2] : 0);
    const uint64_t wanted = TSR_MAX(TIMES_THE_CACHES * caches, LEAST_BYTES);
    return tsr_round_up(TSR_MIN(wanted, memory->memory_bytes / 8), CHUNK_BYTES);
}

static double placed_share(const tsr_block *buffer, uint32_t node)
{
    uint64_t bytes[TSR_MAX_NODES] = {0}, total = 0;
    if (tsr_block_locate(buffer, bytes, NULL))
        return -1;
    for (size_t each = 0; each < TSR_MAX_NODES; each++)
        total += bytes[each];
    return total ? (double)bytes[node] / (double)total : -1;
}

tsr_status tsr_runtime_measure_link(tsr_runtime *runtime, uint32_t cpu_node, uint32_t memory_node, tsr_link_info *link,
                                    tsr_error *error)
{
    tsr_team *team = NULL;
    tsr_link_info found = {0};
    TSR_TRY(tsr_team_of(runtime, &team, error));
    TSR_TRY(TSR_DESC_WRITE(tsr_link_info, &found, link, error));
    const tsr_machine *machine = tsr_team_machine(team);
    const uint32_t memory = tsr_machine_node_index(machine, memory_node);
    probe self = {.layout = tsr_team_layout(team), .cpu_node = cpu_node};
    for (uint32_t worker = self.layout->worker_count; worker--;)
        if (self.layout->seats[worker].node == cpu_node)
            self.first_worker = worker, found.threads++;
    if (!machine->is_this_machine)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "only this machine's memory can be measured");
    if (!found.threads)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the runtime has no worker on node %u", cpu_node);
    if (memory == machine->node_count || !machine->nodes[memory].memory_bytes)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "node %u has no usable memory", memory_node);
    tsr_policy policy = {0};
    tsr_policy_add(&policy, memory_node);
    found.buffer_bytes = buffer_bytes(machine, cpu_node, &machine->nodes[memory]);
    TSR_TRY(tsr_block_alloc(&self.buffer, found.buffer_bytes, 1, &policy, error));
    found.write_bytes_per_second = bytes_per_second(team, &self, write_chunk);
    found.read_bytes_per_second = bytes_per_second(team, &self, read_chunk);
    tsr_parallel_each(team, chase, &self);
    found.latency_ns = self.latency_ns;
    found.placed_share = placed_share(&self.buffer, memory_node);
    tsr_block_free(&self.buffer);
    return TSR_DESC_WRITE(tsr_link_info, &found, link, error);
}
