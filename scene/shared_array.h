/* A mesh's arrays count their owners one by one, so a refitted mesh keeps alive only what it uses itself. */
#ifndef TSR_SCENE_SHARED_ARRAY_H
#define TSR_SCENE_SHARED_ARRAY_H

#include "numa/memory.h"

#include <stdatomic.h>

/* One owner's place for an array. Both are empty, or neither. */
typedef struct tsr_shared {
    tsr_block *block;
    atomic_size_t **owners;
} tsr_shared;

/* Of a mesh or a replica. */
#define TSR_SHARED(holder, array) ((tsr_shared){&(holder)->arrays[array], &(holder)->owners[array]})

/* As tsr_block_alloc. */
tsr_status tsr_shared_alloc(tsr_shared place, size_t count, size_t element_bytes, const tsr_policy *policy,
                            tsr_error *error);

/* Fills an empty place with another owner's array, which may be empty too. */
void tsr_shared_retain(tsr_shared place, tsr_block block, atomic_size_t *owners);

/* Leaves the place empty, and accepts an empty one. */
void tsr_shared_release(tsr_shared place);

#endif
