/* What the tests of bricks share: a simulation's blocks, which are nothing like the library's boxes. */
#ifndef TSR_TESTS_RANKS_BLOCKS_H
#define TSR_TESTS_RANKS_BLOCKS_H

#include "tests/ranks/parts.h"
#include "tests/volumes/media.h"

static const uint32_t rank_counts[] = {1, 2, 3, 5, 8};

/* Of a whole that is tightly packed along y and z. Blocks are cut along y, in the reverse of the ranks' order, and
 * from three ranks on along x too. Some overlap, and rank 3 has none. */
tsr_volume_desc block_of(const member *self, const tsr_volume_desc *whole);

tsr_volume *brick_of(const member *self, tsr_runtime *runtime, const tsr_volume_desc *whole);

/* The brick has the whole's info, and each voxel that it holds has the whole's bits. */
void require_part_of(const tsr_volume *brick, const tsr_volume *whole);

void require_failure(tsr_status status, const tsr_error *error, tsr_status expected, const char *words);

#endif
