/* Compares the shares that ranks make with the whole that one process makes. */
#ifndef TSR_TESTS_RANKS_WHOLES_H
#define TSR_TESTS_RANKS_WHOLES_H

#include "tests/support/drawing.h"
#include "tests/support/loopback.h"

enum { MOST_MESHES = 12 };

typedef struct subject {
    tsr_runtime *runtime;
    /* Returns the count of meshes. The single process has no ranks, and is rank 0 of 1. */
    size_t (*make)(const struct subject *self, const member *rank, tsr_mesh *meshes[MOST_MESHES]);
    const void *context;
    tsr_look look;
    bool is_even; /* whether each rank must hold about an equal part of the primitives */
} subject;

/* With 1, 2, 3, 5 and 8 ranks, the shares have the whole's info and fitted cameras, and their pictures merge into the
 * whole's, bit for bit. */
void assert_shares_make_the_whole(subject what);

/* Every rank calls it with the result of a collective call, which must be this failure, in the same words. */
void require_common_failure(const member *self, tsr_status status, const tsr_error *error, tsr_status expected,
                            const char *words);

#endif
