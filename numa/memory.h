/* Large arrays, placed on NUMA nodes. */
#ifndef TSR_NUMA_MEMORY_H
#define TSR_NUMA_MEMORY_H

#include <tessera/common.h>

enum {
    TSR_MAX_NODES = 1024,
    TSR_BLOCK_SLACK = 256, /* bytes past a block's end that may be read, so that vector loops need no tail */
};

/* Where pages go: to one node for as long as it has room, interleaved over several, or with none, where they are first
 * touched. */
typedef struct tsr_policy {
    unsigned long nodes[TSR_MAX_NODES / (8 * sizeof(unsigned long))];
    uint32_t node_count;
} tsr_policy;

void tsr_policy_add(tsr_policy *policy, uint32_t node);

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

#endif
