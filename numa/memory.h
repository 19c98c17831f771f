/* Large arrays, placed on NUMA nodes. */
#ifndef TSR_NUMA_MEMORY_H
#define TSR_NUMA_MEMORY_H

#include <tessera/numa.h>

enum {
    TSR_LEAST_PLACED_BYTES = 64 << 10, /* a smaller block comes from the heap, wherever that is */
    TSR_BLOCK_SLACK = 256, /* bytes past a block's end that may be read, so that vector loops need no tail */
};

/* Where pages go: to one node for as long as it has room, interleaved over several, or with none, where they are first
 * touched. */
typedef struct tsr_policy {
    unsigned long nodes[TSR_MAX_NODES / (8 * sizeof(unsigned long))];
    uint32_t node_count;
    bool first_touch; /* with no nodes: overrules a policy that the process has inherited */
} tsr_policy;

void tsr_policy_add(tsr_policy *policy, uint32_t node);
bool tsr_policy_has(const tsr_policy *policy, uint32_t node);

/* 0 if the kernel takes a policy for this node; else its errno value, such as a container's EPERM. */
int tsr_policy_refusal(uint32_t node);

/* 0 if the kernel does not say. */
uint64_t tsr_free_bytes_on(uint32_t node);

typedef struct tsr_block {
    void *data;
    size_t bytes;
} tsr_block;

/* `count` zeroed elements that start on a cache line. A large block's pages cost nothing until they are touched.
 * `policy` may be NULL; one that the kernel refuses is no error. On failure the block is empty. */
tsr_status tsr_block_alloc(tsr_block *block, size_t count, size_t element_bytes, const tsr_policy *policy,
                           tsr_error *error);

/* Replaces the block if it is too small. Its contents are then lost. */
tsr_status tsr_block_reserve(tsr_block *block, size_t count, size_t element_bytes, const tsr_policy *policy,
                             tsr_error *error);

/* Leaves the block empty, and accepts an empty one. */
void tsr_block_free(tsr_block *block);

/* Asks the kernel where a block's touched pages are, and adds their bytes to `bytes`, by node number. */
tsr_status tsr_block_locate(const tsr_block *block, uint64_t bytes[TSR_MAX_NODES], tsr_error *error);

#endif
