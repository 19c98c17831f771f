/* Placed memory: mmap, huge pages and libnuma's mbind. */
#include "numa/memory.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"

#include <errno.h>
#include <numa.h>
#include <numaif.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    HUGE_PAGE = 2 << 20,
    MOST_LOCATED_PAGES = 4096,
    PAGES_PER_QUESTION = 256,
    WORD_BITS = 8 * sizeof(unsigned long)
};

bool tsr_policy_has(const tsr_policy *policy, uint32_t node)
{
    return node < TSR_MAX_NODES && policy->nodes[node / WORD_BITS] >> (node % WORD_BITS) & 1;
}

void tsr_policy_add(tsr_policy *policy, uint32_t node)
{
    if (node >= TSR_MAX_NODES || tsr_policy_has(policy, node))
        return;
    policy->nodes[node / WORD_BITS] |= 1UL << (node % WORD_BITS);
    policy->node_count++;
}

/* Neither mode is strict, so a full node spills over. Preferring no node means the node of whoever touches a page. */
static int apply(const tsr_policy *policy, void *start, size_t bytes)
{
    const int mode = policy->node_count > 1 ? MPOL_INTERLEAVE : MPOL_PREFERRED;
    return mbind(start, bytes, mode, policy->nodes, TSR_MAX_NODES + 1, 0) ? errno : 0;
}

int tsr_policy_refusal(uint32_t node)
{
    tsr_policy policy = {0};
    tsr_policy_add(&policy, node);
    void *page = mmap(NULL, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED)
        return errno;
    const int refusal = apply(&policy, page, 1);
    munmap(page, 1);
    return refusal;
}

uint64_t tsr_free_bytes_on(uint32_t node)
{
    long long free_bytes = 0;
    return numa_node_size64((int)node, &free_bytes) > 0 && free_bytes > 0 ? (uint64_t)free_bytes : 0;
}

static size_t mapped_bytes(size_t bytes)
{
    return tsr_round_up(bytes + TSR_BLOCK_SLACK, (size_t)sysconf(_SC_PAGESIZE));
}

/* Starts a large mapping on a huge page's boundary, which older kernels do not do by themselves. */
static void *map(size_t bytes)
{
    const size_t spare = bytes >= HUGE_PAGE ? HUGE_PAGE : 0;
    char *start = mmap(NULL, bytes + spare, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    if (!spare)
        return start;
    const size_t head = -(uintptr_t)start % HUGE_PAGE;
    if (head)
        munmap(start, head);
    munmap(start + head + bytes, spare - head);
    return start + head;
}

tsr_status tsr_block_alloc(tsr_block *block, size_t count, size_t element_bytes, const tsr_policy *policy,
                           tsr_error *error)
{
    *block = (tsr_block){0};
    size_t bytes = 0;
    void *data = NULL;
    if (!__builtin_mul_overflow(count, element_bytes, &bytes) && bytes < SIZE_MAX / 2)
        data = bytes < TSR_LEAST_PLACED_BYTES ? tsr_alloc(bytes + TSR_BLOCK_SLACK, 1, NULL) : map(mapped_bytes(bytes));
    if (!data) {
        tsr_error_no_memory(error, count, element_bytes);
        return TSR_ERROR_MEMORY;
    }
    if (bytes >= TSR_LEAST_PLACED_BYTES && policy && (policy->node_count || policy->first_touch))
        apply(policy, data, mapped_bytes(bytes));
    /* Huge pages interleave too, but a block needs a few for each node to come out even. */
    const size_t least_huge_pages = policy && policy->node_count > 1 ? 4 * (size_t)policy->node_count : 1;
    if (bytes >= HUGE_PAGE)
        madvise(data, mapped_bytes(bytes), bytes >= least_huge_pages * HUGE_PAGE ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
    *block = (tsr_block){data, bytes};
    return TSR_OK;
}

tsr_status tsr_block_reserve(tsr_block *block, size_t count, size_t element_bytes, const tsr_policy *policy,
                             tsr_error *error)
{
    if (block->data && count <= block->bytes / element_bytes)
        return TSR_OK;
    tsr_block_free(block);
    return tsr_block_alloc(block, count, element_bytes, policy, error);
}

void tsr_block_free(tsr_block *block)
{
    if (block->bytes < TSR_LEAST_PLACED_BYTES)
        tsr_free(block->data);
    else
        munmap(block->data, mapped_bytes(block->bytes));
    *block = (tsr_block){0};
}

tsr_status tsr_block_locate(const tsr_block *block, uint64_t bytes[TSR_MAX_NODES], tsr_error *error)
{
    const size_t page_bytes = (size_t)sysconf(_SC_PAGESIZE), pages = tsr_divide_up(block->bytes, page_bytes);
    const size_t samples = TSR_MIN(pages, MOST_LOCATED_PAGES);
    for (size_t first = 0; first < samples; first += PAGES_PER_QUESTION) {
        const size_t count = TSR_MIN(samples - first, PAGES_PER_QUESTION);
        void *addresses[PAGES_PER_QUESTION];
        int nodes[PAGES_PER_QUESTION];
        /* One page from each equal run, jittered so that the samples cannot fall in step with an interleave. */
        for (size_t i = 0; i < count; i++) {
            const size_t begin = (first + i) * pages / samples, end = (first + i + 1) * pages / samples;
            const size_t page = begin + ((first + i) * 0x9e3779b97f4a7c15U >> 32) % (end - begin);
            addresses[i] = (char *)block->data + page * page_bytes;
        }
        if (move_pages(0, count, addresses, NULL, nodes, 0) < 0)
            return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "the kernel does not say where pages are: %s",
                            tsr_errno_text(errno));
        for (size_t i = 0; i < count; i++)
            if (nodes[i] >= 0 && nodes[i] < TSR_MAX_NODES)
                bytes[nodes[i]] += block->bytes / samples;
    }
    return TSR_OK;
}
