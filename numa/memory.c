/* Placed memory: mmap, huge pages and libnuma's mbind. */
#include "numa/memory.h"

#include "base/alloc.h"
#include "base/maths.h"

#include <numaif.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SMALLEST_MAPPING = 64 << 10, HUGE_PAGE = 2 << 20, WORD_BITS = 8 * sizeof(unsigned long) };

void tsr_policy_add(tsr_policy *policy, uint32_t node)
{
    const unsigned long bit = 1UL << (node % WORD_BITS);
    if (node >= TSR_MAX_NODES || policy->nodes[node / WORD_BITS] & bit)
        return;
    policy->nodes[node / WORD_BITS] |= bit;
    policy->node_count++;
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
    madvise(start + head, bytes, MADV_HUGEPAGE);
    return start + head;
}

tsr_status tsr_block_alloc(tsr_block *block, size_t count, size_t element_bytes, const tsr_policy *policy,
                           tsr_error *error)
{
    *block = (tsr_block){0};
    size_t bytes = 0;
    void *data = NULL;
    if (!__builtin_mul_overflow(count, element_bytes, &bytes) && bytes < SIZE_MAX / 2)
        data = bytes < SMALLEST_MAPPING ? tsr_alloc(bytes + TSR_BLOCK_SLACK, 1, NULL) : map(mapped_bytes(bytes));
    if (!data) {
        tsr_error_no_memory(error, count, element_bytes);
        return TSR_ERROR_MEMORY;
    }
    if (bytes >= SMALLEST_MAPPING && policy && policy->node_count)
        mbind(data, mapped_bytes(bytes), policy->node_count > 1 ? MPOL_INTERLEAVE : MPOL_PREFERRED, policy->nodes,
              TSR_MAX_NODES + 1, 0);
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
    if (block->bytes < SMALLEST_MAPPING)
        tsr_free(block->data);
    else
        munmap(block->data, mapped_bytes(block->bytes));
    *block = (tsr_block){0};
}
